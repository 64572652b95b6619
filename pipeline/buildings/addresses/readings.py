"""Decide which houses a number such as "1-3" or "4/6" names, by the street's buildings and the table's other rows."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import NamedTuple

from pipeline.buildings.addresses.numbers import (
    could_be_a_list,
    first_house,
    is_rising,
    leading_number,
    numbers_between,
    steps,
    written,
)

_FRENCH_SUFFIXES = {"b": "bis", "t": "ter", "q": "quater", "bis": "b", "ter": "t", "quater": "q"}
# Dutch flats have these for the ground floor, the basement and the first floor.
_FLOOR_LETTERS = ("h", "o", "i")
_HIGHEST_FLOOR = 4
_LONGEST_BUILDING = 60
_ONE_SIDED_SHARE = 0.25


class Reading(NamedTuple):
    """The numbers that an item names. `choice` says how it was read, if it could have been read otherwise."""

    numbers: list[str]
    choice: str = ""


class Custom(NamedTuple):
    """How numbers are written in a place."""

    is_dutch: bool = False
    """A dash or a letter can mark a flat."""
    is_german: bool = False
    """Number 12/1 is a house of its own."""
    flat_marks: str = ""
    """The marks that the table evidently uses for flats."""
    is_one_sided: bool = False
    """The table's ranges evidently keep to one side of their street."""


def flat_mark(item: str) -> str:
    """Return the dash or slash of an item that cannot be a range or a list, such as 22-1 or 3/1/4."""
    if "/" in item:
        return "" if could_be_a_list(item.split("/")) else "/"
    return "-" if "-" in item and min(steps(item.split("-"))) <= 0 else ""


def numbers_of_buildings(items: Collection[str], custom: Custom) -> dict[str, tuple[list[str], list[str]]]:
    """Return for each item of a street's buildings the numbers that it has, and those that it only implies.

    A building 3-7 has the number 5. A flat 22-1 implies 22, which counts unless a building has that number itself.
    """
    divided = _divided(items)
    numbers = {}
    for item in items:
        has = [item.replace("#", "/")]
        implies = []
        head = first_house(item)
        parts = re.split("[-/~#]", item)
        is_flat = "#" in item or flat_mark(item) or head in divided
        if len(parts) == 1:
            if custom.is_dutch and re.fullmatch(r"\d+[a-z]", item):
                implies = [item[:-1]]
        elif "/" in item and not is_flat:
            has += parts
        elif "~" in item or (len(parts) == 2 and not is_flat and not custom.is_dutch):
            is_short = abs(steps(parts)[0]) <= _LONGEST_BUILDING
            between = numbers_between(*parts[:2]) if is_short else parts[:2]
            has += parts[:2] if steps(parts)[0] % 2 else between
            implies = between
        elif not (custom.is_german and re.fullmatch(r"\d+/\d+", item)):
            implies = [head]
        numbers[item] = (has, implies)
    return numbers


def _divided(items: Iterable[str]) -> set[str]:
    """Return the houses that evidently have flats or stairs: 1-1 says so, and so does 1-2 beside 1-3."""
    tails = defaultdict(set)
    divided = set()
    for item in items:
        if found := re.fullmatch(r"(\w+)([-/])(\d+).*", item):
            head, mark, tail = found.groups()
            tails[head, mark].add(int(tail))
            if flat_mark(item) and not re.fullmatch(r"\w+-\w+/.*", item):
                divided.add(head)
    for (head, mark), numbers in tails.items():
        if any(number + 1 in numbers for number in numbers) or (mark == "/" and len(numbers) > 1):
            divided.add(head)
    return divided


def ranges_are_one_sided(items_of_streets: Iterable[Collection[str]]) -> bool:
    """Tell whether many ranges such as 1-5 have other rows for the houses opposite, 2 and 4."""
    verdicts = []
    for items in items_of_streets:
        covered = _covered(items)
        opposites = [_opposite(*ends) for ends in _ranges(items)]
        verdicts += [not covered.isdisjoint(opposite) for opposite in opposites if opposite]
    return any(verdicts) and sum(verdicts) >= _ONE_SIDED_SHARE * len(verdicts)


def _ranges(items: Iterable[str]) -> list[list[str]]:
    return [re.split("[-~]", item) for item in items if re.fullmatch(r"\w+[-~]\w+", item) and not flat_mark(item)]


def _covered(items: Collection[str]) -> set[str]:
    """Return the numbers that a street's items name, if ranges keep to one side."""
    return set(map(first_house, items)).union(*(numbers_between(*ends) for ends in _ranges(items)))


def _opposite(first: str, last: str) -> set[str]:
    return set(numbers_between(first, last, both_sides=True)).difference(numbers_between(first, last))


