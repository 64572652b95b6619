"""Bring the ways in which OSM tags an address to one."""

import re
from collections.abc import Iterator
from functools import cache

from gisdata.osm.address_points import add_address_points
from gisdata.osm.address_tags import CITY, INTERPOLATION, NUMBER, POSTCODE, STREET, address_key, numbers_between
from gisdata.osm.objects import OsmObjects, Street, Tags

# An object with one of these keys is read for its address.
ADDRESS_KEYS = (
    NUMBER, INTERPOLATION, "addr:streetnumber", "addr:conscriptionnumber", "addr:housename", "addr:full",
    "addr1:housenumber", "contact:housenumber",
)  # fmt: skip
TAG_OF_ADDRESS_COLUMN = {"street": STREET, "house_number": NUMBER, "postcode": POSTCODE, "town": CITY}

_PLAIN_KEYS = {*TAG_OF_ADDRESS_COLUMN.values(), "addr:country"}
# Where a house has no street, its number counts within the first of these.
_PLACE_KEYS = ("addr:place", "addr:hamlet", "addr:village", "addr:locality", "addr:suburb")
_TOWN_KEYS = (CITY, "addr:town", "addr:suburb", "addr:village", "addr:hamlet", "addr:locality", "addr:place")
# addr2:housenumber, addr:2:housenumber, addr:housenumber2, addr:housenumber_1, alt_addr:housenumber and the like
_FURTHER_NUMBER = re.compile(r"addr:?\d:housenumber|addr:housenumber[_:]?\d|alt_addr:housenumber")
_TRANSLATED_STREET = re.compile(r"addr:street:[a-z]{2}")


def complete_addresses(objects: OsmObjects) -> None:
    """Give each object with an address the tags of `TAG_OF_ADDRESS_COLUMN`.

    A building's further addresses, and those of a plot or an interpolation line, become nodes in it.
    """
    tagged = [tags for tags, _ in objects.nodes.values()]
    tagged += [way.tags for way in objects.ways.values()]
    tagged += [relation.tags for relation in objects.relations.values()]
    keys = frozenset(ADDRESS_KEYS)
    addressed = [tags for tags in tagged if not keys.isdisjoint(tags)]
    _take_street_relations(objects)
    _take_contact_addresses(addressed)
    further: dict[int, list[Tags]] = {}
    rare_keys = {key for key in set().union(*addressed) if key.startswith(("addr", "alt_addr"))} - _PLAIN_KEYS
    for tags in addressed:
        is_plain = rare_keys.isdisjoint(tags) and ";" not in tags.get(STREET, "")
        if not is_plain and (others := _complete(tags)):
            further[id(tags)] = others
    add_address_points(objects, lambda tags: further.get(id(tags), []))


def _take_street_relations(objects: OsmObjects) -> None:
    """Give houses the street of their relation. One that is in two streets' relations gets neither."""
    offers: dict[tuple[str, int], list[Tags]] = {}
    for street in objects.streets:
        shared = _shared_tags(street, objects)
        for kind, key, role in street.members:
            if role != "street":
                offers.setdefault((kind, key), []).append(shared)
    for member, offered in offers.items():
        tags = _member_tags(objects, *member)
        if "addr:place" in tags or "highway" in tags:
            continue
        fitting = [shared for shared in offered if STREET not in tags or shared.get(STREET) == tags[STREET]]
        if len({shared.get(STREET) for shared in fitting}) == 1:
            tags.update(fitting[0] | tags)


def _shared_tags(street: Street, objects: OsmObjects) -> Tags:
    lines = [_member_tags(objects, kind, key) for kind, key, role in street.members if role == "street"]
    names = [street.tags.get(STREET), street.tags.get("name"), *(line.get("name") for line in lines)]
    shared = {
        STREET: next(filter(None, names), None),
        POSTCODE: street.tags.get(POSTCODE) or street.tags.get("postal_code"),
        CITY: street.tags.get(CITY),
    }
    return {key: value for key, value in shared.items() if value}


