"""A raster result as layers, a QGIS project and a map."""

import geopandas as gpd

from gisdata.figures.printed_map import MapLayer, Page
from gisdata.formats.geopackage import Layer
from gisdata.names import HEAT_GRID
from gisdata.schemas import raster as schemas
from gisdata.styles import catalogue
from gisdata.styles.project import Project, View
from model.raster.result import RasterResult
from pipeline.results.plan import town_extent
from pipeline.results.raster import cells_by_period, locate, supplied_cells
from workflows.outputs.wording import Summary, proved, raster_figures
from workflows.solve.raster.input import Gathered

# The layers that a map shows, from the top one down.
_ON_MAP = ("plants", "links", "gas_links", "cells")


def result_layers(given: Gathered, result: RasterResult) -> dict[str, Layer]:
    """Return all results by name."""
    cells = supplied_cells(given.problem.cells, result.cells, result.supply)
    by_period = cells_by_period(cells, result.supply)
    links = locate(result.links, cells, "from_cell", "to_cell")
    is_plant = result.units["is_plant"]
    cell_style = catalogue.by_name("Cells, by main supply", "main_supply", cells["main_supply"])
    period_style = catalogue.by_name("Cells, by period", "main_supply", by_period["main_supply"])
    layers = [
        Layer(schemas.RASTER_PLANTS, locate(result.units[is_plant], cells, "cell_id"), catalogue.RASTER_PLANTS),
        Layer(schemas.RASTER_LINKS, links[links["grid"] == HEAT_GRID], catalogue.HEAT_LINKS),
        Layer(schemas.GAS_LINKS, links[links["grid"] != HEAT_GRID], catalogue.GAS_LINKS),
        Layer(schemas.RASTER_RESULT_CELLS, cells, cell_style),
        Layer(schemas.CELLS_BY_PERIOD, by_period, period_style),
        Layer(schemas.RASTER_HEATERS, result.units[~is_plant]),
        Layer(schemas.RASTER_SUPPLY, result.supply),
        Layer(schemas.RASTER_FLOWS, result.link_flows),
        Layer(schemas.RASTER_POWER, result.power),
        Layer(schemas.PERIODS, given.problem.periods),
    ]
    return {layer.schema.name: layer for layer in layers}


def qgis_project(given: Gathered, layers: dict[str, Layer]) -> Project:
    """Return a project that shows the map, and offers each period, the shares and the tables."""
    views = [View(layers[name].schema, layers[name].style, visible=True) for name in _ON_MAP]
    for period in given.problem.periods["period"]:
        style = catalogue.by_name(period, "main_supply", layers["cells_by_period"].table["main_supply"])
        views.append(View(schemas.CELLS_BY_PERIOD, style, group="Main supply, by period", only=("period", period)))
    views += [View(schemas.RASTER_RESULT_CELLS, style, group="More maps") for style in catalogue.RASTER_SHARES]
    views += [View(layer.schema, group="Tables") for layer in layers.values() if layer.style is None]
    cells: gpd.GeoDataFrame = given.problem.cells
    return Project(f"Heat and power for {given.title}", cells.crs, tuple(cells.total_bounds), views)


def map_page(given: Gathered, layers: dict[str, Layer], summary: Summary) -> Page:
    """Show the heated cells by their main supply, with the links and plants."""
    heated = layers["cells"].table.query("heat_demand_kwh > 0")
    shown = [(heated if name == "cells" else layers[name].table, layers[name].style) for name in reversed(_ON_MAP)]
    mixes = {"Shares of all heat": summary["heat_kwh"], "Shares of all power": summary["power_kwh"]}
    return Page(
        title=given.title,
        extent=town_extent(heated, heated[heated["network_heat_kwh"] > 0]),
        layers=[MapLayer(table, style, in_legend=True) for table, style in shown if style and len(table)],
        demand=heated,
        figures=raster_figures(summary),
        mixes={title: mix for title, mix in mixes.items() if any(mix.values())},
        footnote=f"Cells of {summary['cell_size_m']:g} m. {proved(summary, 'result')}",
        from_osm=given.from_osm,
        noun="cell",
    )
