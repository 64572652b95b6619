"""The layers of the report's maps: that of the town with its views, and the small one of each network."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisdata.formats.geopackage import read_layer
from gisdata.names import HEAT_STORAGE, KEPT, MARGINAL, NETWORK, NO_OUTLOOK, PLANNED
from gisdata.report.drawing import Sheet
from gisdata.schemas.studies import GRADED_BLOCKS, GRADED_STREETS
from gisdata.styles import catalogue, outlook, studies
from gisdata.styles.project import Bounds
from gisdata.styles.symbols import Symbol, single
from pipeline.results.plant_sites import mapped_sites
from workflows.config.schema import Config
from workflows.outputs.presentation import builds_on_existing, pipe_style
from workflows.outputs.report_layers import Layers

_PIPE_FIELDS = ("dn", "length_m", "capacity_kw", "buildings_behind", "investment_eur", "network_id")
_ROUTES = replace(outlook.ROUTES, column="route")
_AREAS = replace(
    outlook.NETWORKS, classes=(*outlook.NETWORKS.classes, replace(outlook.NEAREST_NETWORK.classes[0], value=NO_OUTLOOK))
)
# A small map's width over its height, its room around the network, and its least width.
_SHAPE, _ROOM, _LEAST_WIDTH_M = 4 / 3, 1.12, 400
# It has about this many dots across. Wider than the other, it would show the town's other buildings as dust.
_DOTS, _MOST_BUILT_WIDTH_M = 800, 2500
_MOST_NAMED_EXTENSIONS = 4
_OTHER_BUILDINGS = single("", Symbol("#d9d6d0"))
_CUSTOMERS = single("", Symbol(catalogue.known_colour(NETWORK)))


def raised_cells(cells: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Return the cells with a raised potential for savings."""
    return cells[cells["raised_saving_potential"].isin([True])]


def town_sheets(config: Config, layers: Layers) -> list[Sheet]:
    """Return the background and the views. The first view is the plan with its outlook."""
    buildings, streets, pipes = (layers[name] for name in ("buildings", "streets", "pipes"))
    heated = buildings[buildings["heat_demand_kwh"] > 0]
    by_place = heated.assign(place=heated["air_heat_pump_fits"].map({True: "has_place", False: "no_place"}))
    unbuilt = streets[streets["network_id"].notna() & ~streets["has_pipe"]]
    pipe_view = "statuses" if builds_on_existing(pipes) else "sizes"
    plants = _plant_sheet(layers)
    return [
        Sheet("land", layers["land_use"], catalogue.LAND_USE),
        Sheet("border", layers["area"] if config.area.is_chosen() else layers["area"][:0], catalogue.AREA),
        Sheet("areas", _graded_areas(layers), _AREAS, "plan", in_legend=False),
        Sheet("review", layers["review_areas"], outlook.REVIEW_AREAS, "plan", in_legend=False),
        Sheet("streets", streets, catalogue.STREETS),
        _building_sheet(buildings),
        Sheet("unbuilt", _routed(unbuilt), _ROUTES, "plan", ("length_m", "line_density_kwh_per_m", "network_id")),
        Sheet("pipes", _routed(pipes), _ROUTES, "plan", (*_PIPE_FIELDS, "route")),
        plants,
        Sheet(pipe_view, pipes, pipe_style(pipes), pipe_view, _PIPE_FIELDS),
        replace(plants, view=pipe_view),
        Sheet("density", streets, catalogue.LINE_DENSITY, "density", ("length_m", "line_density_kwh_per_m")),
        Sheet("outdoor", by_place, replace(catalogue.OUTDOOR_PLACES, column="place"), "outdoor"),
        Sheet("savings", layers["cells"], catalogue.SAVINGS, "savings"),
        Sheet("raised", raised_cells(layers["cells"]), catalogue.RAISED_AREAS, "savings"),
    ]


def graded_sheets(path: Path) -> list[Sheet]:
    """Return the view of the scenarios' grades."""
    blocks, streets = (read_layer(path, each) for each in (GRADED_BLOCKS, GRADED_STREETS))
    return [
        Sheet("blocks", blocks, studies.BLOCKS, "grades"),
        Sheet("grades", streets, studies.STREETS, "grades", ("grade", "scenario_share", "length_m")),
    ]


