"""Read what several stages have found out about the buildings."""

import geopandas as gpd

from gisdata import schemas
from gisdata.geopackage import read_layer
from workflows.stages.table import Output
from workflows.stages.task import Task


def placed_buildings(task: Task) -> gpd.GeoDataFrame:
    """Return the buildings with their demand, their edge and their cell."""
    return (
        read_layer(task.path(Output.DEMAND), schemas.DEMAND)
        .merge(read_layer(task.path(Output.STREETS), schemas.BUILDING_EDGES), on="building_id")
        .merge(read_layer(task.path(Output.RASTER), schemas.BUILDING_CELLS), on="building_id")
    )
