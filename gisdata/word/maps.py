"""Turn the sheets of the report's map into maps for paper, with legends in the report's language."""

from collections.abc import Sequence
from dataclasses import replace

import geopandas as gpd

from gisdata.figures.printed_map import MapLayer
from gisdata.report.drawing import Sheet
from gisdata.report.words import Words
from gisdata.styles.symbols import Class
from gisdata.word.runs import printable


def sheets_of_view(sheets: Sequence[Sheet], view: str) -> list[Sheet]:
    """Return the background and the sheets of one view."""
    return [sheet for sheet in sheets if sheet.view in ("", view)]


def map_layer(sheet: Sheet, t: Words) -> MapLayer:
    """Return a sheet as a layer. The background is not in the legend."""
    if not sheet.view:
        return MapLayer(sheet.features, sheet.style)
    title = t(f"legend_{sheet.name}")
    classes = tuple(replace(each, label=_label(each, t) or title) for each in sheet.style.classes)
    return MapLayer(sheet.features, replace(sheet.style, title=title, classes=classes), in_legend=True)


def _label(each: Class, t: Words) -> str:
    if each.value:
        return t.name(each.value)
    if each.lower is None:
        return ""
    if each.upper > 1e9:
        return t("over", number=t.number(each.lower, None))
    return t("up_to", number=t.number(each.upper, None))


def labelled(layer: MapLayer, labels: Sequence[str]) -> MapLayer:
    """Return only the labels of a layer, each at a point of its feature."""
    features = gpd.GeoDataFrame(
        {"label": list(map(printable, labels))}, geometry=layer.features.representative_point().array
    )
    return MapLayer(features, replace(layer.style, classes=()), labels="label")
