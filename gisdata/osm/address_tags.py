"""The keys of an address in OSM, and the numbers that an interpolation stands for."""

import re

from gisdata.osm.objects import Tags

STREET = "addr:street"
NUMBER = "addr:housenumber"
POSTCODE = "addr:postcode"
CITY = "addr:city"
INTERPOLATION = "addr:interpolation"

_STEPS = {"all": 1, "odd": 2, "even": 2}
# More numbers between two ends are a mistake in one of them.
_MOST_NUMBERS = 200


def address_of(tags: Tags) -> Tags:
    """Return only the tags of the address."""
    return {key: tags[key] for key in (STREET, NUMBER, POSTCODE, CITY) if key in tags}


def address_key(tags: Tags) -> tuple[str, str]:
    """Return street and number in a form that is the same for two objects with one address."""
    return tags.get(STREET, "").casefold(), tags[NUMBER].casefold().replace(" ", "")


def numbers_between(first: str, last: str, rule: str) -> list[str]:
    """Return the house numbers from `first` to `last`, or none if these do not fit the rule.

    `rule` is a value of addr:interpolation: odd, even, all, alphabetic, or the step as a number.
    """
    ends = re.fullmatch(r"(\d{1,6}) ?([a-z]?)-(\d{1,6}) ?([a-z]?)", f"{first}-{last}".lower())
    if not ends:
        return []
    start, first_letter, stop, last_letter = ends.groups()
    if rule == "alphabetic":
        letters = ["", *"abcdefghijklmnopqrstuvwxyz"]
        places = _counted(letters.index(first_letter), letters.index(last_letter), 1) if start == stop else []
        numbers = [start + letters[place] for place in places]
    else:
        step = int(rule) if rule.isdecimal() else _STEPS.get(rule, 0)
        is_other_side = rule == ("even" if int(start) % 2 else "odd")
        numbers = [] if is_other_side else [str(number) for number in _counted(int(start), int(stop), step)]
    return [first, *numbers[1:-1], last] if numbers else []


def _counted(start: int, stop: int, step: int) -> list[int]:
    """Count up or down, with both ends."""
    distance = abs(stop - start)
    if not step or not distance or distance % step or distance > step * _MOST_NUMBERS:
        return []
    direction = 1 if stop > start else -1
    return list(range(start, stop + direction, step * direction))
