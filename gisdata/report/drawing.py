"""Turn layers into the paths of an SVG map, and numbers into the places of a chart."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from matplotlib.ticker import MaxNLocator

from gisdata.geometry import Geometries
from gisdata.styles.project import Bounds
from gisdata.styles.symbols import Style

# Whole numbers of this unit keep a city's page at a few megabytes.
UNITS_PER_M = 2
_PIXELS_PER_MM = 4.2


@dataclass(frozen=True)
class Sheet:
    """A layer of the map. `name` is its class in the page, and the key of its words."""

    name: str
    features: gpd.GeoDataFrame
    style: Style
    view: str = ""
    """The view of the map in which it is shown. Without one it is background."""
    fields: Sequence[str] = ()
    """The columns that a click shows, beside `name`."""
    in_legend: bool = True


def paths(shapes: Geometries, extent: Bounds) -> list[str]:
    """Return each shape's path, from the extent's north-west corner.

    A point is a very short line, since a PDF need not show one without length.
    """
    parts, shape = shapely.get_parts(shapely.simplify(shapes, 1 / UNITS_PER_M), return_index=True)
    is_area = bool((shapely.get_dimensions(parts) == 2).any())
    if is_area:
        parts, part = shapely.get_rings(parts, return_index=True)
        shape = shape[part]
    xy, line = shapely.get_coordinates(parts, return_index=True)
    xy = np.rint((xy - (extent[0], extent[3])) * (UNITS_PER_M, -UNITS_PER_M)).astype(int)
    starts = np.flatnonzero(np.diff(line, prepend=-1))
    ends = np.append(starts, len(xy))[1:]
    steps = np.diff(xy, axis=0, prepend=0)
    steps[starts] = xy[starts]
    pairs = list(map("{} {}".format, *steps.T.tolist()))
    drawn = [""] * len(shapes)
    for start, end, owner in zip(starts.tolist(), ends.tolist(), shape[line[starts]].tolist(), strict=True):
        onward = pairs[start + 1 : end - 1] if is_area else pairs[start + 1 : end]
        path = f"M{pairs[start]}l" + (" ".join(onward).replace(" -", "-") or ".1 0")
        drawn[owner] += f"{path}z" if is_area else path
    return drawn


class Pen:
    """Draws the sheets of one map. A shape that is on several of them is worked out once."""

    def __init__(self, extent: Bounds) -> None:
        self._extent = extent
        # By identity: to hash a shape takes as long as to draw it. The shapes are held, so that none is reused.
        self._paths: dict[int, str] = {}
        self._held: list[Geometries] = []

    def drawn(self, sheet: Sheet) -> dict[str, Any]:
        """Return a path for each class of the sheet that has features, and one for each feature that can be clicked.

        A class's path has a line of text for each feature, and `order` is the index of the features in these lines.
        """
        features = sheet.features
        shapes = features.geometry.to_numpy()
        own = self._paths_of(shapes)
        classes, rows = [], [np.arange(0)]
        for each in sheet.style.classes:
            (members,) = np.nonzero(sheet.style.members(features, each).to_numpy(dtype=bool) & (own != ""))
            if len(members):
                width = round(each.symbol.size_mm * _PIXELS_PER_MM, 1)
                classes.append({"of": each, "path": "\n".join(own[members]), "width": width})
                rows.append(members)
        return {
            "name": sheet.name,
            "view": sheet.view,
            "kind": ("point", "line", "area")[shapely.get_dimensions(shapes).max(initial=0)],
            "in_legend": sheet.in_legend,
            "classes": classes,
            "order": features.index[np.concatenate(rows)],
            "targets": own.tolist() if sheet.fields else [],
            "fields": list(sheet.fields),
            "rows": _rows(sheet) if sheet.fields else [],
        }

    def _paths_of(self, shapes: Geometries) -> np.ndarray:
        new = shapes[[id(shape) not in self._paths for shape in shapes]]
        if len(new):
            self._held.append(new)
            self._paths.update(zip(map(id, new), paths(new, self._extent), strict=True))
        return np.array([self._paths[id(shape)] for shape in shapes], dtype=object)


def _rows(sheet: Sheet) -> list[list[Any]]:
    table = sheet.features.reindex(columns=["name", *sheet.fields])
    return list(json.loads(table.to_json(orient="values", double_precision=3)))


def view_box(extent: Bounds) -> list[int]:
    """Return an extent in the map's units."""
    west, south, east, north = extent
    return [0, 0, round((east - west) * UNITS_PER_M), round((north - south) * UNITS_PER_M)]


def small_map(sheets: Sequence[Sheet], extent: Bounds) -> dict[str, Any]:
    """Return a map that does not move, with a round length for its scale bar."""
    most_m = (extent[2] - extent[0]) / 4
    tens_m = 10 ** np.floor(np.log10(most_m))
    return {
        "box": view_box(extent),
        "sheets": [Pen(extent).drawn(sheet) for sheet in sheets if len(sheet.features)],
        "scale_m": int(max(step * tens_m for step in (1, 2, 5) if step * tens_m <= most_m)),
    }


def labels(places: gpd.GeoDataFrame, extent: Bounds) -> list[Mapping[str, Any]]:
    """Return each place's name and position."""
    x, y = (places.geometry.x - extent[0]) * UNITS_PER_M, (extent[3] - places.geometry.y) * UNITS_PER_M
    return [{"text": name, "x": round(a), "y": round(b)} for name, a, b in zip(places["name"], x, y, strict=True)]


@dataclass(frozen=True)
class Axis:
    """Round ticks around some values."""

    ticks: Sequence[float]

    @classmethod
    def around(cls, values: Sequence[float]) -> "Axis":
        """Values that are all the same get a little room."""
        low, high = min(values), max(values)
        is_flat = high - low <= 1e-6 * abs(high)
        room = (abs(high) / 100 or 1) if is_flat else 0
        ticks = MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(low - room, high + room)
        return cls([float(f"{tick:.10g}") + 0 for tick in ticks])

    def at(self, value: float) -> float:
        """Return a value's place, in per cent of the axis."""
        return round(100 * (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0]), 2)
