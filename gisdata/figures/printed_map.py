"""Draw a plan as a page to print: the map, its legend and the headline figures."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import geopandas as gpd
import matplotlib as mpl
import numpy as np
import shapely
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure, FigureBase
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path as Outline
from matplotlib.transforms import Bbox

from gisdata.about import ATTRIBUTION
from gisdata.geometry import Geometries
from gisdata.styles.catalogue import INK, colours_of, title_of
from gisdata.styles.project import Bounds
from gisdata.styles.symbols import Style, Symbol

_PAGE_INCHES = (11.69, 8.27)  # A4
_MAP_BOX = (0.02, 0.045, 0.69, 0.935)
_PANEL_LEFT, _PANEL_WIDTH = 0.732, 0.248
_POINTS_PER_MM = 72 / 25.4
_ROOMY_LEGEND_ROWS = 15
_HEADLINE_LETTERS = 88
# Where a bold label is tried, in points above its feature. Others have only the first place.
_LABEL_SHIFTS = (6, -12, 17, -23)
_GREY = "#5d6166"
_HALO = [patheffects.withStroke(linewidth=2.2, foreground="white")]


@dataclass(frozen=True)
class MapLayer:
    """Features in a style. `labels` names a column to write beside each, most important feature first."""

    features: gpd.GeoDataFrame
    style: Style
    in_legend: bool = False
    labels: str | None = None


@dataclass(frozen=True)
class Page:
    """What the page shows. Layers are listed bottom one first."""

    title: str
    extent: Bounds
    layers: Sequence[MapLayer]
    demand: gpd.GeoDataFrame
    """The heated buildings, so that the map can say how many it does not show."""
    figures: Sequence[tuple[str, str]]
    """Each headline figure, and what it is."""
    mixes: Mapping[str, Mapping[str, float]]
    """Heat by technology, under a heading."""
    footnote: str
    from_osm: bool = True
    noun: str = "building"
    """The word for one feature of `demand`."""
    colours: Mapping[str, str] = field(default_factory=dict)
    """Colours of the names in `mixes`, where they must match a layer's."""
    tiles: Mapping[str, Sequence[MapLayer]] = field(default_factory=dict)
    """Makes a small map under each heading, with these layers on top. The legend is that of the last."""
    headline: str = ""
    """A sentence above a single map."""


def write_map(path: Path, page: Page) -> None:
    """Write the page as a PNG."""
    with mpl.rc_context({"text.parse_math": False, "font.size": 8, "text.color": INK}):
        figure = Figure(figsize=_PAGE_INCHES, dpi=200)
        if page.tiles:
            side = int(np.ceil(np.sqrt(len(page.tiles))))
            left, bottom, width, height = _MAP_BOX
            for number, (heading, own) in enumerate(page.tiles.items()):
                row, column = divmod(number, side)
                x, y = left + column * width / side, bottom + height - (row + 1) * height / side
                axes, scale = draw_map(figure, (x, y, width / side, height / side), page.extent, [*page.layers, *own])
                _write_on_map(axes, 0.03, 0.97, heading, va="top", size=14, weight="bold")
            _legend(axes, [*page.layers, *own], scale)
        else:
            axes, scale = draw_map(figure, _box_below(figure, page.headline), page.extent, page.layers)
            _note_outside(axes, page.demand, page.noun)
            _legend(axes, page.layers, scale)
        _panel(figure, page)
        footnote = f"{ATTRIBUTION}. {page.footnote}" if page.from_osm else page.footnote
        figure.text(_MAP_BOX[0], 0.018, footnote, fontsize=6.5, color=_GREY)
        figure.savefig(path, format="png", metadata={"Copyright": ATTRIBUTION} if page.from_osm else {})


def _box_below(figure: Figure, headline: str) -> Bounds:
    """Write the headline, and return the box that it leaves for the map."""
    left, bottom, width, height = _MAP_BOX
    lines = textwrap.wrap(headline, _HEADLINE_LETTERS, max_lines=2, placeholder="…")
    if not lines:
        return _MAP_BOX
    figure.text(left, bottom + height, "\n".join(lines), va="top", fontsize=11, fontweight="bold")
    return left, bottom, width, height - 0.01 - 0.023 * len(lines)


def draw_map(figure: Figure, box: Bounds, extent: Bounds, layers: Sequence[MapLayer]) -> tuple[Axes, float]:
    """Draw a map into a box of the figure, and return it with the scale of its symbols."""
    axes = figure.add_axes(box, facecolor="#faf9f6", xticks=[], yticks=[])
    axes.spines[:].set_color("#c8c6c0")
    width_m = _frame(axes, extent)
    inches = box[2] * figure.get_figwidth()
    # Lines that suit a village would hide the buildings of a city.
    scale = float(np.clip(np.sqrt(2500 / width_m), 0.5, 1.2) * np.sqrt(inches / (_PAGE_INCHES[0] * _MAP_BOX[2])))
    for level, layer in enumerate(layers):
        for each in layer.style.classes:
            members = layer.features.geometry[layer.style.members(layer.features, each)]
            _draw(axes, members.to_numpy(), each.symbol, scale, level)
    _label(axes, layers, _scale_bar(axes, width_m))
    return axes, scale


