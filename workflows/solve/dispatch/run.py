"""`heatplan solve dispatch`."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gisdata.about import provenance
from gisdata.errors import listed
from gisdata.formats.geopackage import project_of, write_geopackage
from gisdata.formats.workbook import write_workbook
from gisdata.models.dispatch import operation_file
from gisdata.models.dispatch.operation_file import SavedOperation, write_operation
from gisdata.names import EMISSIONS
from gisdata.schemas import dispatch as schemas
from model.dispatch.solve import DispatchResult
from model.dispatch.solve import solve_dispatch as solve
from model.solving.arrays import KG_PER_T
from pipeline.checks import require_equal, require_equal_rows
from workflows.outputs.summary_sheet import summary_sheet
from workflows.outputs.wording import Summary, count, energy
from workflows.project import Folder
from workflows.solve.dispatch import views
from workflows.solve.dispatch.input import Gathered, gather
from workflows.solve.output import GEOPACKAGE, WORKBOOK, Results, sums


def solve_dispatch(
    source: Folder, out: Folder, settings: Mapping[str, Any] | None = None, *, quiet: bool = False
) -> dict[str, Any]:
    """Size and run a project's plants or a system in tables, write the result to `out`, and return its summary."""
    results = Results(Path(source), Path(out), quiet=quiet)
    return solve_into(results, gather(Path(source), settings or {}, quiet=quiet))[1]


def solve_into(results: Results, given: Gathered) -> tuple[DispatchResult, dict[str, Any]]:
    """Solve and write. Return the result that was written, and its summary."""
    problem, plots = given.problem, views.plot_names(list(given.points["site"]))
    with results.reserved(
        [*plots.values(), *results.earlier_files("plots", r"plot_[\w-]*\.png"), operation_file.FILE_NAME],
        given.warnings,
    ):
        with results.solving(given.solver.linear_limit_s()) as clock:
            modelled = plain = solve(problem, given.periods, given.solver.name, clock)
            if given.plan and len(problem.system.storage):
                plain = solve(
                    problem.changed(storage=schemas.STORAGE.filled()), given.periods, given.solver.name, clock
                )
        result = modelled.in_every_step or modelled
        _check_balances(result)
        summary = _summary(given, modelled, result)
        if given.plan:
            summary["plan"] = _beside_the_plan(given.plan, result, plain.in_every_step or plain)
        summary["plots"] = {site: name for site, name in plots.items() if site in result.operation.series}
        results.write(_writers(given, result, summary), summary)
    return result, summary


def _check_balances(result: DispatchResult) -> None:
    series, costs = result.operation.series, result.operation.costs
    require_equal(
        "the costs",
        costs["total_eur"].sum() + result.proof.revenue_eur,
        result.proof.objective_eur + result.proof.revenue_eur,
    )
    flows = series.loc[:, series.columns.get_level_values("kind") != schemas.LEVEL].T
    supplied, used = (
        side.groupby(["site", "commodity"]).sum().to_numpy() for side in (flows.clip(lower=0), -flows.clip(upper=0))
    )
    # The solver's tolerance is one of the whole system, and not of a flow that is nearly 0.
    peak = supplied.max(initial=0)
    require_equal_rows("a commodity's balance in a step", supplied + peak, used + peak)


def _unmet(result: DispatchResult) -> dict[str, float]:
    unmet, balance = result.operation.unmet, result.operation.balance
    return {
        "unmet_hours": unmet["step"].nunique() * result.problem.rules.step_hours,
        "unmet_kwh": float(balance["per_year"][balance["kind"] == schemas.UNMET].sum()),
    }


