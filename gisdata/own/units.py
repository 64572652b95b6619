"""The units in which users give amounts."""

import re
from collections.abc import Mapping

from gisdata.spelling import folded

KWH_PER_M2 = "kWh/m2"
# Each unit's size in the first of its kind.
ENERGY = {"kWh": 1, "Wh": 1e-3, "MWh": 1e3, "GWh": 1e6, "MJ": 1 / 3.6, "GJ": 1e3 / 3.6, "therm": 29.3071}
POWER = {"kW": 1, "W": 1e-3, "MW": 1e3}
AREA = {"m2": 1, "ft2": 0.09290304}
VOLUME = {"m3": 1, "l": 1e-3, "hl": 0.1}
MASS = {"kg": 1, "t": 1e3}
UNITS_OF_AMOUNT: Mapping[str, list[str]] = {
    "heat_demand_kwh": [*ENERGY, KWH_PER_M2],
    "fuel_kwh": [*ENERGY, KWH_PER_M2, *VOLUME, *MASS],
    "power_demand_kwh": [*ENERGY],
    "cooling_demand_kwh": [*ENERGY],
    "peak_kw": [*POWER],
    "floor_area_m2": [*AREA],
}

_SQUARE_METRES = r"m ?2|qm|sqm"
# The patterns are for `folded` text.
_SPELLINGS = {
    KWH_PER_M2: rf"kwh ?(?:pro|per|je|par)? ?(?:a )?(?:{_SQUARE_METRES})",
    "kWh": r"kw ?h|kilowatt ?(?:stunden?|hours?)",
    "MWh": r"mwh|megawatt ?(?:stunden?|hours?)",
    "therm": r"therms?",
    "m2": _SQUARE_METRES,
    "ft2": r"ft2|sq ?ft",
    "m3": r"[ns]?m ?3|cbm|kubikmeter|kuub|s?rm|(?:schuett)?raummeter|ster|steres?",
    "l": r"l|ltr?|liters?|litres?",
    "t": r"t|to|tonnen?|tonnes",
}
_SPELLINGS |= {unit: unit.lower() for unit in (*ENERGY, *POWER, *VOLUME, *MASS) if unit not in _SPELLINGS}
_HEATING_VALUE = r"(?: ?(?:th|el|h[sioub]|pc[si]))?"
_A_YEAR = r"(?: ?(?:pro |per |par |je |im |p )?(?:jahr|year|jaar|annum|an|yr|a|j|y))?"
_UNIT_PATTERNS = {
    unit: re.compile(rf"(?:\bin |\ben |\b)(?:{spelling}){_HEATING_VALUE}{_A_YEAR}\b")
    for unit, spelling in _SPELLINGS.items()
}


def split_unit(text: str) -> tuple[str, str | None]:
    """Return the `folded` words of a heading without its unit, and that unit: "Gas in m³/a" is ("gas", "m3")."""
    words = folded(text)
    for unit, pattern in _UNIT_PATTERNS.items():
        rest, count = pattern.subn(" ", words, count=1)
        if count:
            return " ".join(rest.split()), unit
    return words, None


def unit_of(text: str) -> str | None:
    """Return the unit that a text such as "[kWh/a]" is, if it is nothing else."""
    rest, unit = split_unit(text)
    return None if rest else unit
