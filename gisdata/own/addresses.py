"""Read an address from the columns of a user's table or layer."""

import re
from collections.abc import Mapping

import pandas as pd

from gisdata.formats.tables import Table
from gisdata.own.address_columns import ADDRESS_COLUMNS
from gisdata.schemas import TEXT

_MONTHS = (
    "jan", "feb|fév", "mar|mär|mrz|mrt", "apr|avr", "ma[iy]|mei", "jun|juin", "jul|juil", "aug|aoû", "sep", "o[ck]t",
    "nov", "de[cz]|déc",
)  # fmt: skip
# The years in which a spreadsheet may have completed "1-3" to a date.
_TYPED_YEARS = range(2015, 2041)
_SUFFIX = r"(?:[a-z]|bis|ter|quater|\d/\d+|[¼½¾⅓])(?: ?[-+,/] ?\w{1,3})*|[-+/.,] ?\w.*"


def read_addresses(table: Table, names: Mapping[str, str]) -> pd.DataFrame:
    """Return `schemas.ADDRESS` for each row. `names` is the result of `address_columns`."""
    text = {name: table.ids(names.get(name, ""), required=False) for name in ADDRESS_COLUMNS}
    for further in (table.text(name) for column, name in names.items() if column.startswith("address ")):
        text["address"] = (text["address"] + ", " + further).fillna(text["address"]).fillna(further)
    text |= _filled_down(text)
    street = (text["street_type"] + " " + text["street"]).fillna(text["street"])
    line = text["address"].where(text["address"].str.contains(r"\d", na=False)).fillna(street).fillna(text["address"])
    number = _without_dates(text["house_number"])
    # A street and a number may stand beside the whole address, and a street's column may hold the number too.
    street = street.fillna(text["address"])
    is_repeated = [_holds(name, own) for name, own in zip(street.fillna(""), number.fillna(""), strict=True)]
    number = number.mask(pd.Series(is_repeated, index=number.index, dtype=bool))
    suffix = _suffix(text["number_suffix"]).fillna("")
    flat = text["stair_or_flat"]
    flat = _suffix(flat).where(suffix == "", " (" + flat + ")").fillna("")
    last = text["last_number"].mask(text["last_number"] == "0") + _suffix(text["last_suffix"]).fillna("")
    last = last.fillna(text["last_suffix"])
    is_one_house = (last == number + suffix).fillna(False)
    additions = suffix + (" bis " + last).mask(is_one_house).fillna("") + flat
    return pd.DataFrame(
        {
            "street": street.where(number.notna()),
            "house_number": (number + additions).fillna(line + additions.where(line.str.contains(r"\d$"), "")),
            "postcode": text["postcode"],
            "town": (text["town"] + ";" + text["village"]).fillna(text["town"]).fillna(text["village"]),
        }
    ).astype(TEXT)


def _filled_down(text: Mapping[str, "pd.Series[str]"]) -> dict[str, "pd.Series[str]"]:
    """A list or a pivot table names a street only in its first row. Its town then stands there alone, too."""
    place = pd.DataFrame({name: text[name] for name in ("street", "postcode", "town", "village")})
    is_bare = place.isna().all(axis=1) & text["address"].isna() & text["house_number"].notna()
    named = place[text["street"].notna()].fillna("")
    if not is_bare.any() or (named == named.shift().fillna("")).all(axis=1).any():
        return {}
    first_rows = place.index.to_series().mask(is_bare).ffill()
    above = place.reindex(first_rows).set_axis(place.index)
    return {name: text[name].fillna(above[name].where(is_bare & above["street"].notna())) for name in place.columns}


def _holds(line: str, number: str) -> bool:
    """Tell whether the text of a street has the house number already, as "Mühlweg 1" does and "B 14" does not."""
    if not number or number not in line:
        return False
    return bool(re.search(rf"^{re.escape(number)}\w?,? \w\w|\w\w\.? {re.escape(number)} ?\w?(,|$| \d{{4}})", line))


def _suffix(text: "pd.Series[str]") -> "pd.Series[str]":
    """Return what to put behind a number. A flat's number and a note go in brackets, so as not to name a house."""
    text = text.mask(text == "0")
    is_joined = text.str.fullmatch(r"[a-zA-Z]|[-+/.,].*", na=False)
    spaced = (" " + text).where(text.str.fullmatch(_SUFFIX, case=False, na=False), " (" + text + ")")
    return text.where(is_joined, spaced)


def _without_dates(numbers: "pd.Series[str]") -> "pd.Series[str]":
    """Undo a spreadsheet's dates: 1 March for "1-3", December 2014 for "12-14", and 3 January 2004 for "3/1/4"."""
    dates = {text: date for text in numbers.dropna().unique() if (date := _date(text))}
    typed_years = {year for day, _, year in dates.values() if day > 1 and year in _TYPED_YEARS}
    restored = {}
    for text, (day, month, year) in dates.items():
        could_be_month_and_year = day <= 1 and year % 100 > 12 and year not in typed_years
        is_short_range = year % 100 - month <= 12 and (year - month) % 2 == 0
        if not year or (day and year in _TYPED_YEARS and not (could_be_month_and_year and is_short_range)):
            restored[text] = f"{day}-{month}"
        elif could_be_month_and_year and (not day or year not in _TYPED_YEARS):
            restored[text] = f"{month}-{year % 100}"
        elif not could_be_month_and_year:
            restored[text] = f"{day}/{month}/{year % 100}"
    # A date that can be either keeps no number, so that it finds no building.
    notes = {text: f"{restored.get(text, '?')} (from the date {text.removesuffix(' 00:00:00')})" for text in dates}
    return numbers.map(notes).astype(TEXT).fillna(numbers)


def _date(text: str) -> tuple[int, int, int] | None:
    """Return day, month and year, each 0 if the text lacks it."""
    if found := re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)(?:[ T]00:00:00)?", text):
        return int(found[3]), int(found[2]), int(found[1])
    if found := re.fullmatch(r"(\d\d?)[./-](\d\d?)[./-]((?:19|20)\d\d)", text):
        return int(found[1]), int(found[2]), int(found[3])
    for month, name in enumerate(_MONTHS, start=1):
        if found := re.fullmatch(rf"(\d\d?)[. -]+(?:{name})[a-z]?\.?", text, re.IGNORECASE):
            return int(found[1]), month, 0
        if found := re.fullmatch(rf"(?:{name})[a-z]?[. -]+(\d\d)", text, re.IGNORECASE):
            return 0, month, 2000 + int(found[1])
    return None
