"""Run a batch."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from gisdata.about import provenance
from gisdata.errors import InputError
from gisdata.formats.files import require_not_in_use
from workflows.batch.job import plan_member
from workflows.batch.members import EXCERPT, Member, cut_members, stored_members
from workflows.batch.results import write_results
from workflows.config.implied import LINE_KEYS
from workflows.config.paths import with_paths_from
from workflows.config.schema import Config
from workflows.config.validation import usual_settings
from workflows.outputs.wording import Summary, count, energy, length
from workflows.project import Folder, checked_file, working_on
from workflows.project_files import BATCH_GEOPACKAGE, BATCH_RECORD, BATCH_TABLE, Output
from workflows.running.jobs import Job, Outcome, working_pool
from workflows.running.progress import Progress
from workflows.stages.by_name import preload_stages

EMPTY = "empty"

# What cannot be the same for every municipality.
_OF_ONE_TOWN = ("area.place", "area.name", "area.boundary_file", "calibration.total_kwh", "demand.inhabitants")
_NOT_PASSED_ON = ("title", "batch.admin_level", "format_version")


def run_batch(
    folder: Folder,
    settings: Mapping[str, Any] | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    quiet: bool = False,
) -> dict[str, Any]:
    """Plan every municipality of an extract that is out of date, each as a project in a folder of its own.

    Args:
        folder: The region's folder. It is created if it is missing.
        settings: Values by dotted key, which are saved and passed on to every municipality. `osm.file` is the extract.
        workers: Number of processes on this machine; None is one per core. With more than one, a script needs
            `if __name__ == "__main__":`.
        scheduler: The address of a dask cluster to use in their place.
        quiet: Whether to print no progress.

    Returns:
        The rows of `summary.csv` as `municipalities`, and `warnings`. A municipality that fails has a row that says
        why, and raises nothing.

    Raises:
        InputError: The folder is the project of one town, or a setting, the extract or the cluster cannot be used.
    """
    folder = Path(folder)
    progress = Progress(quiet=quiet)
    if (folder / Output.PLAN).exists():
        raise InputError(f"{folder} is the project of one town.\nGive the batch a folder of its own.")
    stored = checked_file(folder, settings or {}).config
    if key := next((key for key in _OF_ONE_TOWN if stored.flat()[key]), None):
        raise InputError(
            f"{key} is for one town, and a batch plans many.\nRemove it, or set it in that town's project."
        )
    if not stored.osm.file:
        raise InputError(f"{folder} has no extract to plan.\nGive one with --osm FILE.")
    with working_on(folder, settings or {}, progress, as_batch=True) as config:
        for name in (BATCH_TABLE, BATCH_GEOPACKAGE):
            require_not_in_use(folder / name)
        known = stored_members(folder, config)
        with working_pool(folder, workers, scheduler, progress, preload=None if known else preload_stages) as run_jobs:
            taken = [BATCH_RECORD, BATCH_TABLE, BATCH_GEOPACKAGE, *(x.name for x in folder.iterdir() if x.is_file())]
            members, warnings = known or cut_members(folder, config, taken, progress)
            largest_first = sorted((each for each in members if each.building_count), key=lambda x: -x.building_count)
            shared = _shared(config)
            jobs = {each.folder: _job(folder, shared, each) for each in largest_first}
            empty = {each.folder: Outcome(EMPTY, "It has no buildings.") for each in members}
            outcomes = empty | run_jobs(jobs)
        return provenance() | {"municipalities": write_results(folder, config, members, outcomes), "warnings": warnings}


def _shared(config: Config) -> dict[str, Any]:
    """Return the region's own settings that hold for every municipality."""
    usual = usual_settings(config)
    own = {key: value for key, value in config.flat().items() if key not in usual or value != usual[key]}
    with_curve = [name for name, heater in config.on_site.items() if heater.cost_curve_eur is not None]
    unused = [f"on_site.{name}.{key}" for name in with_curve for key in LINE_KEYS]
    return {key: value for key, value in own.items() if key not in (*_NOT_PASSED_ON, *unused)}


def _job(folder: Path, shared: Mapping[str, Any], member: Member) -> Job:
    own = {"osm.file": EXCERPT, "area.name": member.osm_id}
    settings = with_paths_from(shared, folder, folder / member.folder) | own
    return partial(plan_member, (folder / member.folder).resolve(), settings)


def describe(summary: Summary, folder: Path) -> list[str]:
    """Return the region's sums, and a line for each municipality that has no plan."""
    rows = summary["municipalities"]
    planned = [row for row in rows if row["objective_eur"] is not None]
    lines = [f"Planned {len(planned)} of {count(len(rows), 'area')}"]
    if planned:
        demand_kwh, network_kwh, length_m, co2_t = (
            sum(row[key] for row in planned)
            for key in ("heat_demand_kwh", "network_heat_kwh", "network_length_m", "co2_t")
        )
        with_network = count(sum(row["network_length_m"] > 0 for row in planned), "area")
        firm_kwh = sum(row["firm_heat_kwh"] or 0 for row in planned)
        lines += [
            f"  Demand   {energy(demand_kwh)} a year",
            f"  Network  {length(length_m)} in {with_network}, for {network_kwh / demand_kwh:.0%} of the heat",
            f"  Firm     {firm_kwh / demand_kwh:.0%} of the heat",
            f"  CO2      {co2_t:,.0f} t a year",
        ]
    lines += [f"{row['name']}: {row['status']}. {row['reason']}" for row in rows if row["objective_eur"] is None]
    lines += [f"Warning: {warning}" for warning in summary["warnings"]]
    return [*lines, f"Open {folder / BATCH_GEOPACKAGE} in QGIS, or {folder / BATCH_TABLE}."]