def _frame(axes: Axes, extent: Bounds) -> float:
    """Show the extent undistorted, and return the width of the map in metres."""
    west, south, east, north = extent
    aspect = axes.bbox.width / axes.bbox.height
    width_m = max(east - west, (north - south) * aspect)
    x, y = (west + east) / 2, (south + north) / 2
    axes.set_xlim(x - width_m / 2, x + width_m / 2)
    axes.set_ylim(y - width_m / aspect / 2, y + width_m / aspect / 2)
    return width_m


def _draw(axes: Axes, shapes: Geometries, symbol: Symbol, scale: float, level: int) -> None:
    if not len(shapes):
        return
    dimension = shapely.get_dimensions(shapes[0])
    if dimension == 2:
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shapes)))
        xy, ring = shapely.get_coordinates(rings, return_index=True)
        codes = np.where(np.diff(ring, prepend=-1) > 0, Outline.MOVETO, Outline.LINETO)
        patch = PathPatch(
            Outline(xy, codes),
            facecolor=symbol.colour or "none",
            edgecolor=symbol.outline or "none",
            linewidth=symbol.outline_mm * _POINTS_PER_MM,
            linestyle="--" if symbol.dashed else "-",
            zorder=level,
        )
        axes.add_artist(patch)
    elif dimension == 1:
        xy, line = shapely.get_coordinates(shapely.get_parts(shapes), return_index=True)
        lines = np.split(xy, np.flatnonzero(np.diff(line)) + 1)
        width = symbol.size_mm * _POINTS_PER_MM * scale
        collection = LineCollection(lines, colors=symbol.colour, linewidths=width, zorder=level)
        collection.set(linestyle=_dashes(symbol), capstyle="butt" if symbol.dashed else "round")
        axes.add_collection(collection, autolim=False)
    elif symbol.colour:
        marker = _marker(symbol, scale)
        marker.set(data=shapely.get_coordinates(shapes).T, zorder=level)
        axes.add_artist(marker)


def _dashes(symbol: Symbol) -> Any:
    return (0, (2.5, 1.2)) if symbol.dashed else "-"


def _marker(symbol: Symbol, scale: float) -> Line2D:
    size = symbol.size_mm * _POINTS_PER_MM * scale
    return Line2D(
        [], [], linestyle="", marker="s", markersize=size, markerfacecolor=symbol.colour, markeredgecolor=symbol.outline
    )


def _label(axes: Axes, layers: Sequence[MapLayer], scale_bar: Bbox) -> None:
    """Write the labels from the top layer down, and leave out each that would cover another or the frame."""
    taken = [scale_bar]
    frame = axes.get_window_extent()
    # Without a renderer to share, each label would keep a whole page of pixels.
    renderer = RendererAgg(1, 1, axes.figure.dpi)  # type: ignore[no-untyped-call]
    for layer in reversed(layers):
        if layer.labels is None or layer.style.label is None:
            continue
        look = layer.style.label
        places = shapely.get_coordinates(layer.features.geometry)
        for text, xy in zip(layer.features[layer.labels], places, strict=True):
            note = axes.annotate(
                text,
                tuple(xy),
                xytext=(0, 0),
                textcoords="offset points",
                ha="center",
                fontsize=0.8 * look.size_pt,
                fontweight="bold" if look.bold else "normal",
                fontstyle="normal" if look.bold else "italic",
                color=look.colour,
                path_effects=_HALO,
                zorder=len(layers),
            )
            for shift in _LABEL_SHIFTS if look.bold else _LABEL_SHIFTS[:1]:
                note.set_y(shift)
                box = note.get_window_extent(renderer)
                if not box.count_overlaps(taken) and frame.count_contains(box.corners()) == 4:
                    taken.append(box)
                    break
            else:
                note.remove()


def _note_outside(axes: Axes, buildings: gpd.GeoDataFrame, noun: str) -> None:
    outside = len(buildings) - len(buildings.cx[slice(*axes.get_xlim()), slice(*axes.get_ylim())])
    if outside:
        text = f"Outlying heated {noun}s beyond this frame: {outside:,}"
        _write_on_map(axes, 0.012, 0.978, text, fontsize=6.5, color=_GREY)


def _write_on_map(axes: Axes, x: float, y: float, text: str, **style: Any) -> None:
    """Write text above all layers, at a position in shares of the map's width and height."""
    axes.text(x, y, text, transform=axes.transAxes, path_effects=_HALO, zorder=99, **style)


