"""Cut a download into tiles, and keep the finished ones until it is whole."""

import hashlib
import json
import shutil
import time
from collections.abc import Iterator
from pathlib import Path

import shapely

from gisdata.formats.files import write_text
from gisdata.geometry import area_km2
from gisdata.osm.elements import Element

# Small enough that a request for a city's tile seldom runs into the server's time limit.
_LARGEST_KM2 = 100
# A smaller tile times out because the server is busy, not because of its size.
_SMALLEST_SPLIT_KM2 = 0.1
# Long enough for a weekend. Older tiles would mix two states of the map.
_KEPT_S = 4 * 24 * 3600
_PREFIX = ".tiles_"
_HALF = "h"
_QUARTER = "q"


class Tiles:
    """The tiles of an area. A tile's name is that of the tile from which it was cut, h or q, and a number.

    Args:
        area: Convex polygons in WGS 84.
        query: What is asked for. Tiles of another query or area are not taken.
        downloads: The folder that holds the tiles in a subfolder.
    """

    def __init__(self, area: shapely.Geometry, query: str, downloads: Path) -> None:
        for folder in downloads.glob(f"{_PREFIX}*"):
            if any(time.time() - path.stat().st_mtime > _KEPT_S for path in folder.iterdir()):
                shutil.rmtree(folder, ignore_errors=True)
        self._folder = downloads / f"{_PREFIX}{hashlib.sha256(area.wkb + query.encode()).hexdigest()[:8]}"
        self.waiting: list[tuple[str, shapely.Polygon]] = []
        for number, polygon in enumerate(shapely.get_parts(area)):
            self.waiting += self._unfinished(str(number), polygon)

    def has(self, name: str) -> bool:
        """Tell whether a reply is kept under this name."""
        return (self._folder / f"{name}.json").exists()

    def keep(self, name: str, elements: list[Element]) -> None:
        """Keep a whole reply."""
        write_text(self._folder / f"{name}.json", json.dumps(elements))

    def finished_count(self) -> int:
        """Return the number of replies that are kept."""
        return len(list(self._folder.glob("*.json")))

    def split_next(self) -> None:
        """Put its quarters in place of the first waiting tile, unless it is small."""
        name, polygon = self.waiting[0]
        if area_km2(polygon) > _SMALLEST_SPLIT_KM2:
            self.waiting[:1] = _cut(name, polygon, _QUARTER)

    def elements(self) -> Iterator[Element]:
        """Yield the elements of all replies, the oldest reply first."""
        for path in sorted(self._folder.glob("*.json"), key=lambda path: path.stat().st_mtime):
            yield from json.loads(path.read_bytes())

    def discard(self) -> None:
        """Delete the replies."""
        shutil.rmtree(self._folder, ignore_errors=True)

    def _unfinished(self, name: str, polygon: shapely.Polygon) -> Iterator[tuple[str, shapely.Polygon]]:
        if self.has(name):
            return
        was_split = any(self._folder.glob(f"{name}{_QUARTER}*.json"))
        if was_split or area_km2(polygon) > _LARGEST_KM2:
            for piece in _cut(name, polygon, _QUARTER if was_split else _HALF):
                yield from self._unfinished(*piece)
        else:
            yield name, polygon


def _cut(name: str, polygon: shapely.Polygon, share: str) -> list[tuple[str, shapely.Polygon]]:
    pieces = _halves(polygon)
    if share == _QUARTER:
        pieces = [quarter for half in pieces for quarter in _halves(half)]
    return [(f"{name}{share}{number}", piece) for number, piece in enumerate(pieces)]


def _halves(polygon: shapely.Polygon) -> list[shapely.Polygon]:
    """Cut a convex polygon across its longer side. In Europe, a degree east is about 2/3 of a degree north."""
    west, south, east, north = polygon.bounds
    if (east - west) * 2 / 3 > north - south:
        middle = (west + east) / 2
        boxes = [shapely.box(west, south, middle, north), shapely.box(middle, south, east, north)]
    else:
        middle = (south + north) / 2
        boxes = [shapely.box(west, south, east, middle), shapely.box(west, middle, east, north)]
    return [polygon.intersection(box).convex_hull for box in boxes]
