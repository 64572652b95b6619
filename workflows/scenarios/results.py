"""The files that compare a project's scenarios."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd

from gisdata.about import ATTRIBUTION, provenance
from gisdata.figures import scenarios as scenario_images
from gisdata.figures.printed_map import MapLayer, Page, write_map
from gisdata.formats.file_sets import FileSet
from gisdata.formats.files import write_json
from gisdata.formats.geopackage import Layer, project_of, read_layer, write_geopackage
from gisdata.formats.workbook import write_csv, write_workbook
from gisdata.names import GRADES
from gisdata.schemas import Schema, empty_as_none
from gisdata.schemas import project as schemas
from gisdata.schemas.studies import GRADED_BLOCKS, GRADED_STREETS
from gisdata.styles import catalogue, studies
from gisdata.styles.project import Bounds
from pipeline.results.plan import town_extent
from pipeline.results.suitability import grade
from workflows.config.schema import Config
from workflows.outputs.wording import Summary, length
from workflows.project_files import COMPARISON, SCENARIOS, SUITABILITY, Output
from workflows.running.publishing import writing_with_options
from workflows.running.records import plan_id
from workflows.running.runner import stage_status
from workflows.scenarios.comparison import sensitivity
from workflows.scenarios.definition import PLAN
from workflows.solve.output import GEOPACKAGE
from workflows.stages.layers import placed_buildings

TABLE, WORKBOOK, MAP = "comparison.csv", "comparison.xlsx", "suitability.png"
COSTS, SENSITIVITY, SWEEPS = "cost_co2.png", "sensitivity.png", "sweeps.png"
_SUMMARY, _GRADES = Path(COMPARISON).name, Path(SUITABILITY).name
FILES = (TABLE, WORKBOOK, COSTS, SENSITIVITY, SWEEPS, MAP, _GRADES, _SUMMARY)

# The models whose pipes can grade the streets, the first choice first, and where a scenario has them.
_PIPES = {PLAN: Output.OPTIMISE, "pathway": GEOPACKAGE, "network": GEOPACKAGE}
_LINES = Schema("pipes", "LineString", {})


def write_results(folder: Path, config: Config, table: pd.DataFrame, *, is_usual: bool) -> dict[str, Any]:
    """Write the comparison, remove what an earlier one had besides, and return its summary."""
    can_grade = table["graded"].astype(bool)
    model = next((model for model in _PIPES if (table["model"][can_grade] == model).sum() > 1), None)
    table = table.assign(graded=can_grade & (table["model"] == model))
    out = folder / SCENARIOS
    from_osm = config.uses_osm()
    swings = sensitivity(table)
    title = config.title or read_layer(folder / Output.EXTRACT, schemas.AREA)["name"].iloc[0]
    solved = table[table["objective_eur"].notna()]
    footnote = f"{ATTRIBUTION}. {title}" if from_osm else title
    sheets = {"comparison": table, "sensitivity": swings}
    summary: dict[str, Any] = {
        **provenance(from_osm=from_osm),
        "area": title,
        "plan_id": None if stage_status(folder, config)["optimise"] else plan_id(folder),
        "usual_set": is_usual,
        "scenarios": empty_as_none(table).to_dict("records"),
        "sensitivity": empty_as_none(swings).to_dict("records"),
    }
    writers: dict[str, Callable[[Path], None]] = {TABLE: partial(write_csv, table=table)}
    for name, write, rows in (
        (COSTS, scenario_images.write_cost_and_co2, solved[solved["co2_t"].notna()]),
        (SENSITIVITY, scenario_images.write_sensitivity, swings),
        (SWEEPS, scenario_images.write_sweeps, solved if solved["value"].notna().any() else solved[:0]),
    ):
        if len(rows):
            writers[name] = partial(write, table=rows, footnote=footnote)
    if model:
        networks = [read_layer(out / name / _PIPES[model], _LINES) for name in table["folder"][table["graded"]]]
        buildings = placed_buildings(folder)
        streets, blocks = grade(read_layer(folder / Output.STREETS, schemas.STREETS), buildings, networks)
        summary["suitability"] = {
            "model": model,
            "scenario_count": len(networks),
            "street_m": _by_grade(streets, "length_m"),
            "heat_demand_kwh": _by_grade(blocks, "heat_demand_kwh"),
        }
        sheets |= {"streets": streets, "blocks": blocks}
        extent = town_extent(buildings, streets[streets["scenario_share"] > 0])
        writers |= _maps(folder, config, summary, streets, blocks, extent)
    writers[WORKBOOK] = partial(write_workbook, sheets=sheets, from_osm=from_osm)
    writers[_SUMMARY] = partial(write_json, content=summary)
    new = {f"{SCENARIOS}/{name}": writer for name, writer in writers.items()}
    stale = [f"{SCENARIOS}/{name}" for name in FILES if name not in writers]
    with writing_with_options(folder, FileSet(list(new), stale)) as temp_paths:
        for name, writer in new.items():
            writer(temp_paths[name])
    return summary


def _by_grade(features: pd.DataFrame, column: str) -> dict[str, float]:
    return {name: float(features[column][features["grade"] == name].sum()) for name in GRADES}


def _maps(
    folder: Path, config: Config, summary: Summary, streets: gpd.GeoDataFrame, blocks: gpd.GeoDataFrame, extent: Bounds
) -> dict[str, Callable[[Path], None]]:
    layers = [Layer(GRADED_STREETS, streets, studies.STREETS), Layer(GRADED_BLOCKS, blocks, studies.BLOCKS)]
    graded = summary["suitability"]
    project = replace(project_of(f"Suitability in {summary['area']}", layers, streets), extent=extent)
    land, places = (read_layer(folder / Output.EXTRACT, schema) for schema in (schemas.LAND_USE, schemas.PLACES))
    page = Page(
        title=summary["area"],
        extent=extent,
        layers=[
            MapLayer(land, catalogue.LAND_USE),
            MapLayer(blocks, studies.BLOCKS, in_legend=True),
            MapLayer(streets, studies.STREETS, in_legend=True),
            MapLayer(places, catalogue.PLACES, labels="name"),
        ],
        demand=blocks,
        figures=[(length(metres), name.replace("_", " ")) for name, metres in graded["street_m"].items()],
        mixes={},
        footnote=f"Graded by the share of {graded['scenario_count']} scenarios that build a network there.",
        from_osm=config.uses_osm(),
        noun="block",
    )
    return {
        _GRADES: partial(write_geopackage, layers=layers, project=project, from_osm=config.uses_osm()),
        MAP: partial(write_map, page=page),
    }
