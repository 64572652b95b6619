"""The stage `raster`."""

from gisdata.formats.files import write_text
from gisdata.formats.geopackage import Layer, read_layer
from gisdata.formats.geotiff import write_geotiff
from gisdata.schemas import project as schemas
from gisdata.styles import catalogue
from gisdata.styles.qml import raster_qml
from pipeline.cells.grid import demand_cells
from pipeline.checks import require_equal
from workflows.outputs.wording import count
from workflows.project_files import Output
from workflows.running.task import Done, Task
from workflows.stages.layers import write_layers


def run(task: Task) -> Done:
    """Sum the demand by cell, as a layer and as a GeoTIFF."""
    size_m = task.config.raster.cell_size_m
    buildings = read_layer(task.path(Output.DEMAND), schemas.DEMAND)
    west, south, east, north = buildings.total_bounds // size_m
    task.config.limits.require_cells((east - west + 1) * (north - south + 1), f"A raster of {size_m:g} m")
    cells, building_cells = demand_cells(buildings, cell_size_m=size_m)
    require_equal("the heat in the cells", cells["heat_demand_kwh"].sum(), buildings["heat_demand_kwh"].sum())
    layers = [Layer(schemas.CELLS, cells, catalogue.HEAT_DENSITY), Layer(schemas.BUILDING_CELLS, building_cells)]
    write_layers(task, Output.RASTER, layers)
    density = "heat_density_mwh_per_ha"
    tif = task.temp_paths[Output.HEAT_DEMAND]
    bands = {density: cells[density]}
    write_geotiff(tif, cells, bands, cell_size_m=size_m, unit="MWh/(ha a)", from_osm=task.config.uses_osm())
    write_text(task.temp_paths[Output.HEAT_DEMAND_STYLE], raster_qml(catalogue.HEAT_DENSITY))
    return Done(f"{count(len(cells), 'cell')} of {size_m:g} m, with up to {cells[density].max():,.0f} MWh/ha")
