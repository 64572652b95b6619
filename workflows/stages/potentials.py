"""The stage `potentials`."""

from gisdata.formats.files import write_text
from gisdata.formats.geopackage import Layer
from gisdata.formats.geotiff import write_geotiff
from gisdata.geometry import M2_PER_HA
from gisdata.names import LEVELS, POTENTIALS
from gisdata.schemas import project as schemas
from gisdata.styles import catalogue
from gisdata.styles.project import Project, View
from gisdata.styles.qml import raster_qml
from pipeline.potentials.cells import cell_limits, potential_totals
from workflows.inputs.potentials import building_potentials, find_potentials
from workflows.outputs.wording import count, energy
from workflows.project_files import Output, potential_file
from workflows.running.task import Done, Task
from workflows.stages.layers import write_layers


def run(task: Task) -> Done:
    """Write each cell's potentials and each building's, and each potential as a GeoTIFF with a band per level."""
    potentials = find_potentials(task.folder, task.config)
    cells = potentials.cells
    size_m = task.config.raster.cell_size_m
    hectares = size_m**2 / M2_PER_HA
    views = []
    for name in POTENTIALS:
        unit, per_unit = ("m2/ha", hectares) if name == "roof" else ("MWh/(ha a)", 1000 * hectares)
        bands = {level: cells[schemas.POTENTIAL_COLUMNS[name, level]] / per_unit for level in LEVELS[::-1]}
        tif, qml = (task.temp_paths[potential_file(name, suffix)] for suffix in ("tif", "qml"))
        write_geotiff(tif, cells, bands, cell_size_m=size_m, unit=unit, from_osm=task.config.uses_osm())
        write_text(qml, raster_qml(catalogue.potential(name, "reduced")))
        for level in LEVELS[::-1]:
            style = catalogue.potential(name, level, schemas.POTENTIAL_COLUMNS[name, level], per_unit)
            is_shown = level == "reduced" and name in ("pv", "forest")
            views.append(View(schemas.POTENTIAL_CELLS, style, is_shown, f"{level.capitalize()} potentials"))
    layers = [
        Layer(schemas.HEAT_SOURCES, potentials.sources, catalogue.HEAT_SOURCES),
        Layer(schemas.ZONES, potentials.landscape.excluded, catalogue.EXCLUDED),
        Layer(schemas.POTENTIAL_CELLS, cells, next(view.style for view in views if view.visible)),
        Layer(schemas.POTENTIAL_TOTALS, potential_totals(cells)),
        Layer(schemas.BUILDING_POTENTIALS, building_potentials(potentials, task.config)),
    ]
    on_top = [View(layer.schema, layer.style, visible=True) for layer in layers[:2]]
    views = [*on_top, *views, View(schemas.POTENTIAL_TOTALS)]
    write_layers(task, Output.POTENTIALS, layers, Project("Potentials", cells.crs, tuple(cells.total_bounds), views))
    limits = cell_limits(cells).sum()
    sums = {"PV": cells["pv_reduced_kwh"].sum(), "ground heat": limits["ground_heat_kwh"]}
    sums |= {"biomass": limits["biomass_kwh"], "wind": cells["wind_reduced_kwh"].sum()}
    found = [f"{energy(kwh)} of {name}" for name, kwh in sums.items()]
    return Done(", ".join([*found, count(len(potentials.sources), "heat source")]), potentials.warnings)
