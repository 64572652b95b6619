"""Download the OSM data of an area into a file like any extract."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import geopandas as gpd
import osmium
import osmnx
import shapely
from osmium.osm import mutable

from gisdata.downloads.osmnx_replies import replies
from gisdata.downloads.retries import Server
from gisdata.errors import DownloadError
from gisdata.formats.files import replacing
from gisdata.geometry import WGS84
from gisdata.osm.features import WANTED_TAGS

_MARGIN_M = 100


def download_area(boundary: shapely.Geometry) -> shapely.Geometry:
    """Return simple polygons a little larger than the boundary, since the request lists every vertex."""
    parts = gpd.GeoSeries(shapely.get_parts(boundary), crs=WGS84)
    in_metres = parts.to_crs(parts.estimate_utm_crs())
    hulls = in_metres.convex_hull.buffer(2 * _MARGIN_M, quad_segs=2).simplify(_MARGIN_M).to_crs(WGS84)
    return shapely.union_all(shapely.convex_hull(shapely.get_parts(hulls.union_all())))


def download_osm(area: shapely.Geometry, path: Path, server: Server) -> None:
    """Write all that heatplan reads of an area in WGS 84 as PBF. A failure leaves an earlier file as it is."""

    def request() -> None:
        for polygon in shapely.get_parts(area):
            with suppress(osmnx._errors.CacheOnlyInterruptError):
                osmnx.features_from_polygon(polygon, dict(WANTED_TAGS))

    elements: dict[str, dict[int, Any]] = {"node": {}, "way": {}, "relation": {}}
    try:
        for reply in replies(server, request, _has_elements, path.parent):
            for element in reply["elements"]:
                elements[element["type"]][int(element["id"])] = _essentials(element)
    except (KeyError, TypeError) as error:
        raise DownloadError(
            f"{server.url} sent an element that lacks {error}.\nName another server in download.{server.key}."
        ) from None
    if not any("building" in tags for table in elements.values() for tags, _ in table.values()):
        raise DownloadError(
            f"{server.url} has no buildings in this area.\n"
            f"Check the area, and that download.{server.key} names a server for this part of the world."
        )
    with (
        replacing({"osm": path}, path.parent / ".partial") as temp_paths,
        osmium.SimpleWriter(temp_paths["osm"]) as writer,
    ):
        for key, (tags, location) in sorted(elements["node"].items()):
            writer.add_node(mutable.Node(id=key, tags=tags, location=location))
        for key, (tags, nodes) in sorted(elements["way"].items()):
            writer.add_way(mutable.Way(id=key, tags=tags, nodes=nodes))
        for key, (tags, members) in sorted(elements["relation"].items()):
            writer.add_relation(mutable.Relation(id=key, tags=tags, members=members))


def _has_elements(reply: Any) -> bool:
    return isinstance(reply, dict) and isinstance(reply.get("elements"), list)


def _essentials(element: dict[str, Any]) -> tuple[Any, Any]:
    """Keep an element's tags and its place or parts, in a fraction of the memory."""
    tags = element.get("tags", ())
    if element["type"] == "node":
        return tags, (element["lon"], element["lat"])
    if element["type"] == "way":
        return tags, element["nodes"]
    return tags, [(member["type"][0], member["ref"], member["role"]) for member in element["members"]]
