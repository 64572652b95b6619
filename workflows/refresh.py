"""`heatplan refresh`: plan again with newer data, and compare with the plan before."""

import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import geopandas as gpd

from gisdata.about import FORMAT_VERSION, provenance
from gisdata.errors import InputError
from gisdata.formats.files import digest, read_json, replacing, require_not_in_use, write_json
from gisdata.formats.geopackage import Layer, read_layer, write_geopackage
from gisdata.schemas import project as schemas
from gisdata.styles import catalogue
from pipeline.results.changes import building_changes, redrawn_ids, street_changes
from workflows.config.schema import Config
from workflows.project import Folder, working_on
from workflows.project_files import CHANGES, CHANGES_SUMMARY, PREVIOUS, Output
from workflows.running.fetch import fetch
from workflows.running.kept_ids import read_kept_ids, write_kept_ids
from workflows.running.progress import Progress
from workflows.running.records import read_record
from workflows.running.runner import require_outputs_free, run_stages
from workflows.running.stage_table import leading_to

_KEPT = (Output.PLAN, Output.SUMMARY, Output.MAP, Output.WORKBOOK, Output.REPORT)
_FIGURES = ("building_count", "heat_demand_kwh", "network_length_m", "network_heat_kwh", "objective_eur", "co2_t")


@dataclass(frozen=True)
class _Plan:
    buildings: gpd.GeoDataFrame
    pipes: gpd.GeoDataFrame
    summary: dict[str, Any]


def refresh(folder: Folder, settings: Mapping[str, Any] | None = None, *, quiet: bool = False) -> dict[str, Any]:
    """Download the map data anew, or take the file in `settings`, run what changed, and return the changes."""
    folder, progress = Path(folder), Progress(quiet=quiet)
    if not all((folder / name).is_file() for name in (Output.PLAN, Output.SUMMARY)):
        raise InputError(f"{folder} has no plan to refresh.\nMake one with heatplan run.")
    with working_on(folder, settings or {}, progress) as config:
        targets = {name: folder / name for name in (CHANGES, CHANGES_SUMMARY)}
        targets |= {name: folder / PREVIOUS / name for name in _KEPT if (folder / name).exists()}
        require_outputs_free(folder, leading_to("report"))
        for target in targets.values():
            require_not_in_use(target)
        waiting = folder / "stages" / ".previous"
        shutil.rmtree(waiting, ignore_errors=True)
        waiting.mkdir(parents=True)
        try:
            for name in targets.keys() & _KEPT:
                shutil.copy2(folder / name, waiting / name)
            old = _read_plan(folder)
            _run(folder, config, old, progress)
            replanned = digest(waiting / Output.SUMMARY) != digest(folder / Output.SUMMARY)
            layers, changes = _compare(old, _read_plan(folder))
            changes = provenance(from_osm=config.uses_osm()) | {"replanned": replanned} | changes
            if replanned:  # or else the last report, and the plan before it, stay
                (folder / PREVIOUS).mkdir(exist_ok=True)
                with replacing(targets, folder / "stages" / ".partial") as temp_paths:
                    write_geopackage(temp_paths[CHANGES], layers, from_osm=config.uses_osm())
                    write_json(temp_paths[CHANGES_SUMMARY], changes)
                    for name in targets.keys() & _KEPT:
                        (waiting / name).replace(temp_paths[name])
        finally:
            shutil.rmtree(waiting, ignore_errors=True)
    return changes


def _read_plan(folder: Path) -> _Plan:
    buildings, pipes = (read_layer(folder / Output.PLAN, schema) for schema in (schemas.DEMAND, schemas.PIPES))
    return _Plan(buildings, pipes, read_json(folder / Output.SUMMARY))


def _run(folder: Path, config: Config, old: _Plan, progress: Progress) -> None:
    """Run the stages, and between the first two find the buildings that have only been redrawn."""
    first, *rest = leading_to("report")
    fetch(folder, config, progress, renew=True)
    run_stages(folder, config, [first], progress)
    outlines, kept = read_layer(folder / Output.EXTRACT, schemas.OUTLINES), read_kept_ids(folder)
    if redrawn := redrawn_ids(old.buildings.to_crs(outlines.crs), outlines, kept):
        write_kept_ids(folder, kept | redrawn)
    weather = read_record(folder, "weather")
    run_stages(folder, config, rest, progress, again=["weather"] if weather and weather.warnings else [])


def _compare(old: _Plan, new: _Plan) -> tuple[list[Layer], dict[str, Any]]:
    buildings = building_changes(old.buildings.to_crs(new.buildings.crs), new.buildings)
    streets = street_changes(old.pipes.to_crs(new.pipes.crs), new.pipes)
    layers = [
        Layer(
            schemas.BUILDING_CHANGES, buildings, catalogue.by_name("Changed buildings", "change", buildings["change"])
        ),
        Layer(schemas.STREET_CHANGES, streets, catalogue.STREET_CHANGES),
    ]
    warnings = list(new.summary["warnings"])
    if old.summary["format_version"] < FORMAT_VERSION:
        warnings.append("The plan before was made with the defaults of format 1, so not every change is the map's.")
    return layers, {
        "area": new.summary["area"],
        "buildings": {
            change: int((buildings["change"] == change).sum())
            for change in ("added", "removed", "changed", "reestimated")
        },
        "streets": {change: _streets(streets[streets["change"] == change]) for change in ("joined", "left")},
        "before": {key: old.summary[key] for key in _FIGURES},
        "after": {key: new.summary[key] for key in _FIGURES},
        "warnings": warnings,
    }


def _streets(edges: gpd.GeoDataFrame) -> dict[str, Any]:
    longest_first = edges.groupby("name")["length_m"].sum().sort_values(ascending=False)
    return {"length_m": float(edges["length_m"].sum()), "names": list(longest_first.index)}
