"""What several stages read and write alike."""

from collections.abc import Sequence
from pathlib import Path

import geopandas as gpd

from gisdata.formats.geopackage import Layer, read_layer, write_geopackage
from gisdata.schemas import project as schemas
from gisdata.styles.project import Project
from workflows.project_files import Output
from workflows.running.task import Task
from workflows.stages.census import census_credit


def write_layers(task: Task, output: Output, layers: Sequence[Layer], project: Project | None = None) -> None:
    """Write one of the stage's GeoPackages, with the credit that the project's data calls for."""
    credit = census_credit(task.folder) if output == Output.PLAN else {}
    write_geopackage(task.temp_paths[output], layers, project, from_osm=task.config.uses_osm(), **credit)


def placed_buildings(folder: Path) -> gpd.GeoDataFrame:
    """Return the buildings with their demand, their edge and their cell."""
    return (
        read_layer(folder / Output.DEMAND, schemas.DEMAND)
        .merge(read_layer(folder / Output.STREETS, schemas.BUILDING_EDGES), on="building_id")
        .merge(read_layer(folder / Output.RASTER, schemas.BUILDING_CELLS), on="building_id")
    )


def planned_buildings(folder: Path) -> gpd.GeoDataFrame:
    """Return the placed buildings with their `network_status`, and the `connection` with which they were planned."""
    return as_planned(placed_buildings(folder), folder)


def as_planned(placed: gpd.GeoDataFrame, folder: Path) -> gpd.GeoDataFrame:
    """Give buildings their `network_status` and their `connection` in the plan."""
    planned = read_layer(folder / Output.OPTIMISE, schemas.CONNECTIONS).set_index("building_id")
    planned = planned.reindex(placed["building_id"]).set_axis(placed.index)
    connection = planned["connection"].fillna(placed["connection"])
    return placed.assign(connection=connection, network_status=planned["network_status"])
