"""Reduce a word to a form that is the same however it is spelt."""

import re
import unicodedata

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
# Accents, and marks that take no room.
_MARKS = re.compile("[\u0300-\u036f\u00ad\u200b\ufeff]")


def unaccented(text: str) -> str:
    """Return a text in lower case and without accents. Umlauts are spelt out, and "m³" is "m3"."""
    text = text.casefold()
    if text.isascii():
        return text
    spelt_out = unicodedata.normalize("NFC", text).translate(_UMLAUTS)
    return _MARKS.sub("", unicodedata.normalize("NFKD", spelt_out))


def folded(text: str) -> str:
    """Return the words in lower case and without accents, parted by spaces: "Heiz-Öl [m³]" is "heiz oel m3"."""
    return re.sub(r"[\W_]+", " ", unaccented(text)).strip()
