"""What each map of the Word report shows."""

from collections.abc import Sequence
from dataclasses import replace

from gisdata.figures.document import Map
from gisdata.geometry import M2_PER_HA
from gisdata.report.drawing import Sheet
from gisdata.report.networks import Network
from gisdata.report.page import Report
from gisdata.schemas.project import POTENTIAL_COLUMNS
from gisdata.styles import catalogue, other_grids, outlook, pathway
from gisdata.styles.symbols import Label
from gisdata.word.maps import label_layer, map_layer, with_prefix
from gisdata.word.words import DocumentWords
from workflows.config.schema import Config
from workflows.outputs.report_maps import Layers
from workflows.word.inventory import blocks_today, streets_today

# The views of the page's map that are printed as they are.
_PAGE_VIEWS = ("plan", "statuses", "outdoor", "savings", "grades")
_MOST_PLACES = 15
_NETWORK_NAMES = replace(outlook.NETWORKS, label=Label("name", 9, catalogue.INK, bold=True))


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
    places = places[~places["name"].isin(networks["name"])]
    numbered = [f"{each.row['network_id']} {each.row['name']}" for each in report.networks]
    source_names = map(t.site_name, sources["name"].fillna(""), sources["kind"])
    place_labels = label_layer(places, places["name"], catalogue.PLACES)
    own_labels = {
        "areas": [label_layer(networks, [numbered[row] for row in networks.index], _NETWORK_NAMES)],
        "sources": [label_layer(sources, source_names, catalogue.HEAT_SOURCES)],
    }
    maps = {}
    for view in dict.fromkeys(sheet.view for sheet in sheets if sheet.view and len(sheet.features)):
        shown = [map_layer(sheet, t) for sheet in _fills_first(sheets, view)]
        maps[view] = Map(report.extent, [*shown, place_labels, *own_labels.get(view, [])])
    for view in maps.keys() & {"plan", "areas"}:
        maps[view] = replace(maps[view], heights=(0.62, 0.85), has_legend_beside=False)
    return maps | {f"map-{each.row['network_id']}": _small_map(each, t) for each in report.networks}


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
        Sheet("heat_sources", layers["heat_sources"], catalogue.HEAT_SOURCES, "sources"),
    ]


def _supply_areas(sheets: Sequence[Sheet]) -> list[Sheet]:
    """Return the plan without its buildings."""
    own = [sheet for sheet in sheets if sheet.view == "plan" and sheet.name != "buildings"]
    return [replace(sheet, view="areas", in_legend=True) for sheet in own]


def _grids(layers: Layers, target_year: int) -> list[Sheet]:
    blocks = layers["block_grids"][layers["block_grids"]["year"] == target_year]
    on_gas = blocks[blocks["gas_mwh_per_ha"] > 0]
    return [
        Sheet("added_power", blocks, other_grids.ADDED_POWER, "added_power"),
        Sheet("gas_sold", on_gas, other_grids.GAS_SOLD, "gas_sold"),
    ]


def _small_map(network: Network, t: DocumentWords) -> Map:
    """Of its sheets, only the pipes and the plants need a legend."""
    layers = [
        map_layer(replace(sheet, view="small"), t) if sheet.name in ("pipes", "plants") else map_layer(sheet, t)
        for sheet in network.sheets
    ]
    return Map(network.extent, layers, heights=(0.5, 0.68), has_legend_beside=False)