class Street:
    """The numbers that a street's buildings have, and the items that the table's rows write for it."""

    def __init__(self, numbers: Collection[str], items: Collection[str], custom: Custom) -> None:
        self._numbers = numbers
        self._custom = custom
        self._divided = _divided({*items, *numbers})
        self._claimed = set(map(first_house, items))
        self._flat_marks = {*custom.flat_marks, *(flat_mark(item) for item in items if item not in numbers)}
        if custom.is_dutch:
            self._flat_marks.add("-")
        self._has_stairs = any("#" in item or item.count("/") > 1 for item in items)
        self._has_sub_numbers = any(flat_mark(number) == "/" for number in numbers)
        self._lettered = defaultdict(list)
        for number in numbers:
            if re.fullmatch(r"\d+[a-z]+", number):
                self._lettered[str(leading_number(number))].append(number)
        self._range_ends = {leading_number(end) for ends in _ranges(items) for end in ends}
        self._covered = _covered(items)

    def read(self, item: str, side: int | None = None) -> Reading:
        """Return the numbers that an item names, whether the street has them or not. The written number wins."""
        if item in self._numbers:
            return Reading([item])
        if "#" in item:
            return self._part_of_house(item, re.split("[#/]", item), is_certain=True)
        if "/" in item:
            return self._with_slashes(item)
        if "~" in item:
            first, *_, last = re.split("[-~]", item)
            return self._range(item, first, last, side)
        if "-" in item:
            return self._with_dashes(item, side)
        if "." in item:
            # A spreadsheet with a decimal comma turns "1,3" into a number.
            parts = item.split(".")
            is_list = could_be_a_list(parts) and not any("." in number for number in self._numbers)
            return _chosen(item, parts) if is_list and self._has_all(parts) else Reading([item])
        return self._with_suffix(item)

    def _has_all(self, numbers: list[str]) -> bool:
        return all(number in self._numbers for number in numbers)

    def _with_suffix(self, item: str) -> Reading:
        """Number 12a is not number 12, except where a letter marks a flat."""
        house = str(leading_number(item))
        suffix = item.removeprefix(house)
        if suffix in _FRENCH_SUFFIXES and house + _FRENCH_SUFFIXES[suffix] in self._numbers:
            return Reading([house + _FRENCH_SUFFIXES[suffix]])
        is_flat = suffix.isalpha() and (self._custom.is_dutch or suffix in _FLOOR_LETTERS)
        if is_flat and not self._custom.is_german and house not in self._lettered:
            return _chosen_flat(item, house)
        return Reading([item])

    def _with_slashes(self, item: str) -> Reading:
        parts = item.split("/")
        is_list = could_be_a_list(parts) and first_house(item) not in self._divided
        if is_list and "/" in self._flat_marks:
            is_list = set(steps(parts)) <= {0, 2} and self._has_all(parts) and self._claimed.isdisjoint(parts[1:])
        if self._custom.is_german and f"{parts[0]}/1" not in self._numbers:
            is_list = is_list or (is_rising(parts) and self._has_all(parts) and steps(parts)[0] % 2 == 0)
        if is_list or all(re.search("[-~]", part) for part in parts):
            return _chosen(item, [number for part in parts for number in self.read(part).numbers])
        reading = self._part_of_house(item, parts)
        is_house = self._custom.is_german or (self._has_sub_numbers and not self._has_stairs)
        if reading.choice and is_house and re.fullmatch(r"\d+/\d", item):
            return Reading([item])
        return reading

    def _with_dashes(self, item: str, side: int | None) -> Reading:
        parts = item.split("-")
        first, last = parts[0], parts[-1]
        rises = steps(parts)
        is_flat = min(rises) <= 0 or first in self._divided
        if rises in ([-2], [-4]) and leading_number(last) > 2 * _HIGHEST_FLOOR and self._has_all(parts):
            is_flat = self._custom.is_dutch or last in self._claimed  # else a range, written backwards
        elif not is_flat and "-" in self._flat_marks and side is None:
            is_floor = leading_number(last) <= _HIGHEST_FLOOR
            is_flat = is_floor or last in self._claimed or last not in self._numbers
        if is_flat:
            return self._part_of_house(item, parts)
        if len(parts) > 2:
            return _chosen(item, parts)
        reading = self._range(item, first, last, side)
        return _chosen(item, reading.numbers) if "-" in self._flat_marks or last in self._claimed else reading

    def _part_of_house(self, item: str, parts: list[str], *, is_certain: bool = False) -> Reading:
        """Take the flat or stair if a building has its number, else the house."""
        for count in range(len(parts), 1, -1):
            for mark in "/-.":
                if (number := mark.join(parts[:count])) in self._numbers:
                    return Reading([number])
        house = self.read(parts[0])
        return house if is_certain or len(house.numbers) > 1 else _chosen_flat(item, house.numbers[0])

    def _range(self, item: str, first: str, last: str, side: int | None) -> Reading:
        """Rows such as 1-5 and 6-10 cover both sides, if no other row is about the numbers between."""
        if f"{first}-{last}" in self._numbers:
            return Reading([f"{first}-{last}"])
        numbers = numbers_between(first, last)
        both_sides = numbers_between(first, last, both_sides=True)
        opposite = _opposite(first, last)
        is_open = side is None and self._covered.isdisjoint(opposite) and any(map(self._numbers.__contains__, opposite))
        adjoins = not self._range_ends.isdisjoint((leading_number(first) - 1, leading_number(last) + 1))
        if side is not None:
            numbers = [number for number in both_sides if leading_number(number) % 2 == side] or numbers
        elif is_open and adjoins and not self._custom.is_one_sided:
            numbers = both_sides
        found = []
        for number in numbers:
            if number in self._numbers:
                found.append(number)
            else:
                lettered = [other for other in self._lettered.get(number, ()) if other not in self._claimed]
                # Streets skip numbers, so only an end can be said to be missing.
                found += lettered or ([number] if number in (numbers[0], numbers[-1]) else [])
        return _chosen(item, found) if is_open else Reading(found)


def _chosen(item: str, numbers: list[str]) -> Reading:
    return Reading(numbers, f'"{written(item)}" is read as the numbers {", ".join(map(written, numbers))}')


def _chosen_flat(item: str, house: str) -> Reading:
    return Reading([house], f'"{written(item)}" is read as a part of number {written(house)}')
