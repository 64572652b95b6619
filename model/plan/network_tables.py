"""The tables of `gisdata.schemas.networks` that the optimiser gives."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from gisdata.names import CONNECTED, ENCLOSED, HAS_SUBSTATION
from gisdata.schemas import TEXT
from gisdata.schemas import networks as schemas
from gisdata.schemas.networks import NetworkTables
from model.plan import grants
from model.plan.attribution import cost_and_co2_weights
from model.plan.candidates import Appraisal
from model.plan.network_accounts import network_assets, network_energy
from model.plan.problem import PlanProblem
from model.plan.rates import Rates
from model.solving.arrays import Indices, column

_BY_NETWORK = ("totals", "streets", "buildings", "assets", "energy")


def network_tables(appraisal: Appraisal, outlook: str, numbers: Indices) -> NetworkTables:
    """Describe the networks with these numbers, and give them ids from 1 in this order.

    The supply areas and the options are left empty.
    """
    results = appraisal.results
    problem, pipes = results.problem, results.pipes
    loads = results.made.site_loads.set_index("node_id")["feed_kw"]
    feed_kw = loads.reindex(problem.usable_sites["node_id"], fill_value=0).to_numpy()
    totals = results.shares.assign(
        network_id=np.arange(results.count),
        outlook=outlook,
        new_length_m=results.summed(results.of_pipe, column(pipes, "length_m") * ~pipes["existing"].to_numpy(bool)),
        firm_heat_kwh=0.0,
        possible_heat_kwh=0.0,
        loss_kwh=results.summed(results.of_pipe, column(pipes, "loss_kwh")),
        peak_kw=results.summed(results.networks.of_site, feed_kw),
        annual_cost_eur=appraisal.annual_cost_eur,
        saving_eur=appraisal.saving_eur,
        co2_t=appraisal.co2_t,
        on_site_co2_t=appraisal.on_site_co2_t,
    )
    tables = (
        totals,
        pipes[["edge_id"]].assign(network_id=results.of_pipe, outlook=outlook, in_network=True),
        customer_rows(problem).assign(network_id=results.of_building, outlook=outlook, in_network=True),
        network_assets(results),
        network_energy(results),
    )
    renumbered = {name: _renumbered(table, numbers) for name, table in zip(_BY_NETWORK, tables, strict=True)}
    supply_areas, options = (each.table_of({}, 0) for each in (schemas.SUPPLY_AREAS, schemas.BUILDING_OPTIONS))
    return NetworkTables(**renumbered, supply_areas=supply_areas, options=options)


def customer_rows(problem: PlanProblem) -> pd.DataFrame:
    """Return what each building would take if a network counted on it."""
    buildings, share = problem.buildings, problem.connection_share
    return buildings[["building_id"]].assign(
        is_connected=buildings["connection"].isin([CONNECTED, HAS_SUBSTATION]),
        share=share,
        heat_kwh=share * column(buildings, "heat_demand_kwh"),
        peak_kw=share * column(buildings, "peak_kw"),
    )


def joined(parts: Sequence[NetworkTables]) -> NetworkTables:
    """Add further sets of networks to the first, and let the ids of each set follow on."""
    before = np.cumsum([0, *(len(part.totals) for part in parts[:-1])])
    tables = {}
    for name in _BY_NETWORK:
        own = [schemas.NETWORK_TABLES[name].fill(getattr(part, name)) for part in parts]
        shifted = [
            table.assign(network_id=table["network_id"] + count) for table, count in zip(own, before, strict=True)
        ]
        tables[name] = pd.concat(shifted, ignore_index=True)
    return replace(parts[0], **tables)


def building_options(rates: Rates) -> pd.DataFrame:
    """Return `BUILDING_OPTIONS`."""
    on_site = rates.on_site
    # Each heater's first option is the one without insulation or collectors.
    is_plain = ~pd.Index(on_site.heaters).duplicated() & (on_site.kind < 0)
    pairs = building, option = np.nonzero(on_site.is_possible & is_plain)
    names = np.array([on_site.heaters, [name + ENCLOSED for name in on_site.heaters]], dtype=object)
    annual_cost_eur, co2_t = (on_site.accounts[pairs] @ cost_and_co2_weights(rates.problem)).T
    options = {
        "building_id": rates.problem.buildings["building_id"].array[building],
        "technology": pd.array(names[on_site.is_enclosed[pairs].astype(int), option], dtype=TEXT),
        "investment_eur": on_site.investment_eur[pairs],
        "fuel_kwh": on_site.fuel_kwh[pairs],
        "annual_cost_eur": annual_cost_eur,
        "grant_eur": grants.in_accounts(rates.problem, on_site.accounts[pairs]),
        "co2_t": co2_t,
    }
    return schemas.BUILDING_OPTIONS.conform(pd.DataFrame(options))


def _renumbered(table: pd.DataFrame, numbers: Indices) -> pd.DataFrame:
    network_id = pd.Index(numbers).get_indexer(pd.Index(table["network_id"])) + 1
    return table.assign(network_id=network_id)[network_id > 0].sort_values("network_id", kind="stable")
