"""Read the present heating from the columns that name a heater or a fuel."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from gisdata.errors import listed
from gisdata.formats.tables import Table
from gisdata.fuels import heating_kinds, says_not_known
from gisdata.schemas import TEXT
from gisdata.spelling import folded

# Headings that may stand over something else, and are read only if they hold a known word.
_FURTHER_HEADINGS = {
    "heizung", "energietraeger", "heizungsart", "heizart", "heizungstyp", "heizsystem", "beheizung", "brennstoff",
    "brennstoffart", "energieart", "heizenergietraeger", "hauptenergietraeger", "waermeerzeuger", "energiequelle",
    "fuel", "fuel type", "main fuel", "heating system", "heating type", "energy carrier", "chauffage", "energie",
    "combustible", "agent energetique", "mode de chauffage", "verwarming", "brandstof", "energiedrager",
    "wesentlicher energietraeger",
}  # fmt: skip
# A utility's divisions, in which plain power and water heat nothing.
_DIVISION_HEADINGS = {"sparte", "medium", "versorgungsart", "filiere", "commodity"}
POWER = "power"
WATER = "water"
_HOUSEHOLD_POWER = r"(?:haushalts?|allgemein|licht) ?strom"
_OF_A_DIVISION = {
    POWER: rf"{_HOUSEHOLD_POWER}|strom|power|electricite|electricity",
    WATER: r"(?:trink|kalt|frisch|ab)?wasser|water|eau",
    "district_heating": r"waerme|heat|chaleur",
}


def heating_columns(table: Table, found: str, *, is_mapped: bool) -> list[str]:
    """Return the column that was `found` by its name, if any; and unless it is mapped, others that name a heating."""
    names = [] if is_mapped else [name for name in table.single_columns() if name != found]
    headed = [name for name in names if folded(table.title(name)) in _FURTHER_HEADINGS | _DIVISION_HEADINGS]
    further = [name for name in headed if heating_kinds(table.text(name)).notna().any()]
    return [found, *further] if found else further


def read_heatings(table: Table, columns: Sequence[str], own_words: Mapping[Any, Sequence[str]]) -> pd.DataFrame:
    """Return each row's `heating` as written or as `own_words` translate it, and its `supply` if `POWER` or `WATER`.

    Of several columns the first with a known word counts, but a heat pump wins over the power that it runs on.
    """
    meaning = {word.strip().lower(): kind for kind, words in own_words.items() for word in words}
    heating = pd.Series(pd.NA, index=table.cells.index, dtype=TEXT)
    supply = heating.copy()
    for column in columns:
        text = table.ids(column, required=False)
        text = text.str.lower().map(meaning).astype(TEXT).fillna(text.mask(says_not_known(text)))
        is_division = folded(table.title(column)) in _DIVISION_HEADINGS
        supplied = _meanings(text, _OF_A_DIVISION if is_division else {POWER: _HOUSEHOLD_POWER})
        is_no_heating = supplied.isin([POWER, WATER])
        supply = supply.fillna(supplied.where(is_no_heating))
        text = supplied.fillna(text).mask(is_no_heating)
        kind = heating_kinds(text)
        is_better = heating.isna() | (kind.notna() & heating_kinds(heating).isna()) | kind.isin(["heat_pump"])
        heating = heating.mask(is_better, text)
    heats_with_power = (supply == POWER).fillna(False) & heating_kinds(heating).isin(["electric", "heat_pump"])
    return pd.DataFrame({"heating": heating, "supply": supply.mask(heats_with_power)})


def _meanings(text: "pd.Series[str]", patterns: Mapping[str, str]) -> "pd.Series[str]":
    words = text.dropna().unique()
    found = {word: name for name, pattern in patterns.items() for word in words if re.fullmatch(pattern, folded(word))}
    return text.map(found).astype(TEXT)


def unknown_heatings(heating: "pd.Series[str]") -> "pd.Series[int]":
    """Return how often each word stands that names no heating, or several."""
    return heating[heating_kinds(heating).isna()].value_counts()


def heating_warnings(heating: "pd.Series[str]", place: str, section: str) -> list[str]:
    """Name the words that are not known. `section` is the file's in the config."""
    words = unknown_heatings(heating).index
    if not len(words):
        return []
    return [
        f"{place} has heatings that name no single known kind: {listed(words, 8)}. They count as not known, unless "
        f"they name one of existing_heaters.kinds. Assign them, as in {section}.heatings.oil: [{words[0]}]."
    ]
