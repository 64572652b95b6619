"""The units in which users give amounts."""

import re
from collections.abc import Mapping

from gisdata.amounts import KWH_PER_M2
from gisdata.formats.headings import UNIT_SPELLINGS
from gisdata.fuels import named_fuels
from gisdata.spelling import folded

# Each unit's size in the first of its kind.
ENERGY = {"kWh": 1, "Wh": 1e-3, "MWh": 1e3, "GWh": 1e6, "MJ": 1 / 3.6, "GJ": 1e3 / 3.6, "therm": 29.3071}
POWER = {"kW": 1, "W": 1e-3, "MW": 1e3}
AREA = {"m2": 1, "ft2": 0.09290304}
# Assumption: a solid cubic metre of wood, "fm", makes 1.4 stacked ones.
VOLUME = {"m3": 1, "l": 1e-3, "hl": 0.1, "fm": 1.4}
MASS = {"kg": 1, "t": 1e3}
UNITS_OF_AMOUNT: Mapping[str, list[str]] = {
    "heat_demand_kwh": [*ENERGY, KWH_PER_M2],
    "fuel_kwh": [*ENERGY, KWH_PER_M2, *VOLUME, *MASS],
    "power_demand_kwh": [*ENERGY],
    "cooling_demand_kwh": [*ENERGY],
    "peak_kw": [*POWER],
    "floor_area_m2": [*AREA],
}

# Beside `UNIT_SPELLINGS`: those of several words, and those that are a unit only beside an amount. For `folded` text.
_FURTHER_SPELLINGS = {
    "MWh": r"(?:1 ?000|tsd|tausend) kwh|megawatt ?(?:stunden?|hours?)",
    "GWh": r"mio kwh",
    "kWh": r"kw h|kilowatt ?(?:stunden?|hours?)",
    "therm": r"therms",
    "m2": r"m 2",
    "ft2": r"sq ?ft",
    "m3": r"[ns]?m 3|s?rm|(?:schuett)?raummeter|ster|steres?",
    "fm": r"festmeter",
    "t": r"to",
}


def _spellings(unit: str) -> str:
    further = [_FURTHER_SPELLINGS[unit]] if unit in _FURTHER_SPELLINGS else []
    return "|".join([*further, unit.lower(), *UNIT_SPELLINGS[unit.lower()]])


# The first that fits counts, so "1000 kWh" must come before "kWh", and that before "kW".
_SPELLINGS = {KWH_PER_M2: rf"kwh ?(?:pro|per|je|par)? ?(?:a )?(?:{_spellings('m2')})"}
_SPELLINGS |= {unit: _spellings(unit) for unit in (*_FURTHER_SPELLINGS, *ENERGY, *POWER, *VOLUME, *MASS)}
_HEATING_VALUE = r"(?: ?(?:th|el|h[sioub]|pc[si]|i n))?"
_A_YEAR = r"(?: ?(?:pro |per |par |je |im |p )?(?:jahr|year|jaar|annum|an|yr|a|j|y))?"
_UNIT_PATTERNS = {
    unit: re.compile(rf"(?:\bin |\ben |\b)(?:{spelling}){_HEATING_VALUE}{_A_YEAR}\b")
    for unit, spelling in _SPELLINGS.items()
}


def split_unit(text: str) -> tuple[str, str | None]:
    """Return the `folded` words of a heading without its unit, and that unit: "Gas in m³/a" is ("gas", "m3")."""
    words = re.sub(r"(?<=[a-z]{3})(?=[kmg]wh\b)", " ", folded(text))  # as in "BedarfMWh"
    for unit, pattern in _UNIT_PATTERNS.items():
        rest, count = pattern.subn(" ", words, count=1)
        if count:
            return " ".join(rest.split()), unit
    return words, None


def unit_of(text: str) -> str | None:
    """Return the unit that a text such as "[kWh/a]" or "Liter Heizöl" is, if it says no more than a fuel."""
    rest, unit = split_unit(text)
    return unit if all(map(named_fuels, rest.split())) else None
