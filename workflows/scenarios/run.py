"""Run a project's scenarios."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from gisdata.errors import InfeasibleError, listed
from gisdata.formats.files import require_not_in_use
from workflows.config.file import FILE_NAME
from workflows.config.options import given_settings
from workflows.outputs.wording import Summary, length, money
from workflows.project import Folder, renew_report, working_on
from workflows.project_files import SCENARIOS, Output
from workflows.running.fetch import fetch
from workflows.running.jobs import working_pool
from workflows.running.options import held_options
from workflows.running.progress import Progress
from workflows.running.records import read_record
from workflows.running.runner import run_stages, stage_status
from workflows.running.stage_table import leading_to
from workflows.running.stock_figures import read_stock_figures
from workflows.scenarios.comparison import compare
from workflows.scenarios.definition import read_scenarios, require_few_scenarios
from workflows.scenarios.job import solve_scenario
from workflows.scenarios.results import FILES, TABLE, write_results
from workflows.stages.by_name import preload_stages, run_stage


def run_scenarios(
    folder: Folder,
    settings: Mapping[str, Any] | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    quiet: bool = False,
) -> dict[str, Any]:
    """Solve a project's scenarios that are out of date, compare them all, and grade the streets.

    Args:
        folder: The project's folder. If its `heatplan.yaml` names no scenarios or sweeps, the usual set is solved.
        settings: Values by dotted key, which are saved in the project and hold for every scenario.
        workers: Number of processes on this machine; None is one per core. With more than one, a script needs
            `if __name__ == "__main__":`.
        scheduler: The address of a dask cluster to use in their place.
        quiet: Whether to print no progress.

    Returns:
        The content of `scenarios/summary.json`. A scenario that fails has a row that says why, and raises nothing.

    Raises:
        InputError: A setting, a scenario's definition, a file or the cluster cannot be used.
        SolverError: The solver broke off without a result for the project itself.
    """
    folder = Path(folder)
    progress = Progress(quiet=quiet)
    settings = given_settings(settings)
    require_few_scenarios(folder / FILE_NAME, {**held_options(folder), **settings})
    with working_on(folder, settings, progress) as config:
        scenarios, is_usual = read_scenarios(folder, config, list(FILES), progress)
        for name in FILES:
            require_not_in_use(folder / SCENARIOS / name)
        preload = preload_stages if stage_status(folder, config)["export"] else None
        with working_pool(folder, workers, scheduler, progress, preload=preload, most=len(scenarios)) as run_jobs:
            fetch(folder, config, progress)
            with suppress(InfeasibleError):  # the base's row says why, and a scenario may well have a plan
                run_stages(folder, config, leading_to("export"), run_stage, progress)
            if (record := read_record(folder, "optimise")) and record.interrupted:
                raise KeyboardInterrupt
            if figures := read_stock_figures(folder):  # they are known only once the demand is
                scenarios, _ = read_scenarios(folder, config, list(FILES), Progress(quiet=True), figures)
            outcomes = run_jobs({each.name: partial(solve_scenario, folder.resolve(), each) for each in scenarios})
        summary = write_results(folder, config, compare(scenarios, outcomes), is_usual=is_usual)
        renew_report(folder, config, progress)
    return summary


def describe(summary: Summary, folder: Path) -> list[str]:
    """Return a line for each scenario, and what they show together."""
    lines = [f"Scenarios for {summary['area']}"]
    width = max(len(row["scenario"]) for row in summary["scenarios"])
    has_own_terms = any("business." in (row["changes"] or "") for row in summary["scenarios"])
    for row in summary["scenarios"]:
        text = f"{row['status']}: {row['reason']}"
        if row["objective_eur"] is not None:
            text = money(row["objective_eur"])
            text += f", {row['co2_t']:,.0f} t CO2" if row["co2_t"] is not None else ""
            text += f", {length(row['network_length_m'])}" if row["network_length_m"] is not None else ""
            if has_own_terms and row.get("npv_eur") is not None:
                text += f", a net present value of {money(row['npv_eur'])} with {money(row['subsidy_eur'])} of subsidy"
            text += f", stopped at a gap of {row['gap']:.1%}" if row["status"] == "time_limit" else ""
        lines.append(f"  {row['scenario']:<{width}}  {text}")
        if row["changes"] and row["value"] is None:
            lines.append(f"  {'':<{width}}  ({row['changes']})")
    swings = summary["sensitivity"]
    if len(swings) > 1:
        inputs = [row["input"] for row in swings if row["base"] == swings[0]["base"]]
        caveat = " Renovation is not costed." if summary["usual_set"] else ""
        lines.append(f"The cost moves most with: {listed(inputs, 3)}.{caveat}")
    if graded := summary.get("suitability"):
        parts = (f"{length(metres)} {name.replace('_', ' ')}" for name, metres in graded["street_m"].items())
        lines.append(f"Streets for a heat network: {', '.join(parts)}.")
    report = f", and {folder / Output.REPORT} shows it" if (folder / Output.REPORT).exists() else ""
    return [*lines, f"The comparison is {folder / SCENARIOS / TABLE}{report}."]
