"""`heatplan solve loop`: plan the networks, size batteries by district, and plan again with the lower peaks."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gisdata.about import provenance
from model.dispatch.problem import DispatchProblem
from model.dispatch.settings import Periods
from model.dispatch.solve import solve_dispatch
from model.loop.carry_over import BATTERY, Carried
from model.loop.feedback import peak_reductions, with_lower_peaks
from model.multi_energy.result import MultiEnergyResult
from model.settings import SolverSettings
from workflows.project import Folder
from workflows.solve import dispatch, dispatch_input, multi_energy
from workflows.solve import loop_views as views
from workflows.solve.loop_input import Gathered, gather
from workflows.solve.output import Results
from workflows.wording import Summary, money

FIRST, HOURLY, SECOND = "networks", "hourly", "networks_with_storage"
_HOURLY_FIGURES = ("cost_eur", "co2_t", "new_kw", "unmet_hours", "unmet_kwh", "typical_periods")


def solve_loop(
    source: Folder, out: Folder, settings: Mapping[str, Any] | None = None, *, quiet: bool = False
) -> dict[str, Any]:
    """Run the three solves, each into a folder in `out`; write how they compare, and return that summary."""

    def folder(name: str) -> Results:
        return Results(Path(source), Path(out) / name, quiet=quiet)

    results = folder("")
    given = gather(Path(source), settings or {}, quiet=quiet)
    networks, config, loop = given.networks, given.config, given.config.loop
    with results.reserved(views.IMAGES):
        first, first_summary = multi_energy.solve_into(folder(FIRST), networks)
        carried = Carried(given.districts, first, given.year)
        problem = carried.dispatch_problem(loop, config.finance, config.dispatch.unmet_eur_per_kwh)
        periods, places = dispatch_input.shortened_if_large(problem, loop), views.places(given.districts)
        hourly, hourly_summary = dispatch.solve_into(
            folder(HOURLY),
            dispatch_input.Gathered(
                problem,
                periods,
                SolverSettings(name=networks.solver.name),
                views.centres(places),
                given.settings,
                networks.title,
                [],
                networks.from_osm,
            ),
        )
        is_firm = loop.peak_reduction == "firm"
        peaks = peak_reductions(carried, hourly.operation, loop.battery, firm=is_firm)
        if peaks["reduction_share"].any():
            lower = with_lower_peaks(
                given.districts, given.year.power, peaks["reduction_share"].to_numpy(), keep_energy=is_firm
            )
            start = lower.lines.index.isin(first.lines.index)
            second, last_summary = multi_energy.solve_into(
                folder(SECOND), replace(networks, problem=lower, warnings=[]), start
            )
        else:
            second, last_summary = first, first_summary
            multi_energy.write_into(folder(SECOND), replace(networks, warnings=[]), first)
        sweep = _sweep(results, given, problem, periods)

        costs = hourly.operation.costs
        battery_eur = float(costs["total_eur"][(costs["kind"] == "storage") & (costs["name"] == BATTERY)].sum())
        summary = {
            **provenance(from_osm=networks.from_osm),
            **second.proof.figures(),
            "area": networks.title,
            "costs_eur": last_summary["costs_eur"],
            "district_count": len(peaks),
            "battery_kwh": float(peaks["battery_kwh"].sum()),
            "battery_eur": battery_eur,
            "peak_reduction_kw": float(peaks["peak_kw"] @ peaks["reduction_share"]),
            "saving_eur": first.proof.objective_eur - second.proof.objective_eur,
            "before": _figures(first),
            "after": _figures(second),
            "hourly": {key: hourly_summary[key] for key in _HOURLY_FIGURES if key in hourly_summary},
            "battery_kwh_by_price_share": {f"{share:g}": float(kwh) for share, kwh in sweep.sum(axis=1).items()},
        }
        summary["warnings"] = first_summary["warnings"] + hourly_summary["warnings"] + _doubts(given, summary)
        results.write(
            views.writers(given, places.merge(peaks, on="district"), hourly.operation, sweep, summary), summary
        )
    return summary


def _figures(supply: MultiEnergyResult) -> dict[str, float]:
    return {
        "cost_eur": supply.proof.objective_eur,
        "gap_eur": supply.proof.objective_eur - supply.proof.lower_bound_eur,
        "line_length_m": float(supply.lines["length_m"].sum()),
        "line_capacity_kw": float(supply.lines["capacity_kw"].sum()),
        "plant_capacity_kw": float(supply.plants["capacity_kw"].sum()),
    }


def _sweep(results: Results, given: Gathered, problem: DispatchProblem, periods: Periods) -> pd.DataFrame:
    """Return the kWh of battery by share of its price, and by district: thesis section 4.4.6."""
    storage, shares = problem.system.storage, sorted(set(given.config.loop.battery_price_shares))
    sizes = pd.DataFrame(0.0, pd.Index(shares, name="price_share", dtype=float), given.districts.names)
    for share in shares:
        priced = problem.changed(
            storage=storage.assign(
                **{name: share * storage[name] for name in storage.filter(regex="^(cost|upkeep)_eur").columns}
            )
        )
        with results.solving(np.inf, f"price {share:.0%}") as clock:
            built = solve_dispatch(
                priced, periods.model_copy(update={"check_periods": False}), given.networks.solver.name, clock
            ).operation.storage
        if built.empty:  # nor will any be built at a higher price
            break
        sizes.loc[share, list(built["site"])] = built["capacity_kwh"].to_numpy()
    return sizes


def _doubts(given: Gathered, summary: Summary) -> list[str]:
    saving_eur, gap_eur = summary["saving_eur"], summary["before"]["gap_eur"]
    doubts = {
        f"The saving of {money(saving_eur)} is smaller than the first solve's gap of {money(gap_eur)}, so a better "
        "layout may account for it.": 0 < saving_eur < gap_eur,
        "No district may build PV or wind, so batteries have little to store. "
        "See loop.pv_max_kw and loop.wind_max_kw.": not given.year.renewables,
        "As in the thesis, the lower peaks also lower the energy that is bought, "
        "which overstates the saving.": given.config.loop.peak_reduction == "thesis" and saving_eur > 0,
    }
    return [text for text, applies in doubts.items() if applies]
