"""Write styles in QGIS's XML."""

from xml.etree.ElementTree import Element, SubElement, tostring

from gisdata.styles.symbols import Label, Style, Symbol

# The oldest QGIS that the files are tested with. Later ones read them too.
QGIS_VERSION = "3.22.0"
_FROM_EXPRESSIONS = 4
_AROUND_POINT, _ALONG_LINE, _WITHIN_AREA = 0, 3, 4


def element(parent: Element, tag: str, text: str | None = None, /, **attributes: object) -> Element:
    """Append an element, with its attributes as text."""
    child = SubElement(parent, tag, {key: str(value) for key, value in attributes.items()})
    child.text = text
    return child


def document(root: Element) -> str:
    """Return the text of a style or project file."""
    return "<!DOCTYPE qgis>\n" + tostring(root, encoding="unicode")


def vector_qml(style: Style, geometry: str) -> str:
    """Return a vector layer's style file."""
    root = Element("qgis", version=QGIS_VERSION)
    add_style(root, style, geometry)
    return document(root)


def raster_qml(style: Style) -> str:
    """Return the style file of a one-band raster, with zero left clear."""
    root = Element("qgis", version=QGIS_VERSION)
    renderer = element(element(root, "pipe"), "rasterrenderer", type="singlebandpseudocolor", band=1, opacity=1)
    ramp = element(element(renderer, "rastershader"), "colorrampshader", colorRampType="DISCRETE")
    element(ramp, "item", value=0, color="#ffffff", alpha=0, label="none")
    for each in style.classes:
        element(ramp, "item", value=each.upper, color=each.symbol.colour, alpha=255, label=each.label)
    return document(root)


def add_style(layer: Element, style: Style, geometry: str) -> None:
    """Give a layer's element its renderer and labels."""
    if style.column is None:
        renderer = element(layer, "renderer-v2", type="singleSymbol")
    elif style.classes and style.classes[0].lower is not None:
        renderer = element(layer, "renderer-v2", type="graduatedSymbol", attr=style.column)
        ranges = element(renderer, "ranges")
        for number, each in enumerate(style.classes):
            element(ranges, "range", symbol=number, lower=each.lower, upper=each.upper, label=each.label, render="true")
    else:
        renderer = element(layer, "renderer-v2", type="categorizedSymbol", attr=style.column)
        categories = element(renderer, "categories")
        for number, each in enumerate(style.classes):
            element(categories, "category", symbol=number, value=each.value, label=each.label, render="true")
    symbols = element(renderer, "symbols")
    for number, each in enumerate(style.classes):
        _add_symbol(symbols, number, each.symbol, geometry)
    layer.set("labelsEnabled", str(int(style.label is not None)))
    if style.label:
        _add_label(layer, style.label, geometry)
    if style.during:
        # A frame of the slider shows whatever touches it, so a feature keeps clear of the turn of the year.
        start = f"make_datetime({style.during[0]}, 1, 3, 0, 0, 0)"
        end = f"make_datetime({style.during[1]} - 1, 12, 29, 0, 0, 0)"
        element(layer, "temporal", enabled=1, mode=_FROM_EXPRESSIONS, startExpression=start, endExpression=end)


def _rgba(colour: str | None) -> str:
    return ",".join(map(str, (*bytes.fromhex(colour[1:]), 255) if colour else (0, 0, 0, 0)))


def _add_symbol(symbols: Element, number: int, symbol: Symbol, geometry: str) -> None:
    stroke = "dash" if symbol.dashed else "solid"
    body: dict[str, object] = {
        "color": _rgba(symbol.colour),
        "outline_color": _rgba(symbol.outline),
        "outline_style": "no" if symbol.outline is None else stroke,
        "outline_width": symbol.outline_mm,
    }
    if "Polygon" in geometry:
        kind = "Fill"
        options = body | {"style": "solid" if symbol.colour else "no"}
    elif "Line" in geometry:
        kind = "Line"
        options = {"line_color": _rgba(symbol.colour), "line_width": symbol.size_mm}
        options |= {"line_style": stroke, "capstyle": "flat" if symbol.dashed else "round", "joinstyle": "round"}
    else:
        kind = "Marker"
        options = body | {"name": "square", "size": symbol.size_mm}
    holder = element(symbols, "symbol", name=number, type=kind.lower(), alpha=1)
    layer = element(holder, "layer", **{"class": f"Simple{kind}", "enabled": 1})
    option_map = element(layer, "Option", type="Map")
    for name, value in options.items():
        element(option_map, "Option", name=name, value=value, type="QString")


def _add_label(layer: Element, label: Label, geometry: str) -> None:
    off_line = _WITHIN_AREA if "Polygon" in geometry else _AROUND_POINT
    settings = element(element(layer, "labeling", type="simple"), "settings")
    text = element(
        settings,
        "text-style",
        fieldName=label.expression,
        isExpression=1,
        fontFamily="Arial",
        fontSize=label.size_pt,
        fontWeight=75 if label.bold else 50,
        textColor=_rgba(label.colour),
        textOpacity=1,
    )
    element(text, "text-buffer", bufferDraw=1, bufferSize=0.8, bufferColor=_rgba("#ffffff"), bufferOpacity=0.9)
    element(
        settings,
        "placement",
        placement=_ALONG_LINE if label.along_line else off_line,
        placementFlags=10,
        dist=1 if label.along_line else 2,
        distUnits="MM",
        priority=8 if label.bold else 4,
    )
    by_scale = int(label.along_line)
    element(settings, "rendering", drawLabels=1, scaleVisibility=by_scale, scaleMin=1, scaleMax=6000, mergeLines=1)
