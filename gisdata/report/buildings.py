"""What a click on a building shows: each way to heat it, its yearly cost, and why the plan takes the one it does."""

import base64
import gzip
import json
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisdata.names import FORBIDDEN, KEPT, MEASURED, NETWORK, NO_OUTLOOK, PLANNED, POSSIBLE, REQUIRED

# An option that undercuts the plan's by less than this share is as good as equal.
_NOTABLY_CHEAPER = 0.005
_DIGITS = 3


@dataclass(frozen=True)
class Choices:
    """Two tables with the index of the map's buildings."""

    facts: pd.DataFrame
    costs_eur: pd.DataFrame
    """A column for each technology and the network, which is empty where a building cannot have it."""


def choices(
    buildings: pd.DataFrame,
    options: pd.DataFrame,
    networks: pd.DataFrame,
    *,
    piped_edges: Collection[int],
    wood_heaters: Collection[str],
    has_co2_cap: bool,
) -> Choices:
    """Return each building's options. Of a measured one, whose costs follow from its reading, only the choice is left.

    Args:
        buildings: `PLAN_BUILDINGS`, with the yearly `connection_eur` of each one's substation and service pipe.
        options: `BUILDING_OPTIONS`.
        networks: `NETWORKS`.
        piped_edges: The streets that get a pipe.
        wood_heaters: The technologies whose fuel counts against the limit on biomass.
        has_co2_cap: Whether the plan had to keep one.
    """
    costs_eur, co2_t = _by_technology(options, buildings)
    heater_note = _heater_notes(buildings["on_site_supply"], costs_eur, co2_t, wood_heaters, has_co2_cap)
    network_eur = _network_shares_eur(buildings, networks.set_index("network_id"))
    facts = buildings[["name", "address", "use", "network_id", "supply", "on_site_supply"]].assign(
        heat_kwh=_rounded(buildings["heat_demand_kwh"]),
        network_note=_network_notes(buildings, network_eur > costs_eur.min(axis=1), piped_edges),
        heater_note=heater_note,
    )
    is_measured = buildings["demand_basis"].isin([MEASURED])
    open_facts = facts[~is_measured].reindex(facts.index).assign(supply=facts["supply"])
    open_facts["heater_note"] = open_facts["heater_note"].mask(is_measured, "measured")
    all_eur = costs_eur.assign(**{NETWORK: network_eur})[~is_measured].reindex(facts.index)
    return Choices(open_facts, all_eur.apply(_rounded))


def packed(all_choices: Choices, order: pd.Index) -> str:
    """Return the buildings in this order, column by column, as JSON in gzip and Base64: a third of the plain size."""
    facts, costs = (_by_column(table.loc[order]) for table in (all_choices.facts, all_choices.costs_eur))
    text = f'{{"facts":{facts},"costs":{costs}}}'
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=4, mtime=0)).decode()


def _network_shares_eur(buildings: pd.DataFrame, networks: pd.DataFrame) -> "pd.Series[float]":
    """Return each building's own connection, and its network's other costs by heat. These add up to the network's."""
    network_id = buildings["network_id"]
    is_planned = network_id.map(networks["outlook"]).isin(PLANNED)
    weight = buildings["network_share"].where(is_planned, 1.0)
    sums = buildings[["connection_eur", "heat_demand_kwh"]].mul(weight, axis=0).groupby(network_id).sum()
    mean_eur_per_kwh = networks["annual_cost_eur"] / networks["heat_kwh"]
    shared_eur_per_kwh = (mean_eur_per_kwh - sums["connection_eur"] / sums["heat_demand_kwh"]).replace(np.inf, np.nan)
    return buildings["connection_eur"] + network_id.map(shared_eur_per_kwh).astype(float) * buildings["heat_demand_kwh"]


def _by_column(table: pd.DataFrame) -> str:
    """pandas writes a column several times as fast as the module json does."""
    columns = (f"{json.dumps(name)}:{values.to_json(orient='records')}" for name, values in table.items())
    return "{" + ",".join(columns) + "}"


def _by_technology(options: pd.DataFrame, buildings: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the yearly cost and the CO2, with a row for each building and a column for each technology."""
    row = pd.Index(buildings["building_id"]).get_indexer(pd.Index(options["building_id"]))
    column, names = pd.factorize(options["technology"], sort=True)
    amounts = np.full((2, len(buildings), len(names)), np.nan)
    amounts[:, row, column] = options[["annual_cost_eur", "co2_t"]].to_numpy().T
    eur, co2_t = (pd.DataFrame(each, buildings.index, list(names)) for each in amounts)
    return eur, co2_t


def _rounded(amounts: "pd.Series[float]") -> "pd.Series[int]":
    """An estimate has no more than three digits."""
    exact = amounts.to_numpy(dtype=float)
    step = 10 ** np.floor(np.log10(np.fmax(np.abs(exact) / 10 ** (_DIGITS - 1), 1)))
    return pd.Series(np.rint(np.rint(exact / step) * step), amounts.index).astype("Int64")


def _heater_notes(
    heater: "pd.Series[str]", costs_eur: pd.DataFrame, co2_t: pd.DataFrame, wood: Collection[str], has_co2_cap: bool
) -> np.ndarray:
    """Name the limit that keeps a building from a cheaper heater than the plan's."""
    is_taken = heater.fillna("").to_numpy(dtype=object)[:, None] == costs_eur.columns.to_numpy(dtype=object)
    taken_eur, taken_t = (table.where(is_taken).max(axis=1) for table in (costs_eur, co2_t))
    is_cheaper = costs_eur.lt((1 - _NOTABLY_CHEAPER) * taken_eur, axis=0)
    lacks_wood = is_cheaper.loc[:, costs_eur.columns.isin(wood)].any(axis=1)
    emits_too_much = (is_cheaper & co2_t.gt(taken_t, axis=0)).any(axis=1) & has_co2_cap
    return np.select([lacks_wood, emits_too_much], ["wood_limit", "co2_cap"], "")


def _network_notes(buildings: pd.DataFrame, is_dearer: "pd.Series[bool]", piped_edges: Collection[int]) -> np.ndarray:
    """Say why a building is on a network or not, where its costs do not show it."""
    is_on = buildings["supply"].isin([NETWORK])
    is_passed = ~is_on & buildings["edge_id"].isin(piped_edges) & (buildings["heat_demand_kwh"] > 0)
    notes = {
        "connected": is_on & buildings["network_status"].isin([KEPT]),
        "required": is_on & buildings["connection"].isin([REQUIRED]),
        "below_mean": is_on & is_dearer,
        "forbidden": buildings["connection"].isin([FORBIDDEN]),
        "if_cheaper": buildings["outlook"].isin([POSSIBLE]) & is_dearer,
        "under_review": buildings["outlook"].isin([POSSIBLE]),
        "nearest": buildings["outlook"].isin([NO_OUTLOOK]) & buildings["network_id"].notna(),
        "passed_by": is_passed,
    }
    return np.select(list(notes.values()), list(notes), "")
