"""The words for fuels and heaters in German, English, French, Dutch and Italian."""

import re
from collections.abc import Callable

import pandas as pd

from gisdata.schemas import TEXT
from gisdata.spelling import folded

NO_HEATING = "none"
# The patterns are for `folded` text. A kind of heating has one fuel or several.
_WORDS = {
    "heat_pump": r"pump|pompe|pompa|warmtepomp|\b(?:l?w?wp|[lsw]wp|pac|[ag]shp)\b|erdwaerme|erdsonde|geotherm"
    r"|um(?:welt|gebungs)waerme",
    "district_heating": r"district|network|fern|nahw|waerme(?:netz|verbund)|reseau de chaleur|\b(?:fw|cad)\b"
    r"|chauffage (?:urbain|a distance)|stads(?:verwarming|warmte)|warmtenet|teleriscaldamento",
    "lpg": r"\b(?:lpg|gpl)\b|fluessiggas|propa+n|buta+n",
    "natural_gas": r"(?<!ver)(?<!koch)gas(?! ?oil|olio)|\bgaz\b|meth?a+n",
    "oil": r"(?<!b)oil|(?<![pk])oel|heizol|fioul|fuel domestique|mazout|olie\b|gasolio|kerosene|\b(?:hel|fod|ol)\b",
    "pellets": r"pellet|granule",
    "wood_chips": r"hackschn|hackgut|schnitzel|chip|plaquette|snipper|cippato",
    "wood": r"biomass|wood|holz|\bbois\b|\bbuches?\b|hout|legna|\blogs?\b",
    "lignite": r"braunkohle|lignit",
    "coal": r"coal|kohle|koks|\bcoke\b|charbon|kolen|anthra[cz]it",
    "electric": r"electr|elektr|elettr|strom|nachtspeicher|storage heat|infraro",
    NO_HEATING: r"^(?:keine?|ohne|none?|aucune?|geen)(?: heizung| heating)?$|^un(?:beheizt|heated)$",
}
# The narrower word wins: wood pellets are pellets, and the power of a heat pump is no electric heating.
_NARROWER = {
    "natural_gas": ["lpg"],
    "wood": ["pellets", "wood_chips"],
    "coal": ["lignite"],
    "electric": ["heat_pump"],
}
_KIND_OF_FUEL = {
    "natural_gas": "gas",
    "lpg": "gas",
    "pellets": "biomass",
    "wood_chips": "biomass",
    "wood": "biomass",
    "lignite": "coal",
}
_NOT_KNOWN = r"unbekannt|unknown|inconnue?|onbekend|keine angaben?|k a|sonstiges?|other|autres?|overige?|"


def fuels_of(words: "pd.Series[str]") -> "pd.Series[str]":
    """Return the fuel that each text names, such as "pellets". It is empty where the text names none, or several."""
    return _only_one(words, named_fuels)


def heating_kinds(words: "pd.Series[str]") -> "pd.Series[str]":
    """Return the kind of heating that each text names, such as "biomass"; or nothing, as `fuels_of` does."""
    return _only_one(words, lambda word: {_KIND_OF_FUEL.get(fuel, fuel) for fuel in named_fuels(word)})


def says_not_known(words: "pd.Series[str]") -> "pd.Series[bool]":
    """Tell which texts only say that the heating is not known."""
    return words.isin([word for word in words.dropna().unique() if re.fullmatch(_NOT_KNOWN, folded(word))])


def named_fuels(word: str) -> set[str]:
    """Return the fuels that a text names."""
    text = folded(word)
    named = {fuel for fuel, pattern in _WORDS.items() if re.search(pattern, text)}
    return {fuel for fuel in named if named.isdisjoint(_NARROWER.get(fuel, ()))}


def _only_one(words: "pd.Series[str]", meanings_of: Callable[[str], set[str]]) -> "pd.Series[str]":
    meanings = {word: meanings_of(word) for word in words.dropna().unique()}
    return words.map({word: found.pop() for word, found in meanings.items() if len(found) == 1}).astype(TEXT)
