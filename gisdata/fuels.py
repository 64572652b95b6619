"""The words for fuels and heaters in German, English, French, Dutch and Italian."""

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
    "natural_gas": r"(?<!ver)gas(?! ?oil|olio)|\bgaz\b|meth?a+n",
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
    return _only_fit(words, _fits(words))


def heating_kinds(words: "pd.Series[str]") -> "pd.Series[str]":
    """Return the kind of heating that each text names, such as "biomass"; or nothing, as `fuels_of` does."""
    by_fuel = _fits(words).T
    by_kind = by_fuel.groupby(lambda fuel: _KIND_OF_FUEL.get(fuel, fuel)).any()
    return _only_fit(words, by_kind.T)


def says_not_known(words: "pd.Series[str]") -> "pd.Series[bool]":
    """Tell which texts only say that the heating is not known."""
    return words.map(folded, na_action="ignore").astype(TEXT).str.fullmatch(_NOT_KNOWN, na=False).astype(bool)


def _fits(words: "pd.Series[str]") -> pd.DataFrame:
    """Return, for each distinct text, which fuels it names."""
    distinct = words.dropna().unique()
    text = pd.Series([folded(word) for word in distinct], index=distinct, dtype=TEXT)
    fits = pd.DataFrame({fuel: text.str.contains(pattern) for fuel, pattern in _WORDS.items()}).astype(bool)
    for fuel, narrower in _NARROWER.items():
        fits[fuel] &= ~fits[narrower].any(axis=1)
    return fits


def _only_fit(words: "pd.Series[str]", fits: pd.DataFrame) -> "pd.Series[str]":
    clear = fits[fits.sum(axis=1) == 1]
    return words.map(clear.idxmax(axis=1).to_dict()).astype(TEXT)