def name_points(networks: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Return a point on the upper edge of each network's area, above which its name does not hide it."""
    drawn = networks[networks.geometry.notna() & ~networks.geometry.is_empty]
    west, _, east, north = drawn.bounds.to_numpy().T
    lines = shapely.shortest_line(drawn.geometry.to_numpy(), shapely.points((west + east) / 2, north))
    return gpd.GeoDataFrame(drawn[["name"]], geometry=shapely.get_point(lines, 0), crs=networks.crs)


def part_points(layers: Layers, names: Sequence[str]) -> gpd.GeoDataFrame:
    """Return a point with the `name` in each of these supply areas, in their order, and in the largest extensions."""
    supply_areas, review_areas = layers["supply_areas"], layers["review_areas"]
    named = supply_areas.iloc[pd.Index(supply_areas["name"]).get_indexer(pd.Index(names))]
    extensions = review_areas.dropna(subset="extends").head(_MOST_NAMED_EXTENSIONS)
    parts: gpd.GeoDataFrame = pd.concat([named, extensions], ignore_index=True)
    parts = parts[parts.area > 0]
    return parts.set_geometry(parts.representative_point())


def network_map(
    area: gpd.GeoDataFrame,
    routes: gpd.GeoDataFrame,
    customers: gpd.GeoDataFrame,
    sites: gpd.GeoDataFrame,
    layers: Layers,
) -> tuple[Bounds, list[Sheet]]:
    """Return the extent and the sheets of one network's map. Its `routes` include what could join it."""
    extent = _framed(np.concatenate([each.geometry.to_numpy() for each in (area, sites)]))
    width_m = extent[2] - extent[0]
    parts = layers["supply_areas"][layers["supply_areas"]["network_id"].isin(area["network_id"])]
    others = layers["buildings"] if width_m <= _MOST_BUILT_WIDTH_M else layers["buildings"][:0]
    sheets = [
        Sheet("land", layers["land_use"], catalogue.LAND_USE),
        Sheet("areas", area if parts.empty else parts, _AREAS),
        Sheet("streets", layers["streets"], catalogue.STREETS),
        Sheet("others", others, _OTHER_BUILDINGS),
        Sheet("customers", customers, _CUSTOMERS),
        Sheet("pipes", _routed(routes), _ROUTES),
        Sheet("plants", sites, catalogue.PLANTS),
    ]
    return extent, [_cut(sheet, extent, width_m / _DOTS) for sheet in sheets]


def _graded_areas(layers: Layers) -> gpd.GeoDataFrame:
    """A firm network can have marginal supply areas, so each shows its own outlook."""
    networks = layers["networks"]
    return layers["supply_areas"] if len(layers["supply_areas"]) else networks[networks["outlook"] == NO_OUTLOOK]


def _routed(lines: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    return lines.assign(route=lines["outlook"].mask(lines["existing"] & lines["outlook"].isin(PLANNED), KEPT))


def _building_sheet(buildings: gpd.GeoDataFrame) -> Sheet:
    """The class of a marginal network's buildings gets a value of its own, and so its own words in the legend."""
    style, paler = outlook.buildings_by_plan(buildings["supply"]), f"{NETWORK}_{MARGINAL}"
    classes = tuple(replace(each, value=paler) if each.value == MARGINAL else each for each in style.classes)
    shown = buildings.assign(shown=buildings["supply"].mask(buildings["outlook"].isin([MARGINAL]), paler))
    return Sheet("buildings", shown, replace(style, classes=classes, column="shown"), "plan")


def _plant_sheet(layers: Layers) -> Sheet:
    plants = layers["plants"]
    sizes = plants.pivot(index="node_id", columns="technology", values="capacity_kw").add_prefix("kW ")
    sizes = sizes.drop(columns=f"kW {HEAT_STORAGE}", errors="ignore")
    sites = mapped_sites(plants, layers["site_sources"]).join(sizes, on="node_id")
    sites[["existing_kw", "storage_kwh"]] = sites[["existing_kw", "storage_kwh"]].replace(0, float("nan"))
    fields = ("site_kind", "heat_kwh", *sizes.columns, "existing_kw", "storage_kwh")
    return Sheet("plants", sites, catalogue.OPEN_SITES, "plan", fields)


def _framed(shapes: np.ndarray) -> Bounds:
    west, south, east, north = shapely.total_bounds(shapes)
    width_m = max(_ROOM * (east - west), _ROOM * _SHAPE * (north - south), _LEAST_WIDTH_M)
    x, y = (west + east) / 2, (south + north) / 2
    return x - width_m / 2, y - width_m / _SHAPE / 2, x + width_m / 2, y + width_m / _SHAPE / 2


def _cut(sheet: Sheet, extent: Bounds, dot_m: float) -> Sheet:
    """Keep what shows within the extent, and only in such detail as shows."""
    shapes = sheet.features.geometry.to_numpy()
    west, south, east, north = shapely.bounds(shapes).T
    (near,) = np.nonzero((west < extent[2]) & (south < extent[3]) & (east > extent[0]) & (north > extent[1]))
    cut = shapely.simplify(shapely.clip_by_rect(shapes[near], *extent), dot_m, preserve_topology=False)
    shows = ~shapely.is_empty(cut)
    column = sheet.style.column
    table = {column: sheet.features[column].array[near[shows]]} if column else None
    return replace(sheet, features=gpd.GeoDataFrame(table, geometry=cut[shows], crs=sheet.features.crs))
