"""Find a place's boundary by its name."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import osmnx

from gisdata.about import provenance
from gisdata.downloads.osmnx_replies import osmnx_replies
from gisdata.downloads.retries import Server
from gisdata.errors import InputError
from gisdata.osm.quotes import quoted

Hit = Mapping[str, Any]

_MOST_NAMED = 5


def find_place(query: str, server: Server) -> dict[str, Any]:
    """Return a GeoJSON feature for a name, or for an id such as `relation/62564`.

    Of a name's hits it is the most important administrative area or settlement, never a lake or a building.
    Its properties are `name`, `full_name`, `osm_id` and `others`, the other suitable hits.
    """
    by_id = re.fullmatch(r"(relation|way)/(\d+)", query)

    def request() -> None:
        with suppress(TypeError, KeyError, osmnx._errors.InsufficientResponseError):  # its own pick is not used
            osmnx.geocode_to_gdf(by_id[1][0].upper() + by_id[2] if by_id else query, by_osmid=bool(by_id))

    replies = server.ask(lambda: osmnx_replies(server, request, _is_list_of_hits))
    hits = [hit for reply in replies for hit in reply]
    areas = [hit for hit in hits if "Polygon" in hit.get("geojson", {}).get("type", "")]
    areas.sort(key=lambda hit: -(hit.get("importance") or 0))
    towns = [hit for hit in areas if by_id or _is_town(hit)]
    if not towns:
        found = f" It finds only: {_listed(areas or hits)}." if hits else ""
        raise InputError(
            f'{server.url} knows no municipality with a boundary for "{query}".{found}\n'
            'Check the spelling, add the region as in "Haag, Bayern", name an area by its id, or give --boundary FILE.'
        )
    full_name = quoted(towns[0]["display_name"])
    properties = {
        "name": quoted(towns[0].get("name") or full_name.partition(",")[0]),
        "full_name": full_name,
        "osm_id": _id(towns[0]),
        "others": _listed([hit for hit in towns if _id(hit) != _id(towns[0])]),
    }
    return {"type": "Feature", "properties": properties | provenance(), "geometry": towns[0]["geojson"]}


def _is_list_of_hits(reply: Any) -> bool:
    return isinstance(reply, list) and all(isinstance(hit, dict) and "display_name" in hit for hit in reply)


def _is_town(hit: Hit) -> bool:
    kind = hit.get("class", hit.get("category", "place"))
    return bool(kind == "place" or (kind == "boundary" and hit.get("type", "administrative") == "administrative"))


def _id(hit: Hit) -> str:
    return quoted(f"{hit.get('osm_type')}/{hit.get('osm_id')}")


def _listed(hits: list[Any]) -> str:
    names = []
    for hit in hits[:_MOST_NAMED]:
        kind = "" if _is_town(hit) else f"{hit.get('type')}, "
        names.append(quoted(f"{hit['display_name']} ({kind}{_id(hit)})"))
    return "; ".join(names)
