"""Reduce the names of streets and towns to keys that are the same however a name is spelt."""

import re
from functools import lru_cache

from gisdata.spelling import unaccented

_PLAIN_MARKS = str.maketrans("`\u2019\u2010\u2011\u2012\u2013\u2014\u2015\u2212", "''-------")
_SHORT_FORMS = {
    "st": "street saint sankt sint", "ste": "sainte", "rd": "road", "ln": "lane", "av": "avenue ave",
    "dr": "drive doktor doctor docteur dokter", "bd": "boulevard blvd boul bld bvd", "pl": "place", "sq": "square",
    "cl": "close", "ct": "court", "cres": "crescent", "gdns": "gardens", "terr": "terrace tce", "gro": "grove",
    "rte": "route", "chem": "chemin ch", "imp": "impasse", "fbg": "faubourg fg", "allee": "all", "gen": "general gal",
    "mal": "marechal", "prof": "professor professeur", "bgm": "buergermeister burgemeester", "pfr": "pfarrer",
}  # fmt: skip
_SHORT = {word: short for short, words in _SHORT_FORMS.items() for word in (short, *words.split())}
# The kinds of street that German and Dutch join to the name.
_ENDINGS = {
    r"(strasse|straat|str)\.?$": "str",
    r"(platz|plein|pln|pl)\.?$": "pl",
    r"(laan|ln)\.?$": "ln",
    r"(?<!we)(?<!rin)(?<!b[eu]r)(?<!stei)(?<!wohn)(?<!^ein)(?<=...)g\.$": "gasse",
    r"(?<=..)(w\.|wg\.?)$": "weg",
}
_WORD = re.compile(r"[^\W\d_]+\.?")
_WORD_OR_NUMBER = re.compile(r"[^\W\d_]+\.?|\d+")
_ARTICLES = {"de", "du", "des", "la", "le", "les", "l", "d", "the"}
# "Lauf an der Pegnitz" is also "Lauf", but "Bad Orb" is not "Orb".
_TOWN_ADDITION = re.compile(
    r"(?<=\w) (a|an|am|i|im|in|b|bei|ob|o|v|vor|sur|sous|en|les|upon|on|aan|op)( (d|de|der|dem|den|la|le|the))? \w+"
)
_TOWN_PREFIX = re.compile(
    r"\b(ste?|bad|neu|alt|gross|klein|ober|unter|nieder|l[aes]|les|den|great|little|upper|lower|north|south|east|west) "
)
_NO_TOWN = re.compile(
    r"\b(ot|ortsteil|stadt|gemeinde|markt|cedex|deutschland|germany|oesterreich|austria|schweiz|suisse|switzerland"
    r"|france|nederland|netherlands|england|scotland|wales|united kingdom|liechtenstein|uk|\d+e?)\b"
)


def fold(text: str) -> str:
    """Return a text in lower case, without accents, and with the short form of each word that has one."""
    text = unaccented(text).translate(_PLAIN_MARKS)
    return " ".join(_WORD.sub(lambda word: _short(word[0]), text).split())


@lru_cache(maxsize=20_000)
def _short(word: str) -> str:
    space = " " if word.endswith(".") else ""
    if word.rstrip(".") in _SHORT:
        return _SHORT[word.rstrip(".")] + space
    for ending, short in _ENDINGS.items():
        if re.search(ending, word):
            return re.sub(ending, short, word) + space
    return word


def words(name: str) -> list[str]:
    """Return the words and numbers of a folded name. An abbreviated word keeps its dot."""
    return _WORD_OR_NUMBER.findall(name)


@lru_cache(maxsize=20_000)
def street_key(name: str) -> str:
    """Return a folded name without spaces, hyphens and dots."""
    return "".join(words(name)).replace(".", "")


def loose_key(name: str) -> str:
    """Return a key that also holds for "Muhlweg" beside "Mühlweg", and for "rue Moulin" beside "rue du Moulin"."""
    kept = [word for word in words(name) if word not in _ARTICLES] or words(name)
    return re.sub("(?<=[aou])e+", "", street_key(" ".join(kept)))


@lru_cache(maxsize=20_000)
def town_keys(names: str) -> tuple[str, ...]:
    """Return a key for each name in a folded text such as "lauf a.d. pegnitz ot heuchling", in their order."""
    keys = []
    for name in re.split("[;,]", names):
        name = " ".join(_NO_TOWN.sub(" ", re.sub(r"\W+", " ", name)).split())
        name = _TOWN_PREFIX.sub(r"\1", _TOWN_ADDITION.sub("", name))
        keys += [word for word in name.split() if len(word) > 2] or name.split()
    return tuple(dict.fromkeys(map(loose_key, keys)))
