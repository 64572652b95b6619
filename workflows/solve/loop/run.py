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
from gisdata.schemas import text_outside_arrow
from gisdata.schemas.dispatch import Operation
from model.dispatch.solve import solve_dispatch
from model.loop.carry_over import PLANT_SUFFIX, DistrictSupply, falls_short
from model.loop.feedback import peak_reductions, with_lower_peaks
from model.multi_energy.result import MultiEnergyResult
from model.multi_energy.solve import solve_multi_energy
from model.settings import SolverSettings
from pipeline.checks import require_equal
from workflows.config.options import given_settings
from workflows.outputs.wording import money, power
from workflows.project import Folder
from workflows.solve.dispatch import input as dispatch_input
from workflows.solve.dispatch import run as dispatch
from workflows.solve.loop import views
from workflows.solve.loop.input import Gathered, gather
from workflows.solve.multi_energy import run as multi_energy
from workflows.solve.output import Results

FIRST, SECOND = "networks", "networks_with_storage"
_HOURLY_FIGURES = ("cost_eur", "co2_t", "new_kw", "unmet_hours", "unmet_kwh", "typical_periods")


@text_outside_arrow()
def solve_loop(
    source: Folder, out: Folder, settings: Mapping[str, Any] | None = None, *, quiet: bool = False
) -> dict[str, Any]:
    """Run the three solves, each into a folder in `out`; write how they compare, and return that summary.

    Args:
        source: A project, or any other input of the multi-energy model.
        out: The folder for the results.
        settings: Values by dotted key, as with `--set`. They are not saved.
    """

    def folder(name: str) -> Results:
        return Results(Path(source), Path(out) / name, quiet=quiet)

    results = folder("")
    given = gather(Path(source), given_settings(settings), quiet=quiet)
    if published := results.publish_waiting("loop", settings):
        return published
    networks = given.networks
    places = views.places(given.districts)
    is_firm = given.config.loop.peak_reduction == "firm"
    with results.reserved([views.MAP, views.SWEEP]):
        first, first_summary = multi_energy.solve_into(folder(FIRST), networks)
        supply = DistrictSupply(given.districts, first, given.year)
        by_hour = _hourly_input(results, given, supply, places)
        result, hourly_summary = dispatch.solve_into(folder(LOOP_FOLDER), by_hour)
        hourly = result.operation
        peaks = peak_reductions(supply, hourly, given.config.loop.battery, firm=is_firm)
        share = peaks["reduction_share"].to_numpy()
        if share.any():
            lower = with_lower_peaks(given.districts, given.year.power, share, keep_energy=is_firm)
            if is_firm:
                lower_kwh = lower.demand_kw.sum(axis=(0, 1)) @ lower.hours
                full_kwh = networks.problem.demand_kw.sum(axis=(0, 1)) @ networks.problem.hours
                require_equal("the demand with lower peaks", lower_kwh, full_kwh)
            again = replace(networks, problem=lower, warnings=[])
            layout = lower.lines.index.isin(first.lines.index)
            after, last_summary = multi_energy.solve_into(folder(SECOND), again, layout)
            before = _best_without_batteries(results, given, first, after)
        else:
            multi_energy.write_into(folder(SECOND), networks, first)
            before = after = first
            last_summary = first_summary
        sweep = _sweep(results, given, by_hour, hourly)

        warnings = first_summary["warnings"] + hourly_summary["warnings"]
        summary = {
            **provenance(from_osm=networks.from_osm),
            **after.proof.figures(),
            "area": networks.title,
            "costs_eur": last_summary["costs_eur"],
            "district_count": len(peaks),
            "battery_kwh": float(peaks["battery_kwh"].sum()),
            "battery_eur": float(hourly.costs["total_eur"][hourly.costs["kind"] == "storage"].sum()),
            "peak_reduction_kw": float(peaks["peak_kw"] @ share),
            "saving_eur": before.proof.objective_eur - after.proof.objective_eur,
            "before": _figures(before),
            "after": _figures(after),
            "hourly": {key: hourly_summary[key] for key in _HOURLY_FIGURES if key in hourly_summary},
            "battery_kwh_by_price_share": {f"{each:g}": float(kwh) for each, kwh in sweep.sum(axis=1).items()},
            "warnings": warnings + _warnings(given, first, before, hourly),
        }
        results.write(views.writers(given, places.merge(peaks, on="district"), hourly, sweep, summary), summary)
    return summary


