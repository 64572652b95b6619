"""What each map of the Word report shows."""

from collections.abc import Sequence
from dataclasses import replace

from gisdata.figures.document import Map
from gisdata.figures.printed_map import MapLayer
from gisdata.geometry import M2_PER_HA
from gisdata.report.drawing import Sheet
from gisdata.report.networks import Network
from gisdata.report.page import Report
from gisdata.schemas.project import POTENTIAL_COLUMNS
from gisdata.styles import catalogue, other_grids, outlook, pathway
from gisdata.styles.project import Bounds
from gisdata.styles.symbols import Label, single
from gisdata.word.maps import label_layer, map_layer, with_prefix
from gisdata.word.words import DocumentWords
from workflows.config.schema import Config
from workflows.outputs.report_layers import Layers
from workflows.word.inventory import blocks_today, streets_today

# The views of the page's map that are printed as they are.
_PAGE_VIEWS = ("plan", "statuses", "outdoor", "savings", "grades")
_MOST_PLACES = 15
# A town's height over its width.
_WIDE = 0.72
# Gas for less of the heat would leave its map nearly empty.
_LEAST_GAS_SHARE = 0.01
_SOURCES = replace(
    catalogue.HEAT_SOURCES,
    classes=tuple(replace(each, symbol=replace(each.symbol, size_mm=5)) for each in catalogue.HEAT_SOURCES.classes),
)
_NETWORK_NAMES = replace(outlook.NETWORKS, label=Label("name", 9, catalogue.INK, bold=True))
_PART_NAMES = replace(outlook.NETWORKS, label=Label("name", 7, catalogue.INK, bold=True))


def document_maps(report: Report, layers: Layers, config: Config) -> dict[str, Map]:
    """Return the maps by the names that the outline has for them. One with nothing to show is left out."""
    t = DocumentWords(report.language)
    sheets = [
        *(sheet for sheet in report.sheets if sheet.view in ("", *_PAGE_VIEWS)),
        *_inventory(layers, config),
        *_potentials(layers, config.raster.cell_size_m**2 / M2_PER_HA),
        *_supply_areas(report.sheets),
        *_grids(layers, config.policy.target_year),
    ]
    places, networks, sources = report.places.head(_MOST_PLACES), report.network_names, layers["heat_sources"]
    numbered = [f"{each.row['network_id']} {each.row['name']}" for each in report.networks]
    named = zip(sources["name"].fillna(""), sources["kind"], strict=True)
    source_names = [t.site_name(name, kind) if name else t.name(kind) for name, kind in named]
    place_labels = label_layer(places, places["name"], catalogue.PLACES)
    area_names = " / ".join([*networks["name"], *report.part_names["name"]]).split(" / ")
    other_places = places[~places["name"].isin(area_names)]
    own_labels = {
        "areas": [
            label_layer(other_places, other_places["name"], catalogue.PLACES),
            label_layer(report.part_names, report.part_names["name"], _PART_NAMES),
            label_layer(networks, [numbered[row] for row in networks.index], _NETWORK_NAMES),
        ],
        "sources": [place_labels, label_layer(sources, source_names, catalogue.HEAT_SOURCES)],
    }
    maps = {}
    for view in dict.fromkeys(sheet.view for sheet in sheets if sheet.view and len(sheet.features)):
        shown = [map_layer(sheet, t) for sheet in _fills_first(sheets, view)]
        maps[view] = _town_map(view, report.extent, [*shown, *own_labels.get(view, [place_labels])])
    return maps | {f"map-{each.row['network_id']}": _small_map(each, t) for each in report.networks}


def _town_map(view: str, extent: Bounds, layers: Sequence[MapLayer]) -> Map:
    """The plan's own maps are large. Of the others two fit on a page, whatever the town's shape."""
    west, south, east, north = extent
    if view in ("plan", "areas"):
        return Map(extent, layers, heights=(0.62, 0.85), has_legend_beside=False)
    if north - south < _WIDE * (east - west):
        return Map(extent, layers, heights=(0.45, 0.56), has_legend_beside=False)
    return Map(extent, layers, heights=(_WIDE, 0.92), has_legend_beside=True)


def _fills_first(sheets: Sequence[Sheet], view: str) -> list[Sheet]:
    """Return a view on its background. Areas lie below the streets, by which a reader finds a place."""
    own = [sheet for sheet in sheets if sheet.view in ("", view)]
    return sorted(own, key=lambda sheet: not sheet.features.head(1).geom_type.isin(["Polygon", "MultiPolygon"]).all())


def _inventory(layers: Layers, config: Config) -> list[Sheet]:
    blocks = blocks_today(layers["buildings"], layers["streets"])
    by_use = with_prefix(catalogue.by_name("", "use", blocks["use"].dropna()), "use_")
    ages = config.demand.age_classes
    by_age = catalogue.by_age("age_class", sorted(ages, key=lambda name: ages[name].first_year))
    return [
        Sheet("heat_density", blocks, pathway.BLOCK_DENSITY, "heat_density"),
        Sheet("density", streets_today(layers["buildings"], layers["streets"]), catalogue.LINE_DENSITY, "line_density"),
        Sheet("uses", blocks.assign(use="use_" + blocks["use"]), by_use, "uses"),
        Sheet("ages", blocks.dropna(subset="age_class"), by_age, "ages"),
    ]


def _potentials(layers: Layers, hectares: float) -> list[Sheet]:
    def potential(name: str) -> Sheet:
        cells = layers["potentials"]
        cells = cells.assign(density=cells[POTENTIAL_COLUMNS[name, "reduced"]] / 1000 / hectares)
        style = replace(catalogue.potential(name, "reduced"), column="density")
        return Sheet("potential", cells[cells["density"] > 0], style, name)

    return [
        potential("boreholes"),
        potential("solar_heat"),
        Sheet("excluded", layers["excluded"], catalogue.EXCLUDED, "sources"),
        Sheet("heat_sources", layers["heat_sources"], _SOURCES, "sources"),
    ]


def _supply_areas(sheets: Sequence[Sheet]) -> list[Sheet]:
    """Return the plan without its buildings."""
    own = [sheet for sheet in sheets if sheet.view == "plan" and sheet.name != "buildings"]
    return [replace(sheet, view="areas", in_legend=True) for sheet in own]


def _grids(layers: Layers, target_year: int) -> list[Sheet]:
    blocks = layers["block_grids"][layers["block_grids"]["year"] == target_year]
    gas_kwh = blocks["gas_kwh"] + blocks["green_gas_kwh"]
    matters = gas_kwh.sum() >= _LEAST_GAS_SHARE * layers["buildings"]["heat_demand_kwh"].sum()
    on_gas = blocks[(gas_kwh > 0) & matters]
    return [
        Sheet("added_power", blocks, other_grids.ADDED_POWER, "added_power"),
        Sheet("gas_sold", on_gas, other_grids.GAS_SOLD, "gas_sold"),
    ]


def _small_map(network: Network, t: DocumentWords) -> Map:
    """Its legend is one line: the plants, and each kind of pipe in a word."""
    layers = []
    for sheet in network.sheets:
        if sheet.name == "pipes":
            for each in sheet.style.classes:
                lines = sheet.features[sheet.style.members(sheet.features, each)]
                layers.append(MapLayer(lines, single(t.name(f"short_{each.value}"), each.symbol), in_legend=True))
        else:
            layers.append(map_layer(replace(sheet, view="small", in_legend=sheet.name == "plants"), t))
    return Map(network.extent, layers, heights=(0.5, 0.68), has_legend_beside=False)