def _summary(given: Gathered, modelled: DispatchResult, result: DispatchResult) -> dict[str, Any]:
    operation, steps = result.operation, given.problem.system.steps
    by_kind = {kind: operation.balance[operation.balance["kind"] == kind] for kind in (schemas.DEMAND, schemas.EMITTED)}
    emitted = sums(by_kind[schemas.EMITTED], "commodity", "per_year")
    summary: dict[str, Any] = {
        **provenance(from_osm=given.from_osm),
        **result.proof.figures(),
        "area": given.title,
        **({"urbs_version": given.urbs_version} if given.urbs_version else {}),
        "first_step": int(steps[0]) - 1,
        "steps": len(steps),
        "weight": given.problem.weight,
        "cost_eur": result.cost_eur,
        "costs_eur": {kind: float(operation.costs[f"{kind}_eur"].sum()) for kind in schemas.COST_KINDS},
        "co2_t": 0 - sum(kg for name, kg in emitted.items() if name.upper() == EMISSIONS) / KG_PER_T,
        "demand_kwh": {name: -kwh for name, kwh in sums(by_kind[schemas.DEMAND], "commodity", "per_year").items()},
        "capacity_kw": sums(operation.processes, "process", "capacity_kw"),
        "new_kw": sums(operation.processes, "process", "new_kw"),
        "storage_kwh": sums(operation.storage, "storage", "capacity_kwh"),
        **_unmet(result),
        "warnings": given.warnings + _doubts(given, modelled, result),
    }
    if typical := modelled.problem.typical:
        error = (modelled.cost_eur - result.cost_eur) / (abs(result.cost_eur) or 1)
        # Sizes that are best for typical periods are not proved to be so for the horizon.
        summary |= dict.fromkeys(("lower_bound_eur", "gap", "gap_eur"))
        summary["typical_periods"] = {
            "count": len(modelled.problem.system.steps) // typical.period_steps,
            "cost_eur": modelled.cost_eur,
            "error": error if modelled.in_every_step else None,
        }
    return summary


def _beside_the_plan(plan: Mapping[str, float], result: DispatchResult, plain: DispatchResult) -> dict[str, Any]:
    return {
        **plan,
        "hourly_eur": plain.cost_eur,
        **{f"hourly_{key}": amount for key, amount in _unmet(plain).items()},
        "with_storage_eur": result.cost_eur if len(result.problem.system.storage) else None,
    }


def _doubts(given: Gathered, modelled: DispatchResult, result: DispatchResult) -> list[str]:
    problem, unmet, doubts = given.problem, result.operation.unmet, []
    if modelled.problem.typical and given.is_shortened:
        doubts.append(
            "The model is large, so typical periods stand for the horizon. typical_periods=0 models every step."
        )
    if modelled.problem.typical and not modelled.in_every_step:
        doubts.append("The sizes were not run through every step, so the error of the typical periods is not known.")
    if len(unmet):
        first = unmet.sort_values("step", kind="stable").iloc[0]
        doubts.append(
            f"Demand is not met in {count(unmet['step'].nunique(), 'step')}, first for {first['commodity']} at "
            f"{first['site']} in {problem.rules.step_word} {first['step']}. The sheet unmet lists them."
        )
    for name, over in result.over_limits.items():
        amount = f"{over / KG_PER_T:,.1f} t" if name.upper().startswith(EMISSIONS) else energy(over)
        doubts.append(f"The yearly limit on {name} is passed by {amount}.")
    if len(idle := problem.system.processes[problem.cannot_run]):
        names = listed(idle["process"] + " at " + idle["site"])
        doubts.append(
            f"Their intermittent input would drive these beyond their range of load, so none is built: {names}."
        )
    return doubts


def _writers(given: Gathered, result: DispatchResult, summary: Summary) -> dict[str, Callable[[Path], None]]:
    operation, points = result.operation, given.points
    saved = SavedOperation(
        **vars(operation), title=given.title, step_hours=given.problem.rules.step_hours, from_osm=given.from_osm
    )
    sheets: dict[str, pd.DataFrame] = {
        "summary": summary_sheet(summary),
        **views.sheets(operation, list(points["site"])),
        "settings": given.settings,
    }
    writers: dict[str, Callable[[Path], None]] = {
        WORKBOOK: partial(write_workbook, sheets=sheets, from_osm=given.from_osm),
        operation_file.FILE_NAME: partial(write_operation, saved=saved),
        **{name: views.plot_writer(saved, site) for site, name in summary["plots"].items()},
    }
    if np.any(points.geometry.notna()):
        layers = views.layers(operation, points)
        project = project_of(f"Operation of {given.title}", layers, points)
        writers[GEOPACKAGE] = partial(write_geopackage, layers=layers, project=project, from_osm=given.from_osm)
    return writers