def legend_entries(layers: Sequence[MapLayer], scale: float) -> list[tuple[Line2D | Patch, str]]:
    """Return a symbol and a label for each class that has features. A heading's symbol is invisible."""
    entries: list[tuple[Line2D | Patch, str]] = []
    for layer in reversed(layers):
        if not layer.in_legend or layer.features.empty:
            continue
        dimension = shapely.get_dimensions(layer.features.geometry.iloc[0])
        if layer.style.column:
            entries.append((Patch(visible=False), layer.style.title))
        for each in layer.style.classes:
            if layer.style.members(layer.features, each).any():
                width = each.symbol.size_mm * _POINTS_PER_MM * scale
                line = Line2D([], [], color=each.symbol.colour, linewidth=width, linestyle=_dashes(each.symbol))
                area = Patch(
                    facecolor=each.symbol.colour or "none", edgecolor=each.symbol.outline or each.symbol.colour
                )
                handles = (_marker(each.symbol, scale), line, area)
                entries.append((handles[dimension], each.label))
    return entries


def _legend(axes: Axes, layers: Sequence[MapLayer], scale: float) -> None:
    # A single entry has no heading, and must not seem to stand under another's.
    entries = legend_entries(sorted(layers, key=lambda layer: not layer.style.column), scale)
    if entries:
        spacing = 0.35 if len(entries) <= _ROOMY_LEGEND_ROWS else 0.05
        add_legend(axes.figure, entries, "lower left", (_PANEL_LEFT, _MAP_BOX[1]), spacing)


def add_legend(
    figure: FigureBase,
    entries: Sequence[tuple[Line2D | Patch, str]],
    corner: Any,
    place: tuple[float, float],
    spacing: float,
    margin: float = 0,
) -> None:
    """Draw a legend with its `corner` at a `place` of the figure. The spaces are in heights of a letter."""
    legend = figure.legend(
        *zip(*entries, strict=True),
        loc=corner,
        bbox_to_anchor=place,
        borderaxespad=margin,
        borderpad=0,
        frameon=False,
        fontsize=7.5,
        labelspacing=spacing,
    )
    for (handle, _), text in zip(entries, legend.get_texts(), strict=True):
        if not handle.get_visible():
            text.set(fontweight="bold", position=(-58, 0))


def _scale_bar(axes: Axes, width_m: float) -> Bbox:
    """Draw it and the north arrow, and return the room that it takes with its text."""
    power = 10 ** np.floor(np.log10(width_m / 5))
    length_m = max(step * power for step in (1, 2, 5) if step * power <= width_m / 5)
    ends = [0.03, 0.03 + length_m / width_m]
    axes.plot(ends, [0.03, 0.03], color=INK, marker="|", linewidth=1.2, transform=axes.transAxes, zorder=99)
    text = f"{length_m / 1000:g} km" if length_m >= 1000 else f"{length_m:g} m"
    _write_on_map(axes, sum(ends) / 2, 0.04, text, ha="center")
    _write_on_map(axes, 0.97, 0.03, "▲\nN", ha="center")
    return Bbox(axes.transAxes.transform([(0, 0), (ends[1], 0.04)])).padded(0.1 * axes.figure.dpi)


def _panel(figure: Figure, page: Page) -> None:
    figure.text(_PANEL_LEFT, 0.965, "HEAT PLAN", fontsize=8, color=_GREY, fontweight="bold")
    title = textwrap.shorten(page.title, 48, placeholder="…") or page.title[:48]
    figure.text(_PANEL_LEFT, 0.928, title, fontsize=min(19, 290 / max(len(title), 1)), fontweight="bold")
    for number, (value, meaning) in enumerate(page.figures):
        row, column = divmod(number, 2)
        x, y = _PANEL_LEFT + column * _PANEL_WIDTH / 2, 0.875 - row * 0.06
        figure.text(x, y, value, fontsize=12.5, fontweight="bold")
        figure.text(x, y - 0.019, meaning, fontsize=7, color=_GREY)
    y = 0.875 - (len(page.figures) + 1) // 2 * 0.06 - 0.005
    for heading, heat in page.mixes.items():
        y = _mix(figure, y, heading, heat, {**colours_of(heat), **page.colours}) - 0.018


def _mix(figure: Figure, top: float, heading: str, heat: Mapping[str, float], colours: Mapping[str, str]) -> float:
    """Draw a bar for each technology's share, and return where the bars end."""
    shares = {name: kwh / sum(heat.values()) for name, kwh in sorted(heat.items(), key=lambda item: -item[1])}
    shares = {name: share for name, share in shares.items() if share >= 0.005}
    figure.text(_PANEL_LEFT, top, heading, fontweight="bold")
    height = 0.023 * len(shares)
    box = (_PANEL_LEFT + 0.108, top - 0.008 - height, _PANEL_WIDTH - 0.108, height)
    axes = figure.add_axes(box, xlim=(0, 1.25), ylim=(len(shares) - 0.5, -0.5))
    axes.set_axis_off()
    for row, (name, share) in enumerate(shares.items()):
        axes.barh(row, share, height=0.72, color=colours[name])
        axes.text(share + 0.02, row, f"{share:.0%}", va="center", fontsize=7.5)
        figure.text(_PANEL_LEFT, top - 0.008 - 0.023 * (row + 0.5), title_of(name), va="center", fontsize=7.5)
    return top - 0.016 - height
