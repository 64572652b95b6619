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
from workflows.batch.results import GEOPACKAGE, TABLE, write_results
from workflows.config import file as config_file
from workflows.config.implied import LINE_KEYS
from workflows.config.schema import Config
from workflows.config.validation import usual_settings
from workflows.outputs.wording import Summary, count, energy
from workflows.project import Folder, checked_file, working_on
from workflows.project_files import BATCH_RECORD, Output
from workflows.running.jobs import Outcome, working_pool
from workflows.running.progress import Progress

EMPTY = "empty"

# What cannot be the same for every municipality.
_OF_ONE_TOWN = ("area.place", "area.name", "area.boundary_file", "calibration.total_kwh")
_NOT_PASSED_ON = ("title", "batch.admin_level", "format_version")


def run_batch(
    folder: Folder,
    settings: Mapping[str, Any] | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    quiet: bool = False,
) -> dict[str, Any]:
    """Save the settings, plan the municipalities that are out of date, and return them all with the warnings."""
    folder, progress = Path(folder), Progress(quiet=quiet)
    if (folder / Output.PLAN).exists():
        raise InputError(f"{folder} is the project of one town.\nGive the batch a folder of its own.")
    stored = checked_file(folder, settings or {}).config
    for key in (key for key in _OF_ONE_TOWN if stored.flat()[key]):
        raise InputError(
            f"{key} is for one town, and a batch plans many.\nRemove it, or set it in that town's project."
        )
    if not stored.osm.file:
        raise InputError(f"{folder} has no extract to plan.\nGive one with --osm FILE.")
    with working_on(folder, settings or {}, progress, as_batch=True) as config:
        for name in (TABLE, GEOPACKAGE):
            require_not_in_use(folder / name)
        known = stored_members(folder, config)
        with working_pool(folder, workers, scheduler, progress, early=not known) as run_jobs:
            taken = [BATCH_RECORD, TABLE, GEOPACKAGE, *(path.name for path in folder.iterdir() if path.is_file())]
            members, warnings = known or cut_members(folder, config, taken, progress)
            largest_first = sorted((each for each in members if each.building_count), key=lambda x: -x.building_count)
            shared = _shared(config)
            jobs = {
                each.folder: partial(plan_member, (folder / each.folder).resolve(), _settings(folder, shared, each))
                for each in largest_first
            }
            empty = {each.folder: Outcome(EMPTY, "It has no buildings.") for each in members}
            outcomes = empty | run_jobs(jobs)
        return provenance() | {"municipalities": write_results(folder, config, members, outcomes), "warnings": warnings}


def _shared(config: Config) -> dict[str, Any]:
    usual = usual_settings(config)
    own = {key: value for key, value in config.flat().items() if key not in usual or value != usual[key]}
    with_curve = [name for name, heater in config.on_site.items() if heater.cost_curve_eur is not None]
    unused = [f"on_site.{name}.{key}" for name in with_curve for key in LINE_KEYS]
    return {key: value for key, value in own.items() if key not in (*_NOT_PASSED_ON, *unused)}


def _settings(folder: Path, shared: Mapping[str, Any], member: Member) -> dict[str, Any]:
    own = {"osm.file": EXCERPT, "area.name": member.osm_id}
    return config_file.with_paths_from(shared, folder, folder / member.folder) | own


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
        lines += [
            f"  Demand   {energy(demand_kwh)} a year",
            f"  Network  {length_m / 1000:,.1f} km in {with_network}, for {network_kwh / demand_kwh:.0%} of the heat",
            f"  CO2      {co2_t:,.0f} t a year",
        ]
    lines += [f"{row['name']}: {row['status']}. {row['reason']}" for row in rows if row["objective_eur"] is None]
    lines += [f"Warning: {warning}" for warning in summary["warnings"]]
    return [*lines, f"Open {folder / GEOPACKAGE} in QGIS, or {folder / TABLE}."]
