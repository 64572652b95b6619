"""`heatplan solve loop`: plan the networks, size batteries by district, and plan again with the lower peaks."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from gisdata.about import provenance
from gisdata.models.dispatch.operation_file import LOOP_FOLDER
from gisdata.schemas.dispatch import Operation
from model.dispatch.solve import solve_dispatch
from model.loop.carry_over import PLANT_SUFFIX, Carried, falls_short
from model.loop.feedback import peak_reductions, with_lower_peaks
from model.multi_energy.result import MultiEnergyResult
from model.multi_energy.solve import solve_multi_energy
from model.settings import SolverSettings
from pipeline.checks import require_equal
from workflows.outputs.wording import money, power
from workflows.project import Folder
from workflows.solve.dispatch import input as dispatch_input
from workflows.solve.dispatch import run as dispatch
from workflows.solve.loop import views
from workflows.solve.loop.input import Gathered, gather
from workflows.solve.multi_energy import run as multi_energy
from workflows.solve.output import Results

FIRST, HOURLY, SECOND = "networks", LOOP_FOLDER, "networks_with_storage"
_HOURLY_FIGURES = ("cost_eur", "co2_t", "new_kw", "unmet_hours", "unmet_kwh", "typical_periods")


def solve_loop(
    source: Folder, out: Folder, settings: Mapping[str, Any] | None = None, *, quiet: bool = False
) -> dict[str, Any]:
    """Run the three solves, each into a folder in `out`; write how they compare, and return that summary."""

    def folder(name: str) -> Results:
        return Results(Path(source), Path(out) / name, quiet=quiet)

    results, given = folder(""), gather(Path(source), settings or {}, quiet=quiet)
    networks, loop, places = given.networks, given.config.loop, views.places(given.districts)
    is_firm = loop.peak_reduction == "firm"
    with results.reserved(views.IMAGES):
        first, first_summary = multi_energy.solve_into(folder(FIRST), networks)
        carried = Carried(given.districts, first, given.year)
        by_hour = _hourly_input(results, given, carried, places)
        hourly, hourly_summary = dispatch.solve_into(folder(HOURLY), by_hour)
        peaks = peak_reductions(carried, hourly.operation, loop.battery, firm=is_firm)
        before, after, last_summary = first, first, first_summary
        if (share := peaks["reduction_share"].to_numpy()).any():
            lower = with_lower_peaks(given.districts, given.year.power, share, keep_energy=is_firm)
            if is_firm:
                require_equal(
                    "the demand with lower peaks",
                    *(each.demand_kw.sum(axis=(0, 1)) @ each.hours for each in (lower, networks.problem)),
                )
            again, layout = replace(networks, problem=lower, warnings=[]), lower.lines.index.isin(first.lines.index)
            after, last_summary = multi_energy.solve_into(folder(SECOND), again, layout)
            before = _best_without_batteries(results, given, first, after)
        else:
            multi_energy.write_into(folder(SECOND), networks, first)
        sweep = _sweep(results, given, by_hour, hourly.operation)

        costs = hourly.operation.costs
        summary = {
            **provenance(from_osm=networks.from_osm),
            **after.proof.figures(),
            "area": networks.title,
            "costs_eur": last_summary["costs_eur"],
            "district_count": len(peaks),
            "battery_kwh": float(peaks["battery_kwh"].sum()),
            "battery_eur": float(costs["total_eur"][costs["kind"] == "storage"].sum()),
            "peak_reduction_kw": float(peaks["peak_kw"] @ share),
            "saving_eur": before.proof.objective_eur - after.proof.objective_eur,
            "before": _figures(before),
            "after": _figures(after),
            "hourly": {key: hourly_summary[key] for key in _HOURLY_FIGURES if key in hourly_summary},
            "battery_kwh_by_price_share": {f"{each:g}": float(kwh) for each, kwh in sweep.sum(axis=1).items()},
            "warnings": first_summary["warnings"]
            + hourly_summary["warnings"]
            + _doubts(given, first, before, hourly.operation),
        }
        results.write(
            views.writers(given, places.merge(peaks, on="district"), hourly.operation, sweep, summary), summary
        )
    return summary


def _hourly_input(
    results: Results, given: Gathered, carried: Carried, places: gpd.GeoDataFrame
) -> dispatch_input.Gathered:
    config, networks = given.config, given.networks
    problem_with = partial(carried.dispatch_problem, config.loop, config.finance, config.dispatch.unmet_eur_per_kwh)
    problem, solver = problem_with(reinforce=False), SolverSettings(name=networks.solver.name)
    periods = dispatch_input.shortened_if_large(problem, config.loop)
    if config.loop.reinforce:
        with results.solving(np.inf, "carry") as clock:
            problem = problem_with(reinforce=falls_short(problem, periods, solver.name, clock))
    return dispatch_input.Gathered(
        problem, periods, solver, views.centres(places), given.settings, networks.title, [], networks.from_osm
    )


def _best_without_batteries(
    results: Results, given: Gathered, first: MultiEnergyResult, second: MultiEnergyResult
) -> MultiEnergyResult:
    """Size the second layout for the full peaks, so that a luckier search does not count as the batteries' saving."""
    problem, solver = given.networks.problem, given.networks.solver
    if first.lines.index.equals(second.lines.index):
        return first
    with results.solving(solver.time_limit_s, "compare") as clock:
        any_gap = solver.model_copy(update={"gap": 1})
        other = solve_multi_energy(problem, any_gap, clock, problem.lines.index.isin(second.lines.index))
    return min(first, other, key=lambda supply: supply.proof.objective_eur)


