"""Compare the headings of columns as people write them, and tell the units among them."""

import re

from gisdata.spelling import folded

# Each unit's other spellings. Its own is the one that ends the names of columns, such as `heat_kw`.
UNIT_SPELLINGS = {
    **dict.fromkeys(("w", "kw", "mw", "gw", "wh", "kwh", "mwh", "gwh", "kj", "mj", "gj", "tj", "kwp", "mwp"), ()),
    **dict.fromkeys(("mm", "cm", "km", "km2", "ha", "ft", "ft2", "kg", "g", "hl", "fm", "rm", "srm", "s"), ()),
    **dict.fromkeys(("bar", "pa", "kpa", "hpa", "k", "f", "min", "chf", "gbp", "keur", "meur", "therm"), ()),
    "m": ("meter", "metres"),
    "m2": ("qm", "sqm"),
    "m3": ("cbm", "nm3", "sm3", "kubikmeter", "kuub"),
    "l": ("liter", "litre", "litres", "liters", "ltr"),
    "t": ("tonne", "tonnen", "tonnes"),
    "c": ("degc", "celsius"),
    "h": ("std", "stunden", "hours"),
    "eur": ("euro",),
    "ct": ("cent",),
    "percent": ("prozent",),
    "1000": ("tsd", "tausend"),
    "mio": (),
}
_UNITS = {spelling: unit for unit, others in UNIT_SPELLINGS.items() for spelling in (unit, *others)}
# Words that stand beside a unit and leave its size as it is.
_QUALIFIERS = frozenset(
    {"in", "en", "per", "pro", "je", "par", "a", "p", "y", "yr", "an", "jahr", "jaar", "year", "grad", "deg"}
    | {"th", "el", "hs", "hi", "ho", "hu", "pci", "pcs", "co2"}
)
_BRACKETS = re.compile(r"\[[^\[\]]*\]|\([^()]*\)")


def plain_heading(heading: str) -> str:
    """Return a heading without case, accents, punctuation and a unit in brackets: "Höhe [m]" is like "HOEHE"."""
    bare = _BRACKETS.sub(lambda found: "" if is_unit(found[0]) else found[0], heading)
    return re.sub(r"(?<=[aou])e", "", "".join(heading_words(bare)))


def is_unit(text: str) -> bool:
    """Tell a text that is nothing but a unit, such as "[kWh/a]", "m³" or "in MWh"."""
    words = heading_words(text)
    is_known = all(word in _UNITS or word in _QUALIFIERS for word in words)
    return is_known and any(word in _UNITS and word != "1000" for word in words)


def units_in(text: str) -> list[str]:
    """Return the units that a text names, in one spelling: "€/(kW a)" has eur and kw."""
    return [_UNITS[word] for word in heading_words(text) if word in _UNITS]


def final_units(heading: str) -> list[str]:
    """Return the units that a heading ends in: `price_eur_per_kwh` has eur and kwh, and "Leistung [MW]" has mw."""
    words = heading_words(heading)
    start = len(words)
    while start > 1 and (words[start - 1] in _UNITS or words[start - 1] in _QUALIFIERS):
        start -= 1
    return units_in(" ".join(words[start:]))


def heading_words(text: str) -> list[str]:
    """Return the words and numbers of a heading, in lower case and without accents."""
    words = folded(text.replace("€", " eur ").replace("%", " percent ").replace("^", ""))
    return re.sub(r"\b([kmg]wh?)(th|el)\b", r"\1 \2", words).split()
