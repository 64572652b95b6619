"""Draw a chart that `gisdata/report/charts.html` has laid out, so that its figures are worked out only there."""

import re
from io import BytesIO

from lxml.html import HtmlElement

from gisdata.figures.document import COOL, WARM, Bar, Plot, write_bars, write_plot
from gisdata.word.runs import text_of


def is_chart(element: HtmlElement) -> bool:
    """Tell whether `draw_chart` can draw an element."""
    return "bars" in element.classes or "plot" in element.classes


def draw_chart(file: BytesIO, width_inches: float, chart: HtmlElement) -> str:
    """Write a chart as a PNG, and return in words what it shows."""
    if "plot" in chart.classes:
        plot = plot_of(chart)
        write_plot(file, width_inches, plot)
        return "; ".join(filter(None, (plot.y_title, plot.x_title)))
    labels, bars = bars_of(chart)
    write_bars(file, width_inches, labels, bars)
    return "; ".join(f"{labels[bar.row]}: {bar.text}" for bar in bars if bar.text)


def bars_of(chart: HtmlElement) -> tuple[list[str], list[Bar]]:
    """Return the labels and the bars of a bar chart."""
    labels = [text_of(label) for label in chart.iter("dt")]
    bars = []
    for row, value in enumerate(chart.iter("dd")):
        if "swings" in chart.classes:
            for side, sign, colour in zip(value, (-1, 1), (COOL, WARM), strict=True):
                bars.append(Bar(row, sign * _share(side), text_of(side), colour))
        else:
            bars.append(Bar(row, _share(value), text_of(value), _styled(value.find("i"), r"background: (#\w+)")))
    return labels, bars


def _share(holder: HtmlElement) -> float:
    return float(_styled(holder.find("i"), r"\* ([-\d.e]+)\)"))


def _styled(element: HtmlElement, pattern: str) -> str:
    return str(re.findall(pattern, element.get("style"))[0])


def _place(element: HtmlElement, side: str) -> float:
    return float(_styled(element, rf"{side}: ([-\d.]+)%"))


def _height(shape: HtmlElement, y: str) -> float:
    """SVG counts from the top."""
    _, top, _, height = map(float, shape.getparent().get("viewbox").split())
    return top + height - float(y)


def _points(shape: HtmlElement) -> list[tuple[float, float]]:
    pairs = (pair.split(",") for pair in shape.get("points").split())
    return [(float(x), _height(shape, y)) for x, y in pairs]


def plot_of(figure: HtmlElement) -> Plot:
    """Return what lies between the two axes of a chart."""
    columns = [
        (float(x), float(path.get("stroke-width")), _height(path, foot), _height(path, head))
        for path in figure.iter("path")
        for x, foot, head in re.findall(r"M([-\d.]+) ([-\d.]+)V([-\d.]+)", path.get("d"))
    ]
    return Plot(
        x_title="".join(map(text_of, figure.find_class("x-title"))),
        y_title=text_of(figure.find("figcaption")),
        x_ticks={_place(tick, "left"): text_of(tick) for tick in figure.find_class("x")},
        y_ticks={_place(tick, "bottom"): text_of(tick) for tick in figure.find_class("y")},
        areas=[_points(area) for area in figure.iter("polygon")],
        lines=[_points(line) for line in figure.iter("polyline")],
        columns=columns,
        dots=[
            (_place(dot, "left"), _place(dot, "bottom"), text_of(dot), "base" in dot.classes)
            for dot in figure.find_class("dot")
        ],
    )
