"""The files that show a whole region."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd

from gisdata.formats.file_sets import FileSet
from gisdata.formats.geopackage import Layer, read_layer, write_geopackage
from gisdata.formats.workbook import write_csv
from gisdata.osm.excerpt import read_excerpt_boundary
from gisdata.schemas import TEXT, empty_as_none
from gisdata.schemas import project as schemas
from gisdata.schemas.networks import NETWORKS, REVIEW_AREAS
from gisdata.schemas.studies import MUNICIPALITIES, PLAN_FIGURES
from gisdata.styles import catalogue, outlook, studies
from gisdata.styles.project import Project, View
from workflows.batch.members import EXCERPT, Member
from workflows.config.schema import Config
from workflows.outputs.recommendation import firm_heat_kwh
from workflows.project_files import BATCH_GEOPACKAGE, BATCH_TABLE, Output
from workflows.running.jobs import DONE, Outcome
from workflows.running.publishing import writing_with_options

_JOINED = (
    (schemas.PLAN_PLANTS, catalogue.RASTER_PLANTS),
    (schemas.PLAN_PIPES, catalogue.PIPES),
    (NETWORKS, outlook.NETWORKS),
    (REVIEW_AREAS, outlook.REVIEW_AREAS),
    (schemas.PLAN_CELLS, catalogue.HEAT_DENSITY),
)


def write_results(
    folder: Path, config: Config, members: Sequence[Member], outcomes: Mapping[str, Outcome]
) -> list[dict[Any, Any]]:
    """Write the table and the GeoPackage, and return the table's rows."""
    table = pd.DataFrame([_row(member, outcomes[member.folder]) for member in members])
    table = table.astype(dict.fromkeys((*PLAN_FIGURES, "firm_heat_kwh"), float))
    table["network_share"] = table["network_heat_kwh"] / table["heat_demand_kwh"]
    table = table[list(MUNICIPALITIES.columns)]
    boundaries = [read_excerpt_boundary(folder / each.folder / EXCERPT).geometry for each in members]
    shapes = gpd.GeoSeries(pd.concat(boundaries, ignore_index=True))
    areas = gpd.GeoDataFrame(table, geometry=shapes.to_crs(config.crs or shapes.estimate_utm_crs()))
    planned = [member for member in members if outcomes[member.folder].status == DONE]
    layers = []
    for schema, style in _JOINED:
        parts = [
            read_layer(folder / each.folder / Output.PLAN, schema).to_crs(areas.crs).assign(municipality=each.name)
            for each in planned
        ]
        if parts:
            layers.append(Layer(schema.plus(municipality=TEXT), pd.concat(parts), style))
    layers.append(Layer(MUNICIPALITIES, areas, studies.MUNICIPALITIES))
    views = [View(layer.schema, layer.style, visible=layer.schema.name != "cells") for layer in layers]
    project = Project(config.title or "Heat plans of the region", areas.crs, tuple(areas.total_bounds), views)
    with writing_with_options(folder, FileSet([BATCH_GEOPACKAGE, BATCH_TABLE])) as temp_paths:
        write_csv(temp_paths[BATCH_TABLE], table)
        write_geopackage(temp_paths[BATCH_GEOPACKAGE], layers, project)
    return empty_as_none(table).to_dict("records")


def _row(member: Member, outcome: Outcome) -> dict[str, Any]:
    return {
        "name": member.name,
        "osm_id": member.osm_id,
        "status": outcome.summary.get("status", outcome.status),
        **{key: outcome.summary.get(key) for key in PLAN_FIGURES},
        "reason": outcome.reason,
        "warnings": " ".join(outcome.summary.get("warnings", [])),
        "folder": member.folder,
        "verdict": outcome.summary.get("verdict", {}).get("case"),
        "firm_heat_kwh": firm_heat_kwh(outcome.summary),
    }
