"""Tell by its tags whether a feature stands in the way of a pipe."""

from gisdata.osm.objects import Tags

RAILWAYS = ["rail", "light_rail", "narrow_gauge", "preserved", "funicular"]
WATERWAYS = ["river", "canal", "tidal_channel"]
# A trench is dug through these, or passes them within the street.
_MINOR_WATER = ("stream", "ditch", "drain", "fountain", "reflecting_pool")
# These values of `tunnel` only put a roof on what lies at ground level.
_AT_GROUND_LEVEL = ("no", "building_passage", "avalanche_protector")


def line_barrier(tags: Tags) -> str | None:
    """Return "railway", "motorway", "river" or "canal" for a way that is one at ground level."""
    if not _is_on_ground(tags):
        return None
    if tags.get("railway") in RAILWAYS:
        in_street = "highway" in tags or tags.get("embedded", "no") != "no"
        out_of_use = "yes" in (tags.get("abandoned"), tags.get("disused"))
        if not in_street and not out_of_use:
            return "railway"
    if tags.get("highway") in ("motorway", "motorway_link") or ("highway" in tags and tags.get("motorroad") == "yes"):
        return "motorway"
    if tags.get("waterway") in WATERWAYS and tags.get("covered") != "yes":
        return "canal" if tags["waterway"] == "canal" else "river"
    return None


def area_barrier(tags: Tags) -> str | None:
    """Return "water" for an area of open water. A river is often drawn with no tag that tells it from a lake."""
    is_water = tags.get("natural") == "water" or tags.get("waterway") == "riverbank"
    is_minor = tags.get("water") in _MINOR_WATER or tags.get("amenity") == "fountain"
    is_open = _is_on_ground(tags) and tags.get("covered") != "yes"
    return "water" if is_water and is_open and not is_minor else None


def _is_on_ground(tags: Tags) -> bool:
    """`layer` does not tell: whole rivers have -1, only to pass under their bridges."""
    return (
        tags.get("tunnel", "no") in _AT_GROUND_LEVEL
        and tags.get("bridge", "no") == "no"
        and tags.get("location") not in ("underground", "overhead")
    )
