"""Find the buildings that each address of a table names."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import pandas as pd

from gisdata.errors import listed
from pipeline.buildings.addresses.names import town_keys
from pipeline.buildings.addresses.numbers import written
from pipeline.buildings.addresses.parsing import Address, Part, is_note, parse_addresses
from pipeline.buildings.addresses.places import (
    Verdict,
    Wanted,
    are_two_places,
    doors_in,
    in_several_towns,
    judge_town,
    lie_apart,
    same_postcode,
)
from pipeline.buildings.addresses.readings import Custom, Street, flat_mark, numbers_of_buildings, ranges_are_one_sided
from pipeline.buildings.addresses.register import Door, Place, Register, district, street_of

_DUTCH_ENDINGS = ("gracht", "kade", "dijk", "singel", "steeg")
_NO_TOWNS = ("alte", "neue", "obere", "untere", "grosse", "kleine", "am", "im", "north", "south", "east", "west")
# A table uses a dash or slash for flats if this share of its numbers with that mark can be nothing else.
_FLAT_SHARE = 0.5

NO_NUMBER = 'the address "{}" has no house number'
_SEVERAL_PLACES = 'the address "{}" exists in several places'
_UNKNOWN = 'no building has the address "{}"'
_ELSEWHERE = 'the address "{}" has another postcode or town than the building with that street and number'
_CONTESTED = 'the address "{}" is also given for another town, and the building does not say in which it lies'


class Found(NamedTuple):
    """The buildings of each number that an address names."""

    houses: tuple[frozenset[int], ...] = ()
    missing: tuple[str, ...] = ()
    choices: tuple[str, ...] = ()
    """How the numbers with several readings were read."""
    failure: str = ""
    """Why the address cannot be used, with a place for its text. `houses` may then hold the candidates."""
    is_confirmed: bool = False
    """Whether the buildings are known to lie in the town that it names."""

    @property
    def buildings(self) -> frozenset[int]:
        """The buildings of all its numbers."""
        return self.houses[0] if len(self.houses) == 1 else frozenset().union(*self.houses)


def look_up(rows: pd.DataFrame, register: Register) -> list[Found]:
    """Return what the address of each row of `schemas.ADDRESS` finds."""
    addresses = parse_addresses(rows, register.names)
    table = _Table(set(addresses), register)
    found = {address: table.find(address) for address in table.addresses}
    for address in _contested(found, table.addresses):
        found[address] = Found(failure=_CONTESTED)
    return [found[address] for address in addresses]


class _Table:
    """A table's addresses, which are read in the light of each other."""

    def __init__(self, addresses: set[Address], register: Register) -> None:
        self._register = register
        self._find_street = cache(register.find_street)
        self._split_off_town = cache(self._street_and_town)
        self._place = cache(register.place)
        self._street = cache(self._read_street)
        self._numbers = cache(self._numbers_of_street)
        with_notes = [self._place("", address.notes).towns for address in addresses if address.notes]
        self._notes_are_towns = 2 * sum(map(bool, with_notes)) > len(with_notes)
        self.addresses = {address: self._with_street_keys(address) for address in addresses}
        self._strangers = self._judge_strangers()
        self._items: dict[tuple[str, Wanted], set[str]] = defaultdict(set)
        for address in self.addresses.values():
            for street, items in address.parts:
                self._items[street, self._wanted(address)].update(items)
        self._flat_marks = self._marks_for_flats()
        self._is_one_sided = ranges_are_one_sided(self._items.values())

    def find(self, written_as: Address) -> Found:
        """Return the buildings of one of the addresses."""
        address = self.addresses[written_as]
        if not address.parts:
            return Found(failure=NO_NUMBER)
        wanted = self._wanted(address)
        houses: list[list[Door]] = []
        missing = []
        choices = []
        for (key, items), (name, _) in zip(address.parts, written_as.parts, strict=True):
            street, doors = self._street(key, wanted)
            for item in items:
                reading = street.read(item, address.side)
                found = [doors[number] for number in reading.numbers if number in doors]
                houses += found
                prefix = f"{name.title()} " if len(address.parts) > 1 else ""
                missing += [prefix + written(number) for number in reading.numbers if number not in doors]
                if reading.choice and found:
                    choices.append(reading.choice)
        if not houses:
            return Found(failure=_ELSEWHERE if self._exists_in_any_place(address) else _UNKNOWN)
        places = {door.place for doors in houses for door in doors}
        if others := {place.postcode for place in places if same_postcode(place, wanted.place) is False}:
            choices.append(f"the building has the postcode {listed(sorted(others)).upper()}")
        is_ambiguous = any(map(lie_apart, houses)) or (len(address.parts) == 1 and in_several_towns(houses))
        return Found(
            tuple(frozenset(door.building for door in doors) for doors in houses),
            tuple(missing),
            tuple(choices),
            _SEVERAL_PLACES if is_ambiguous else "",
            any(place.towns & wanted.place.towns for place in places),
        )

    def _exists_in_any_place(self, address: Address) -> bool:
        for key, items in address.parts:
            street, doors = self._street(key, Wanted(Place("", frozenset())))
            if any(number in doors for item in items for number in street.read(item).numbers):
                return True
        return False

    def _with_street_keys(self, address: Address) -> Address:
        """Put the key of each street for its name, where it is known, and all that names the town into `town`."""
        parts = []
        towns = [address.town]
        for name, items in address.parts:
            key, town = self._split_off_town(street_of(name, address), bool(address.postcode and not address.town))
            parts.append(Part(key, items))
            towns.append(town)
        may_be_town = self._notes_are_towns and not address.town and not is_note(address.notes)
        if may_be_town or self._place("", address.notes).towns:
            towns.append(address.notes)
        return address._replace(parts=tuple(parts), town=";".join(filter(None, towns)))

    def _street_and_town(self, name: str, lacks_town: bool) -> tuple[str, str]:
        """A town may stand before or behind the street without a comma."""
        if key := self._find_street(name):
            return key, ""
        words = name.split()
        for count in range(1, min(len(words), 6)):
            for town, street in ((words[:count], words[count:]), (words[-count:], words[:-count])):
                keys = town_keys(" ".join(town))
                is_town = bool(keys) and all(key in self._register.town_of for key in keys)
                if lacks_town and not self._register.town_of:
                    is_town = count == 1 and town[0].rstrip("rs") not in _NO_TOWNS and town[0] not in _NO_TOWNS
                if is_town and (key := self._find_street(" ".join(street))):
                    return key, " ".join(town)
        return f"?{name}", ""

    def _judge_strangers(self) -> dict[tuple[str, ...], Verdict]:
        """Judge the towns that no building names. One is foreign only beside another that is here."""
        streets: dict[tuple[str, ...], set[str]] = defaultdict(set)
        is_any_here = False
        for address in self.addresses.values():
            if self._place("", address.town).towns:
                is_any_here = True
            elif town_keys(address.town):
                streets[town_keys(address.town)].update(part.street for part in address.parts)
        verdicts = {town: judge_town([key in self._register.doors for key in keys]) for town, keys in streets.items()}
        if is_any_here or "local" in verdicts.values():
            return verdicts
        return dict.fromkeys(verdicts, "open")

    def _wanted(self, address: Address) -> Wanted:
        return Wanted(self._place(address.postcode, address.town), self._strangers.get(town_keys(address.town), ""))

    def _marks_for_flats(self) -> str:
        marked: Counter[str] = Counter()
        flats: Counter[str] = Counter()
        for (key, _), items in self._items.items():
            for item in items:
                mark = "/" if "/" in item else "-"
                if mark in item and item not in self._numbers(key)[0]:
                    marked[mark] += 1
                    flats[flat_mark(item)] += 1
        return "".join(mark for mark in marked if flats[mark] >= _FLAT_SHARE * marked[mark])

    def _numbers_of_street(self, key: str) -> tuple[dict[str, tuple[list[str], list[str]]], Custom]:
        doors = self._register.doors.get(key, [])
        custom = Custom(
            is_dutch=key in self._register.dutch_streets or key.endswith(_DUTCH_ENDINGS),
            is_german=any(len(door.place.postcode) == 5 for door in doors),
        )
        return numbers_of_buildings({door.item for door in doors}, custom), custom

    def _read_street(self, key: str, wanted: Wanted) -> tuple[Street, dict[str, list[Door]]]:
        """Return a street as it is in one place, and the doors that fit each of its numbers best."""
        numbers, custom = self._numbers(key)
        rated = defaultdict(list)
        for door, fit in doors_in(wanted, self._register.doors.get(key, []), self._register):
            has, implies = numbers[door.item]
            for number in {*has, *implies}:
                rated[number].append(((fit, number in has), door))
        doors = {}
        for number, candidates in rated.items():
            best = max(rank for rank, _ in candidates)
            doors[number] = [door for rank, door in candidates if rank == best]
        custom = custom._replace(flat_marks=self._flat_marks, is_one_sided=self._is_one_sided)
        return Street(doors, self._items.get((key, wanted), ()), custom), doors


def _contested(found: dict[Address, Found], with_keys: dict[Address, Address]) -> Iterable[Address]:
    """Return the addresses that lose a street to those of another town, where its buildings cannot settle it.

    Rows of two towns name the same building. The town that is confirmed wins, else the one with more buildings.
    """
    claims = {}
    for address, result in found.items():
        own = with_keys[address]
        if result.houses and not result.failure and (own.postcode or own.town):
            place = Place(district(own.postcode), frozenset(town_keys(own.town)))
            claims[address] = (place, result.is_confirmed, own.parts[0].street)
    rivals = defaultdict(set)
    for address, claim in claims.items():
        for building in found[address].buildings:
            rivals[building].add(claim)
    size = Counter(place for some in rivals.values() for place, _, _ in some)
    lost = set()
    for some in rivals.values():
        by_strength = sorted(some, key=lambda claim: (claim[1], size[claim[0]]), reverse=True)
        for place, is_confirmed, street in by_strength:
            stronger = (other for other, confirmed, _ in by_strength if confirmed or size[other] >= size[place])
            if not is_confirmed and any(are_two_places(place, other) for other in stronger):
                lost.add((place, is_confirmed, street))
    return [address for address, claim in claims.items() if claim in lost]
