"""`heatplan solve dispatch`."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from gisdata.about import provenance
from gisdata.formats.geopackage import project_of, write_geopackage
from gisdata.formats.workbook import write_workbook
from gisdata.models.dispatch.operation_file import FILE_NAME, SavedOperation, write_operation
from gisdata.names import EMISSIONS
from gisdata.schemas import dispatch as schemas
from gisdata.schemas import text_outside_arrow
from model.dispatch.from_plan import technology_of
from model.dispatch.solve import DispatchResult
from model.dispatch.solve import solve_dispatch as solve
from model.solving.arrays import KG_PER_T
from pipeline.checks import require_equal, require_equal_rows
from workflows.config.options import given_settings
from workflows.outputs.summary_sheet import summary_sheet
from workflows.outputs.wording import Summary, count, energy
from workflows.project import Folder
from workflows.solve.dispatch import views
from workflows.solve.dispatch.input import Gathered, gather
from workflows.solve.dispatch.plan_check import unmet_figures
from workflows.solve.output import GEOPACKAGE, WORKBOOK, Results, sums


@text_outside_arrow()
def solve_dispatch(
    source: Folder, out: Folder, settings: Mapping[str, Any] | None = None, *, quiet: bool = False
) -> dict[str, Any]:
    """Size and run a project's plants or a system in tables, write the result to `out`, and return its summary.

    Args:
        source: A project; a folder, workbook or GeoPackage of tables; or a workbook of urbs.
        out: The folder for the results.
        settings: Values by dotted key, as with `--set`. They are not saved.
    """
    results = Results(Path(source), Path(out), quiet=quiet)
    given = gather(Path(source), given_settings(settings), quiet=quiet)
    if published := results.publish_waiting("dispatch", settings):
        return published
    return solve_into(results, given)[1]


def solve_into(results: Results, given: Gathered) -> tuple[DispatchResult, dict[str, Any]]:
    """Solve and write. Return the result that was written, and its summary."""
    plots = views.plot_names(list(given.points["site"]))
    files = [*plots.values(), *results.earlier_files("plots", r"plot_[\w-]*\.png"), FILE_NAME]
    with results.reserved(files, given.warnings):
        with results.solving(given.solver.linear_limit_s()) as clock:
            solved = partial(solve, periods=given.periods, solver_name=given.solver.name, clock=clock)
            modelled = solved(given.problem)
            result = modelled.in_every_step or modelled
            compared = given.plan.compare(result, solved) if given.plan else None
        _check_balances(result)
        summary = _summary(given, modelled, result)
        if compared:
            summary["plan"] = compared
        summary["plots"] = {site: name for site, name in plots.items() if site in result.operation.series}
        results.write(_writers(given, result, summary), summary)
    return result, summary


def _check_balances(result: DispatchResult) -> None:
    proof = result.proof
    total_eur = result.operation.costs["total_eur"].sum()
    require_equal("the costs", total_eur + proof.revenue_eur, proof.objective_eur + proof.revenue_eur)
    flows = result.operation.series.T.drop(schemas.LEVEL, level="kind", errors="ignore")
    supplied = flows.clip(lower=0).groupby(["site", "commodity"]).sum().to_numpy()
    used = -flows.clip(upper=0).groupby(["site", "commodity"]).sum().to_numpy()
    # The solver's tolerance is one of the whole system, and not of a flow that is nearly 0.
    peak = supplied.max(initial=0)
    require_equal_rows("a commodity's balance in a step", supplied + peak, used + peak)


def _summary(given: Gathered, modelled: DispatchResult, result: DispatchResult) -> dict[str, Any]:
    operation = result.operation
    emitted = sums(operation.balance_of(schemas.EMITTED), "commodity", "per_year")
    demand = sums(operation.balance_of(schemas.DEMAND), "commodity", "per_year")
    co2_kg = sum(kg for name, kg in emitted.items() if name.upper() == EMISSIONS)
    processes = operation.processes
    if given.plan:
        processes = processes.assign(process=technology_of(processes["process"]))
    summary: dict[str, Any] = {
        **provenance(from_osm=given.from_osm),
        **result.proof.figures(),
        "area": given.title,
        **({"urbs_version": given.urbs_version} if given.urbs_version else {}),
        "first_step": int(given.problem.system.steps[0]) - 1,
        "steps": len(given.problem.system.steps),
        "weight": given.problem.weight,
        "cost_eur": result.cost_eur,
        "costs_eur": {kind: float(operation.costs[f"{kind}_eur"].sum()) for kind in schemas.COST_KINDS},
        "co2_t": 0 - co2_kg / KG_PER_T,  # the balance has it negative, and -0 would be written as such
        "demand_kwh": {name: -kwh for name, kwh in demand.items()},
        "capacity_kw": sums(processes, "process", "capacity_kw"),
        "new_kw": sums(processes, "process", "new_kw"),
        "storage_kwh": sums(operation.storage, "storage", "capacity_kwh"),
        **unmet_figures(result),
        "warnings": given.warnings + _warnings(given, modelled, result),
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


def _warnings(given: Gathered, modelled: DispatchResult, result: DispatchResult) -> list[str]:
    warnings = []
    unmet = result.operation.unmet
    if modelled.problem.typical and given.is_shortened:
        warnings.append(
            "The model is large, so typical periods stand for the horizon. typical_periods=0 models every step."
        )
    if modelled.problem.typical and not modelled.in_every_step:
        warnings.append("The sizes were not run through every step, so the error of the typical periods is not known.")
    if len(unmet):
        first = unmet.sort_values("step", kind="stable").iloc[0]
        warnings.append(
            f"Demand is not met in {count(unmet['step'].nunique(), 'step')}, first for {first['commodity']} at "
            f"{first['site']} in {given.problem.rules.step_word} {first['step']}. The sheet unmet lists them."
        )
    if len(unmet) and given.plan and not given.plan.settings.heat_storage.enabled:
        warnings.append("dispatch.heat_storage.enabled is false, which also leaves out any tanks of the plan.")
    for name, over in result.over_limits.items():
        amount = f"{over / KG_PER_T:,.1f} t" if name.upper().startswith(EMISSIONS) else energy(over)
        warnings.append(f"The yearly limit on {name} is passed by {amount}.")
    if names := given.problem.names_that_cannot_run():
        cause = "Their intermittent input would drive these beyond their range of load"
        warnings.append(f"{cause}, so none is built: {names}.")
    return warnings


def _writers(given: Gathered, result: DispatchResult, summary: Summary) -> dict[str, Callable[[Path], None]]:
    step_hours = given.problem.rules.step_hours
    saved = SavedOperation(**vars(result.operation), title=given.title, step_hours=step_hours, from_osm=given.from_osm)
    tables = views.sheets(saved, list(given.points["site"]))
    sheets = {"summary": summary_sheet(summary), **tables, "settings": given.settings}
    writers: dict[str, Callable[[Path], None]] = {
        WORKBOOK: partial(write_workbook, sheets=sheets, from_osm=given.from_osm),
        FILE_NAME: partial(write_operation, saved=saved),
        **{name: views.plot_writer(saved, site) for site, name in summary["plots"].items()},
    }
    if given.points.geometry.notna().any():
        layers = views.layers(saved, given.points)
        project = project_of(f"Operation of {given.title}", layers, given.points)
        writers[GEOPACKAGE] = partial(write_geopackage, layers=layers, project=project, from_osm=given.from_osm)
    return writers
