"""`heatplan refresh`: plan again with newer data, and compare with the plan before."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import geopandas as gpd

from gisdata.about import FORMAT_VERSION, provenance
from gisdata.errors import InputError
from gisdata.formats.files import digest, read_json, require_not_in_use, write_json
from gisdata.formats.geopackage import Layer, read_layer, write_geopackage
from gisdata.formats.sqlite_files import copy_content
from gisdata.schemas import project as schemas
from gisdata.styles import catalogue
from pipeline.results.changes import building_changes, redrawn_ids, street_changes
from workflows.config.schema import Config
from workflows.project import Folder, require_files, working_on
from workflows.project_files import CHANGES, CHANGES_SUMMARY, PENDING, PREVIOUS, Output, newest
from workflows.running.fetch import fetch
from workflows.running.kept_ids import read_kept_ids, write_kept_ids
from workflows.running.lock import recover
from workflows.running.progress import Progress
from workflows.running.publishing import publish_results
from workflows.running.records import read_record
from workflows.running.runner import compute_stages, require_outputs_free
from workflows.running.stage_table import leading_to
from workflows.running.word_record import warn_of_outdated_word
from workflows.stages.by_name import run_stage

_KEPT = (Output.PLAN, Output.SUMMARY, Output.MAP, Output.WORKBOOK, Output.REPORT)
_BUILDING_CHANGES = ("added", "removed", "changed", "reestimated")
_FIGURES = ("building_count", "heat_demand_kwh", "network_length_m", "network_heat_kwh", "objective_eur", "co2_t")


def refresh(folder: Folder, settings: Mapping[str, Any] | None = None, *, quiet: bool = False) -> dict[str, Any]:
    """Plan again with newer map data, and compare with the plan before, which is kept in `previous`.

    Args:
        folder: A project that has a plan.
        settings: Values by dotted key, which are saved. Give a newer extract as `osm.file`; a project that downloads
            its map data does so again.
        quiet: Whether to print no progress.

    Returns:
        The content of `changes.json`. Its `replanned` is false if nothing has changed.

    Raises:
        InputError: The folder has no plan, a setting or a file cannot be used, or the download failed.
        InfeasibleError: No plan meets a limit.
        SolverError: The solver broke off without a result.
    """
    folder = Path(folder)
    progress = Progress(quiet=quiet)
    recover(folder)
    if not all((folder / name).is_file() for name in (Output.PLAN, Output.SUMMARY)):
        raise InputError(f"{folder} has no plan to refresh.\nMake one with heatplan run.")
    with working_on(folder, settings or {}, progress) as config:
        require_files(folder, config, needed=["osm.file"])
        previous = {f"{PREVIOUS}/{name}": folder / name for name in _KEPT if (folder / name).exists()}
        more = [*previous, CHANGES, CHANGES_SUMMARY]
        require_outputs_free(folder, leading_to("report"))
        for name in more:
            require_not_in_use(folder / name)
        _run(folder, config, progress)
        replanned = digest(folder / Output.SUMMARY) != digest(newest(folder, Output.SUMMARY))
        layers, changes = _compare(folder)
        changes = provenance(from_osm=config.uses_osm()) | {"replanned": replanned} | changes
        if replanned:  # or else the last report, and the plan before it, stay
            for name, path in previous.items():
                copy_content(path, folder / PENDING / name)
            (folder / PENDING / CHANGES).unlink(missing_ok=True)
            write_geopackage(folder / PENDING / CHANGES, layers, from_osm=config.uses_osm())
            write_json(folder / PENDING / CHANGES_SUMMARY, changes)
        publish_results(folder, leading_to("report"), progress, more if replanned else [])
        warn_of_outdated_word(folder, progress)
    return changes


def _run(folder: Path, config: Config, progress: Progress) -> None:
    """Run the stages, and between the first two find the buildings that have only been redrawn."""
    old_buildings = read_layer(folder / Output.PLAN, schemas.DEMAND)
    first, *rest = leading_to("report")
    fetch(folder, config, progress, renew=True)
    compute_stages(folder, config, [first], run_stage, progress)
    outlines = read_layer(folder / Output.EXTRACT, schemas.OUTLINES)
    kept = read_kept_ids(folder)
    if redrawn := redrawn_ids(old_buildings.to_crs(outlines.crs), outlines, kept):
        write_kept_ids(folder, kept | redrawn)
    weather = read_record(folder, "weather")
    again = ["weather"] if weather and weather.warnings else []
    compute_stages(folder, config, rest, run_stage, progress, again)


def _compare(folder: Path) -> tuple[list[Layer], dict[str, Any]]:
    """Compare the plan that is published with the one that waits."""
    old, new = map(read_json, (folder / Output.SUMMARY, newest(folder, Output.SUMMARY)))
    plans = (folder / Output.PLAN, newest(folder, Output.PLAN))
    old_buildings, new_buildings = (read_layer(plan, schemas.DEMAND) for plan in plans)
    old_pipes, new_pipes = (read_layer(plan, schemas.PIPES) for plan in plans)
    buildings = building_changes(old_buildings.to_crs(new_buildings.crs), new_buildings)
    streets = street_changes(old_pipes.to_crs(new_pipes.crs), new_pipes)
    style = catalogue.by_name("Changed buildings", "change", buildings["change"])
    layers = [
        Layer(schemas.BUILDING_CHANGES, buildings, style),
        Layer(schemas.STREET_CHANGES, streets, catalogue.STREET_CHANGES),
    ]
    warnings = list(new["warnings"])
    if old["format_version"] < FORMAT_VERSION:
        warnings.append("The plan before was made with the defaults of format 1, so not every change is the map's.")
    return layers, {
        "area": new["area"],
        "buildings": {change: int((buildings["change"] == change).sum()) for change in _BUILDING_CHANGES},
        "streets": {change: _streets(streets[streets["change"] == change]) for change in ("joined", "left")},
        "before": {key: old[key] for key in _FIGURES},
        "after": {key: new[key] for key in _FIGURES},
        "warnings": warnings,
    }


def _streets(edges: gpd.GeoDataFrame) -> dict[str, Any]:
    longest_first = edges.groupby("name")["length_m"].sum().sort_values(ascending=False)
    return {"length_m": float(edges["length_m"].sum()), "names": list(longest_first.index)}