def _hourly_input(
    results: Results, given: Gathered, supply: DistrictSupply, places: gpd.GeoDataFrame
) -> dispatch_input.Gathered:
    config = given.config
    problem_with = partial(supply.dispatch_problem, config.loop, config.finance, config.dispatch.unmet_eur_per_kwh)
    problem = problem_with(reinforce=False)
    solver = SolverSettings(name=given.networks.solver.name)
    periods = dispatch_input.shortened_if_large(problem, config.loop)
    if config.loop.reinforce:
        with results.solving(np.inf, "carry") as clock:
            problem = problem_with(reinforce=falls_short(problem, periods, solver.name, clock))
    return dispatch_input.Gathered(
        problem,
        periods,
        solver,
        views.centres(places),
        given.settings,
        given.networks.title,
        [],
        given.networks.from_osm,
    )


def _best_without_batteries(
    results: Results, given: Gathered, first: MultiEnergyResult, second: MultiEnergyResult
) -> MultiEnergyResult:
    """Size the second layout for the full peaks, so that a luckier search does not count as the batteries' saving.

    saving_eur = min(cost of the first layout, cost of the second at the full peaks) - cost at the lower peaks
    """
    problem = given.networks.problem
    if first.lines.index.equals(second.lines.index):
        return first
    with results.solving(given.networks.solver.time_limit_s, "compare") as clock:
        any_gap = given.networks.solver.model_copy(update={"gap": 1})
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
    """Return the kWh of battery by share of its price, and by district: section 4.4.6 of Dorfner's thesis."""
    storage = by_hour.problem.system.storage
    shares = sorted(set(given.config.loop.battery_price_shares))
    prices = list(storage.filter(regex="^(cost|upkeep)_eur").columns)
    sizes = pd.DataFrame(0.0, pd.Index(shares, name="price_share", dtype=float), given.districts.names)
    for share in shares:
        built = at_own_price.storage
        if share != 1:
            priced = by_hour.problem.changed(storage=storage.assign(**{name: share * storage[name] for name in prices}))
            with results.solving(np.inf, f"price {share:.0%}") as clock:
                result = solve_dispatch(priced, by_hour.periods.unchecked(), by_hour.solver.name, clock)
            built = result.operation.storage
        if built.empty:  # nor will any be built at a higher price
            break
        sizes.loc[share, list(built["site"])] = built["capacity_kwh"].to_numpy()
    return sizes


def _warnings(given: Gathered, first: MultiEnergyResult, before: MultiEnergyResult, hourly: Operation) -> list[str]:
    warnings = []
    if (luck_eur := first.proof.objective_eur - before.proof.objective_eur) >= 1:
        finding = f"The second layout is {money(luck_eur)} a year cheaper than the first even without batteries."
        warnings.append(f"{finding} That is not counted as their saving.")
    links_kw = hourly.links["new_kw"].sum() / 2
    is_plant = hourly.processes["process"].str.removesuffix(PLANT_SUFFIX).isin(first.plants["process"])
    plants_kw = hourly.processes["new_kw"][is_plant].sum()
    if plants_kw + links_kw >= 1:
        added = f"{power(plants_kw)} of plants and {power(links_kw)} of links"
        warnings.append(f"The planned networks do not meet every hour, so {added} are added.")
    if not given.year.renewables:
        finding = "No district may build PV or wind, so batteries have little to store."
        warnings.append(f"{finding} See loop.pv_max_kw and loop.wind_max_kw.")
    if given.config.loop.peak_reduction == "thesis" and len(hourly.storage):
        finding = "As in the thesis, the lower peaks also lower the energy that is bought"
        warnings.append(f"{finding}, which overstates the saving.")
    return warnings