def _member_tags(objects: OsmObjects, kind: str, key: int) -> Tags:
    if kind == "n":
        return objects.nodes[key][0] if key in objects.nodes else {}
    item = objects.ways.get(key) if kind == "w" else objects.relations.get(key)
    return item.tags if item else {}


def _take_contact_addresses(addressed: list[Tags]) -> None:
    """Take a business's postal address, unless it is another object's: the post may go to its office."""
    businesses = [tags for tags in addressed if "contact:housenumber" in tags and NUMBER not in tags]
    if not businesses:
        return
    taken = {address_key(tags) for tags in addressed if NUMBER in tags}
    for tags in businesses:
        parts = {key: key.replace("addr", "contact") for key in TAG_OF_ADDRESS_COLUMN.values()}
        address = {key: tags[contact] for key, contact in parts.items() if contact in tags}
        if address_key(tags | address) not in taken:
            tags.update(address)


def _complete(tags: Tags) -> list[Tags]:
    """Complete an object's first address in place, and return its others."""
    place = _first(tags, _PLACE_KEYS)
    # In Britain, a terrace with its own numbers is a substreet.
    street = _first(tags, ("addr:substreet", STREET, "addr:parentstreet"))
    pairs = _streets_and_numbers(tags, street, place)
    if towns := [tags[key] for key in _TOWN_KEYS if key in tags]:
        tags[CITY] = ";".join(dict.fromkeys(towns))
    if not pairs:
        if street or place:
            tags[STREET] = street or place
        return []
    addresses = [{STREET: name, NUMBER: number} if name else {NUMBER: number} for name, number in pairs]
    tags.pop(STREET, None)
    tags.update(addresses[0])
    if len(addresses) == 1:
        return []
    area = {key: tags[key] for key in (POSTCODE, CITY) if key in tags}
    return [area | address for address in addresses[1:]]


def _streets_and_numbers(tags: Tags, street: str, place: str) -> list[tuple[str, str]]:
    """Return each street with its number. A whole address has no street."""
    number = _house_number(tags)
    pairs = []
    if "addr:full" in tags and not (number and (street or place)):
        pairs.append(("", tags["addr:full"]))
    elif ";" in street and street.count(";") == number.count(";"):
        pairs += zip(map(str.strip, street.split(";")), map(str.strip, number.split(";")), strict=True)
    elif number:
        pairs.append((street or place, number))
    if street and "addr:streetnumber" in tags:
        pairs.append((street, tags["addr:streetnumber"]))
    if "addr:conscriptionnumber" in tags:  # it counts within the village, not along the street
        village = place or tags.get(CITY, "")
        if village or not pairs:
            pairs.append((village or street, tags["addr:conscriptionnumber"]))
    pairs += _further_pairs(tags, street or place, number)
    if not pairs and _is_house_name(tags.get("addr:housename", "")):
        pairs.append((street or place, tags["addr:housename"]))
    return list(dict.fromkeys(pairs))


def _house_number(tags: Tags) -> str:
    """Return the number. A range is spelt out if the object says which numbers it holds."""
    number = tags.get(NUMBER) or tags.get("addr:streetnumber", "")
    if INTERPOLATION not in tags:
        return number
    first, _, last = number.partition("-")
    return ";".join(numbers_between(first.strip(), last.strip(), tags[INTERPOLATION])) or number


def _further_pairs(tags: Tags, street: str, number: str) -> Iterator[tuple[str, str]]:
    for key in filter(_is_further_key, tags):
        if "housenumber" in key:
            own_street = _first(tags, (key.replace("housenumber", "street"), key.replace("housenumber", "place")))
            yield own_street or street, tags[key]
        elif number:
            yield tags[key], number


@cache
def _is_further_key(key: str) -> bool:
    return bool(_FURTHER_NUMBER.fullmatch(key) or _TRANSLATED_STREET.fullmatch(key))


def _is_house_name(name: str) -> bool:
    """Refuse a name such as "Block 2", which would be taken for number 2 of the street."""
    return bool(re.fullmatch(r"\D+|\d+ ?[A-Za-z]?", name))


def _first(tags: Tags, keys: tuple[str, ...]) -> str:
    for key in keys:
        if key in tags:
            return tags[key]
    return ""
