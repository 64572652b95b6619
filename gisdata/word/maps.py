"""Turn the sheets of the report's map into layers for paper, with legends in the report's language."""

from collections.abc import Iterable
from dataclasses import replace

import geopandas as gpd

from gisdata.figures.printed_map import MapLayer
from gisdata.report.drawing import Sheet
from gisdata.report.words import Words
from gisdata.styles.symbols import Style
from gisdata.word.runs import printable

_LONGEST_LABEL = 44


def map_layer(sheet: Sheet, t: Words) -> MapLayer:
    """Return a sheet as a layer. The background is not in the legend."""
    if not (sheet.view and sheet.in_legend):
        return MapLayer(sheet.features, sheet.style)
    title = t(f"legend_{sheet.name}")
    classes = tuple(replace(each, label=t.class_name(each) or title) for each in sheet.style.classes)
    return MapLayer(sheet.features, replace(sheet.style, title=title, classes=classes), in_legend=True)


def label_layer(points: gpd.GeoDataFrame, labels: Iterable[str], style: Style) -> MapLayer:
    """Return a layer of nothing but labels, in the lettering of a style."""
    texts = [text if len(text) <= _LONGEST_LABEL else f"{text[:_LONGEST_LABEL]}…" for text in map(printable, labels)]
    return MapLayer(points.assign(label=texts), replace(style, classes=()), labels="label")


def with_prefix(style: Style, prefix: str) -> Style:
    """Return a style for values that have a prefix, as the keys of their words do."""
    return replace(style, classes=tuple(replace(each, value=f"{prefix}{each.value}") for each in style.classes))
