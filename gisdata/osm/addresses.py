"""Bring the ways in which OSM tags an address to one."""

from gisdata.osm.objects import OsmObjects

# An object with one of these keys is read for its address.
ADDRESS_KEYS = ("addr:housenumber",)
TAG_OF_ADDRESS_COLUMN = {
    "street": "addr:street",
    "house_number": "addr:housenumber",
    "postcode": "addr:postcode",
    "town": "addr:city",
}


def complete_addresses(objects: OsmObjects) -> None:
    """Give each object with an address the tags of `TAG_OF_ADDRESS_COLUMN`."""
    tagged = [tags for tags, _ in objects.nodes.values()]
    tagged += [item.tags for item in (*objects.ways.values(), *objects.relations.values())]
    for tags in tagged:
        if "addr:place" in tags:
            tags.setdefault("addr:street", tags["addr:place"])