def _figures(supply: MultiEnergyResult) -> dict[str, float]:
    return {
        "cost_eur": supply.proof.objective_eur,
        "co2_t": float(supply.emissions["co2_t"].sum()),
        "line_length_m": float(supply.lines["length_m"].sum()),
        "line_capacity_kw": float(supply.lines["capacity_kw"].sum()),
        "plant_capacity_kw": float(supply.plants["capacity_kw"].sum()),
    }


def _sweep(
    results: Results, given: Gathered, by_hour: dispatch_input.Gathered, at_own_price: Operation
) -> pd.DataFrame:
    """Return the kWh of battery by share of its price, and by district: thesis section 4.4.6."""
    storage, shares = by_hour.problem.system.storage, sorted(set(given.config.loop.battery_price_shares))
    prices = storage.filter(regex="^(cost|upkeep)_eur")
    sizes = pd.DataFrame(0.0, pd.Index(shares, name="price_share", dtype=float), given.districts.names)
    for share in shares:
        built = at_own_price.storage
        if share != 1:
            priced = by_hour.problem.changed(
                storage=storage.assign(**{name: share * prices[name] for name in prices.columns})
            )
            with results.solving(np.inf, f"price {share:.0%}") as clock:
                built = solve_dispatch(
                    priced, by_hour.periods.unchecked(), by_hour.solver.name, clock
                ).operation.storage
        if built.empty:  # nor will any be built at a higher price
            break
        sizes.loc[share, list(built["site"])] = built["capacity_kwh"].to_numpy()
    return sizes


def _doubts(given: Gathered, first: MultiEnergyResult, before: MultiEnergyResult, hourly: Operation) -> list[str]:
    luck_eur, links_kw = first.proof.objective_eur - before.proof.objective_eur, hourly.links["new_kw"].sum() / 2
    plants_kw = hourly.processes["new_kw"][
        hourly.processes["process"].str.removesuffix(PLANT_SUFFIX).isin(first.plants["process"])
    ].sum()
    doubts = {
        f"The second layout is {money(luck_eur)} a year cheaper than the first even without batteries. "
        "That is not counted as their saving.": luck_eur >= 1,
        f"The planned networks do not meet every hour, so {power(plants_kw)} of plants and {power(links_kw)} of links "
        "are added.": plants_kw + links_kw >= 1,
        "No district may build PV or wind, so batteries have little to store. "
        "See loop.pv_max_kw and loop.wind_max_kw.": not given.year.renewables,
        "As in the thesis, the lower peaks also lower the energy that is bought, "
        "which overstates the saving.": given.config.loop.peak_reduction == "thesis" and len(hourly.storage),
    }
    return [text for text, applies in doubts.items() if applies]
