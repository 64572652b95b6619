"""Reduce addresses to keys that are the same however an address is spelt."""

import re

import pandas as pd

from gisdata.schemas import TEXT

_SPELLINGS = {
    "ä": "ae",
    "ö": "oe",
    "ü": "ue",
    r"(strasse|str)\b\.?": "str ",
    r"(platz|pl)\b\.?": "pl ",
    r"\b(street|sankt|saint)\b": "st",
    r"\broad\b": "rd",
    r"\bavenue\b": "ave",
    r"\b(nr|no)\b\.?": "",
}
_NUMBER = r"\d+ ?[a-z]?"
_NUMBERS = rf"(?P<numbers>{_NUMBER}(?: ?[-,;/+&] ?{_NUMBER})*?)"
# A postcode and a town may follow, or a town after a comma.
_TOWN = r"(?:[, ]+(?:[a-z]{1,2}-)?\d{4,5}\b.*|, ?\D.*)?"
_NUMBER_LAST = rf"^(?P<street>.*?[^\d\s,])[ ,]*{_NUMBERS}{_TOWN}$"
_NUMBER_FIRST = rf"^{_NUMBERS},? (?P<street>[^,]+)(?:,.*)?$"
_LONGEST_RANGE = 30


def address_keys(addresses: "pd.Series[str]") -> "pd.Series[str]":
    """Return keys such as "hauptstr|12a", by the addresses' index. "12-16" and "12;14" give a key for each number."""
    text = addresses.dropna().str.normalize("NFC").str.casefold()
    text = text.str.replace(r"[\u2010-\u2015]", "-", regex=True)
    for pattern, spelling in _SPELLINGS.items():
        text = text.str.replace(pattern, spelling, regex=True)
    text = text.str.replace(r"\s+", " ", regex=True).str.strip()
    parts = text.str.extract(_NUMBER_LAST).combine_first(text.str.extract(_NUMBER_FIRST)).dropna()
    letters = parts["street"].str.normalize("NFKD").map(lambda street: "".join(filter(str.isalnum, street)))
    numbers = parts["numbers"].map(_each_number).explode()
    keys: pd.Series[str] = letters[numbers.index].astype(TEXT) + "|" + numbers.astype(TEXT)
    return keys


def _each_number(numbers: str) -> list[str]:
    """A slash divides one plot, as in "12/1". A range runs along one side of the street if its ends do."""
    found = []
    for item in re.split("[,;+&]", numbers.replace(" ", "")):
        ends = [end.lstrip("0") or "0" for end in item.split("-")]
        found += ends
        if len(ends) == 2 and all(end.isdecimal() for end in ends):
            first, last = map(int, ends)
            if last - first <= _LONGEST_RANGE:
                found += map(str, range(first, last, 1 if (last - first) % 2 else 2))
    return list(dict.fromkeys(found))
