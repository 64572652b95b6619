"""Draw the maps and charts of a document, each as a PNG of a given width."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from io import BytesIO

import matplotlib as mpl
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import blended_transform_factory
from PIL import Image

from gisdata.figures.printed_map import MapLayer, add_legend, draw_map, legend_entries
from gisdata.styles.catalogue import INK
from gisdata.styles.project import Bounds

_DPI, _EXACT_COLOURS = 200, 48
_ROW_INCHES, _LEGEND_ROW_INCHES = 0.21, 0.155
_LEGEND_COLUMNS, _LEGEND_INCHES, _LETTERS_PER_INCH = 3, 1.9, 17
_FEWEST_LETTERS, _LONG_LABEL = 14, 46
WARM, COOL = "#f0875a", "#4a97cf"
_RULE = "#e4e2dd"


@dataclass(frozen=True)
class Map:
    """Layers, bottom one first. The height follows the extent, between these two shares of the width."""

    extent: Bounds
    layers: Sequence[MapLayer]
    heights: tuple[float, float]
    has_legend_beside: bool
    """Or else below."""


@dataclass(frozen=True)
class Bar:
    """A bar in a row of a chart. Its `share` of the longest possible one is negative if it points left."""

    row: int
    share: float
    text: str
    colour: str


@dataclass(frozen=True)
class Plot:
    """A chart whose places are in per cent of its axes. Ticks and dots have their text by their place."""

    x_title: str
    y_title: str
    x_ticks: Mapping[float, str]
    y_ticks: Mapping[float, str]
    areas: Sequence[Sequence[tuple[float, float]]]
    lines: Sequence[Sequence[tuple[float, float]]]
    columns: Sequence[tuple[float, float, float, float]]
    """Each has its middle, width, foot and head."""
    dots: Sequence[tuple[float, float, str, bool]]
    """Each ends in whether it stands out."""


@contextmanager
def _picture(file: BytesIO, width_inches: float, height_inches: float) -> Iterator[Figure]:
    with mpl.rc_context({"text.parse_math": False, "font.size": 8, "text.color": INK}):
        figure = Figure(figsize=(width_inches, height_inches), dpi=_DPI)
        yield figure
        canvas = FigureCanvasAgg(figure)
        canvas.draw()  # type: ignore[no-untyped-call]
    _save_with_palette(file, np.asarray(canvas.buffer_rgba()))  # type: ignore[no-untyped-call]


def _save_with_palette(file: BytesIO, pixels: np.ndarray) -> None:
    """256 colours take a third of the room. The commonest stay exact, so that a map still matches its legend."""
    colours = pixels.view(np.uint32)[:, :, 0]
    found, counts = np.unique(colours[::3, ::3], return_counts=True)
    exact = np.sort(found[np.argsort(counts, kind="stable")[-_EXACT_COLOURS:]])
    place = np.searchsorted(exact, colours).clip(max=len(exact) - 1)
    others = Image.fromarray(pixels).convert("RGB").quantize(256 - len(exact), Image.Quantize.FASTOCTREE)
    picture = Image.fromarray(
        np.where(exact[place] == colours, place, len(exact) + np.asarray(others)).astype(np.uint8)
    )
    exact_palette = exact.view(np.uint8).reshape(-1, 4)[:, :3].ravel().tolist()
    picture.putpalette([*exact_palette, *(others.getpalette() or [])][: 3 * 256])
    picture.save(file, "png", dpi=(_DPI, _DPI))


def write_small_map(file: BytesIO, width_inches: float, content: Map) -> None:
    """Draw a map with its legend."""
    west, south, east, north = content.extent
    is_beside = content.has_legend_beside
    map_width = width_inches - _LEGEND_INCHES if is_beside else width_inches
    map_height = map_width * float(np.clip((north - south) / (east - west), *content.heights))
    count = 1 if is_beside else _LEGEND_COLUMNS
    column_inches = _LEGEND_INCHES if is_beside else width_inches / count
    letters = max(int(_LETTERS_PER_INCH * (column_inches - 0.3)), _FEWEST_LETTERS)
    wrap = partial(textwrap.fill, width=letters, max_lines=3, placeholder="…")
    labels = [wrap(label) for _, label in legend_entries(content.layers, 1)]
    columns = _legend_columns(content.layers, count)
    line_count = max(sum(1 + 0.75 * labels[row].count("\n") for row in column) for column in columns)
    legend_height = _LEGEND_ROW_INCHES * (line_count + 0.6) if labels else 0
    height = max(map_height, legend_height) if is_beside else map_height + legend_height
    with _picture(file, width_inches, height) as figure:
        right, foot = map_width / width_inches, 1 - map_height / height
        _, scale = draw_map(figure, (0.002, foot + 0.003, right - 0.004, 0.994 - foot), content.extent, content.layers)
        handles = [handle for handle, _ in legend_entries(content.layers, scale)]
        for number, column in enumerate(filter(None, columns)):
            corner = (right, 1) if is_beside else (number / count, foot)
            add_legend(figure, [(handles[row], labels[row]) for row in column], "upper left", corner, 0.4, 0.5)


def _legend_columns(layers: Sequence[MapLayer], count: int) -> list[list[int]]:
    """Share out the legend's entries by their position, so that a layer's stay together unless they are all."""
    sizes = [size for layer in reversed(layers) if (size := len(legend_entries([layer], 1)))]
    if len(sizes) == 1:
        return [part.tolist() for part in np.array_split(np.arange(sizes[0]), count)]
    groups = np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])
    columns: list[list[int]] = [[] for _ in range(count)]
    for group in sorted(groups, key=len, reverse=True):
        # A single entry has no heading, and must not seem to stand under another's.
        shortest = min(columns, key=len)
        place = 0 if len(group) == 1 else len(shortest)
        shortest[place:place] = group.tolist()
    return columns


def write_bars(file: BytesIO, width_inches: float, labels: Sequence[str], bars: Sequence[Bar]) -> None:
    """Draw a row for each label, with the text of each bar at its end."""
    label_share = 0.42 if max(map(len, labels)) < _LONG_LABEL else 0.55
    letters = int(label_share * width_inches * _LETTERS_PER_INCH)
    lines = [textwrap.wrap(label, letters, max_lines=2, placeholder="…") for label in labels]
    row_inches = _ROW_INCHES * (1.45 if max(map(len, lines)) > 1 else 1)
    has_left_side = any(np.signbit(bar.share) for bar in bars)
    with _picture(file, width_inches, row_inches * len(labels) + 0.04) as figure:
        axes = figure.add_axes((label_share, 0, 1 - label_share, 1), ylim=(len(labels) - 0.45, -0.55))
        axes.set_xlim((-2, 2) if has_left_side else (0, 1.35))
        axes.set_axis_off()
        beside = blended_transform_factory(figure.transFigure, axes.transData)
        for row, own in enumerate(lines):
            axes.text(0.002, row, "\n".join(own), va="center", transform=beside)
        for bar in bars:
            is_left = np.signbit(bar.share)
            axes.barh(bar.row, bar.share, height=0.15 / row_inches, color=bar.colour)
            axes.text(bar.share, bar.row, f" {bar.text} ", va="center", ha="right" if is_left else "left")


def write_plot(file: BytesIO, width_inches: float, plot: Plot) -> None:
    """Draw areas, lines, columns and numbered dots between two axes."""
    with _picture(file, width_inches, 0.6 + 0.3 * width_inches) as figure:
        figure.set_layout_engine("constrained")
        axes = figure.add_subplot(xlim=(0, 100), ylim=(0, 100), xlabel=plot.x_title, axisbelow=True)
        axes.set_title(plot.y_title, loc="left", fontsize="medium")
        axes.set_xticks(list(plot.x_ticks), list(plot.x_ticks.values()))
        axes.set_yticks(list(plot.y_ticks), list(plot.y_ticks.values()))
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="y", color=_RULE)
        for area in plot.areas:
            axes.fill(*zip(*area, strict=True), color=WARM)
        for line in plot.lines:
            axes.plot(*zip(*line, strict=True), color=INK, linewidth=1.2)
        for x, width, foot, head in plot.columns:
            axes.bar(x, head - foot, width, foot, color=COOL if head > foot else WARM)
        for x, y, text, stands_out in plot.dots:
            disc = {"boxstyle": "circle,pad=0.25", "color": WARM if stands_out else INK}
            axes.text(x, y, text, ha="center", va="center", color="white", fontsize=6.5, bbox=disc)
