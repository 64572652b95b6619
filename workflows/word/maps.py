"""What each map of the Word report shows."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import geopandas as gpd
import pandas as pd

from gisdata.figures.document import Map
from gisdata.figures.printed_map import MapLayer
from gisdata.geometry import M2_PER_HA
from gisdata.report.drawing import Sheet
from gisdata.report.page import Report
from gisdata.schemas.project import POTENTIAL_COLUMNS
from gisdata.styles import catalogue, outlook
from gisdata.word.maps import labelled, map_layer, sheets_of_view
from gisdata.word.words import DocumentWords
from workflows.config.schema import Config

Layers = Mapping[str, gpd.GeoDataFrame]

_PAGE_VIEWS = ("plan", "outdoor", "savings", "grades")
_MOST_PLACES = 15
_TALL = (0.62, 0.95)
_TODAY = "present_heat_demand_kwh"


def document_maps(report: Report, layers: Layers, config: Config) -> dict[str, Map]:
    """Return the maps by the names that the outline has for them. One with nothing to show is left out."""
    t = DocumentWords(report.language)
    hectares = config.raster.cell_size_m**2 / M2_PER_HA
    sheets = [
        *(sheet for sheet in report.sheets if sheet.view in ("", *_PAGE_VIEWS)),
        *_inventory(layers, hectares),
        *_potentials(layers, hectares),
        *_supply_areas(layers),
    ]
    places = report.places.head(_MOST_PLACES)
    place_names = labelled(MapLayer(places, catalogue.PLACES), places["name"].tolist())
    maps = {}
    for view in dict.fromkeys(sheet.view for sheet in sheets if sheet.view and len(sheet.features)):
        shown = _fills_first(sheets_of_view(sheets, view))
        maps[view] = Map(report.extent, [*(map_layer(sheet, t) for sheet in shown), place_names])
    maps["plan"] = maps["cover"] = replace(maps["plan"], heights=_TALL, has_legend_beside=False)
    return maps


def _fills_first(sheets: Sequence[Sheet]) -> list[Sheet]:
    """Put cells and areas below the streets, by which a reader finds a place."""
    return sorted(sheets, key=lambda sheet: not sheet.features.geom_type.head(1).str.endswith("Polygon").all())


def _inventory(layers: Layers, hectares: float) -> list[Sheet]:
    buildings, cells, streets = (layers[name] for name in ("buildings", "cells", "streets"))
    cells = cells[cells[_TODAY] > 0]
    cells = cells.assign(heat_density_mwh_per_ha=cells[_TODAY] / 1000 / hectares)
    street_kwh = streets["edge_id"].map(buildings.groupby("edge_id")[_TODAY].sum()).fillna(0)
    streets = streets.assign(line_density_kwh_per_m=street_kwh / streets["length_m"])
    uses = cells.assign(use="use_" + cells["cell_id"].map(_prevailing(buildings, "use")))
    by_use = catalogue.by_name("", "use", buildings["use"].dropna())
    by_use = replace(by_use, classes=tuple(replace(each, value=f"use_{each.value}") for each in by_use.classes))
    ages = cells.assign(age=cells["cell_id"].map(_prevailing(buildings, "age_class"))).dropna(subset="age")
    return [
        Sheet("heat_density", cells, catalogue.HEAT_DENSITY, "heat_density"),
        Sheet("density", streets, catalogue.LINE_DENSITY, "line_density"),
        Sheet("uses", uses, by_use, "uses"),
        Sheet("ages", ages, catalogue.by_name("", "age", ages["age"]), "ages"),
    ]


def _prevailing(buildings: pd.DataFrame, column: str) -> "pd.Series[str]":
    """Return, by cell, the value of a column that has the most heat."""
    kwh = buildings.groupby(["cell_id", column], as_index=False)[[_TODAY]].sum()
    return kwh.sort_values(_TODAY).groupby("cell_id")[column].last()


def _potentials(layers: Layers, hectares: float) -> list[Sheet]:
    def potential(name: str) -> Sheet:
        cells = layers["potentials"]
        cells = cells.assign(density=cells[POTENTIAL_COLUMNS[name, "reduced"]] / 1000 / hectares)
        style = replace(catalogue.potential(name, "reduced"), column="density")
        return Sheet("potential", cells[cells["density"] > 0], style, name)

    return [
        potential("boreholes"),
        Sheet("excluded", layers["excluded"], catalogue.EXCLUDED, "sources"),
        Sheet("heat_sources", layers["heat_sources"], catalogue.HEAT_SOURCES, "sources"),
        potential("solar_heat"),
    ]


def _supply_areas(layers: Layers) -> list[Sheet]:
    return [
        Sheet("review_areas", layers["review_areas"], outlook.REVIEW_AREAS, "areas"),
        Sheet("areas", layers["networks"], outlook.NETWORKS, "areas"),
    ]
