"""Split a written address into its streets, house numbers, postcode and town."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

import pandas as pd

from gisdata.schemas import project as schemas
from pipeline.buildings.addresses.names import fold, words
from pipeline.buildings.addresses.numbers import NUMBERS, split_numbers, with_marks

# While a line is split, the digits of a street's name stand as capitals, which folded text does not have.
_HIDE = str.maketrans("0123456789", "ABCDEFGHIJ")
_SHOW = str.maketrans("ABCDEFGHIJ", "0123456789")
_MONTH = "(?:jan|feb|fev|maerz|mars|a[pv]r|mai|mei|jun|jui|jul|aug|aout|sep|o[ck]t|nov|de[cz])[a-z]*"
_DIGITS_OF_A_NAME = re.compile(
    rf"\b(?:des|du|de)[ -]\d\d?(?:\.|er)?[ -]?{_MONTH}(?:[ -]1[789]\d\d)?"  # rue du 8 Mai 1945
    r"|(?<=[a-z] )(?:des|du) \d+(?=(?:e|er|eme)? [a-z]{3})"  # rue des 3 Frères
    r"|^\d\d?(?:\.[ -]?|(?:e|ste|de) (?!rue|av |bd |etage))(?=[a-z]{3}\D*\d)"  # 2e Jan Steenstraat
    r"|(?<=\d )\d+(?:st|nd|rd|th) (?=av|st|rd)"  # 10 5th Avenue
    r"|(?:^|(?<=, ))(?:[a-z]|r?[dn]|str) ?\d+(?=,? \d{1,3}(?!\d))"  # C4 12
    r"|(?<=pl )19\d\d(?:-(?:19)?\d\d)?(?= \d{1,3}(?!\d))"  # Plein 1944 12
)
_ONE_NUMBER = re.compile(r"(?P<front>\D*)(?P<number>\d{1,3}(?: ?[a-zA-Z])?)(?P<back>, (?:\d{4,5} )?\D+|)")
_STAND_IN = "987"
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]?")
_NOISE = re.compile(
    r"\b(?:haus[ -]?)?(?:nr|nrn|nos?|n ?°|nummer|numero)(?:\.|\b|(?<=°)|(?=\d)) ?(?=\d)|(?:^du|\bvon) (?=\d)|\d{6,}"
    r"|\b(?:postfach|postbus|po box|bp|cs|cedex) ?\d+|\bc/o\b"
    r"|\b\d\d?(?:\.|er|e|eme|st|nd|rd|th) ?(?:og|ug|dg|stock|obergeschoss|etage|floor|verdieping)\b"
    r"|(?:,| -|(?<=\d) ) ?\d+ (?:we|wohnungen|wohneinheiten|parteien|familien|zaehler|og|etage|stock)\b(?!\.? ?\d)"
    r"|(?<=\D, )haus (?=\d+$)|^\d/\d, (?=\d+ [a-z]{3})"
)
_FLAT_WORD = "top|tuer|whg|app|appt|apt|appartement|apartment|flats?|units?|bat|batiment|esc|escalier"
# These can also end the name of a street.
_PART_WORD = (
    "wohnung|we|suite|room|zimmer|etage|stock|[eoud]g|ii+|iv|porte|haus|geb|gebaeude|block|halle|eingang|aufgang"
    "|lokal|laden|zaehler|bus"
)
_WHICH = r"\.?[ /]?(?:[a-z]?\d+[a-z]?|(?<=[ .])[a-z])\b(?: ?[-/+&] ?\d{1,3}\b)*"
_FLAT = rf"(?:{_FLAT_WORD}|{_PART_WORD}){_WHICH}"
_FLAT_BEHIND = re.compile(
    rf"(?:(?:(?<=\d)|(?<=[\W\d][a-z]))[ ,/-]+{_FLAT}|, ?{_FLAT}| (?:{_FLAT_WORD}){_WHICH})"
    r"(?:(?:,| und| u\.) ?\d{1,3}(?= ?(?:,|$)))*"
)
_FLAT_IN_FRONT = re.compile(rf"^(?:{_FLAT}[ ,]+)+(?=\D*\d{{1,4}}\b)")
_SIDE = re.compile(r"(?<=\d)[ ,(]+(?:nur )?(?:(ungerade|odd|impairs?|oneven)|gerade|even|pairs?)\b(?= ?(?:[,;)]|$))\)?")
_POSTCODE = re.compile(
    r"\b(?:(?:d|de|f|fr|nl)[- ])?(\d{5}|\d{4}[a-z]{2})\b|\b(?:a|at|ch|fl|li)-(\d{4})\b"
    r"|\b([a-z]{1,2}\d[a-z\d]? ?\d[a-z]{2})\b"
)
# Four digits can be a house number too, so they count only beside another, shorter number.
_SHORT_POSTCODE = re.compile(r"^(?:\D*, )?(\d{4})(?=,? [a-z]{2}\D*\d)|(?<!\d)\d{1,3}(?!\d)\D*[ ,](\d{4})(?![\d/-])")
_TOKEN = re.compile(rf"(?P<numbers>{NUMBERS})|(?P<postcode>@)|(?P<comma>,| [-/] )|(?P<name>(?:(?! [-/] )[^\d,@])+)")
_LINK = re.compile(r"^[\W_]*(?:(?:und|u\.|sowie|et|en|and|ecke) )?[\W_]*|[ /+&-]+$")
_STREET_BEHIND_NUMBER = re.compile(r"^(?:rue|av|bd|chem|imp|rte|allee|quai|pl) |\w (?:st|rd|ln|av|dr|cl|ct|way|cres)$")
_NOTE = re.compile(
    r"(?:haus|gebaeude|schule|halle|geschoss|laden|buero|praxis|garage|werkstatt|wohnung|keller|erei|zaehler)\b"
    r"|\b(?:an|neu|alt|hinter)bau\b|(?:alten|pflege|wohn|vereins)heim\b|\b[ivx]+\b"
    r"|\b(?:[eoud]g|[hv]h|hs|bg|rdc|stiege|links|rechts|mitte|hinten|vorne?|oben|unten|hof|gmbh|kg|ag|ltd|fa|firma|familie"
    r"|herr|frau|kita|kindergarten|kirche|feuerwehr|hotel|gasthof|heizung|allgemein|floor|flat|rear|shop|mairie|ecole)\b"
)


class Part(NamedTuple):
    """A street's folded name, and its house numbers as `split_numbers` gives them."""

    street: str
    numbers: tuple[str, ...]


class Address(NamedTuple):
    """What a written address says. Texts are folded, and empty where it says nothing."""

    parts: tuple[Part, ...]
    postcode: str = ""
    town: str = ""
    """The names that stand where a town does, joined by ";"."""
    notes: str = ""
    """Other words, which may name a town, a tenant or a wing."""
    side: int | None = None
    """1 if it is only about odd numbers, 0 if only about even ones."""


def parse_addresses(frame: pd.DataFrame, streets: Iterable[str] = ()) -> list[Address]:
    """Return the address of each row of `schemas.ADDRESS`. `streets` are folded names that are known to exist."""
    with_digits = sorted({name for name in streets if re.search(r"\d", name)}, key=lambda name: (-len(name), name))
    spellings = [r"\W*".join(word.rstrip(".") for word in words(name)) for name in with_digits]
    known = re.compile(rf"(?:^|(?<=[\d,;] ))(?:{'|'.join(spellings)})(?!\d)") if spellings else None
    rows = list(zip(*(frame[name].astype(object).fillna("").tolist() for name in schemas.ADDRESS), strict=True))
    parsed = {row: _parse_row(*row, known=known) for row in set(rows)}
    return [parsed[row] for row in rows]


def _parse_row(street: str, number: str, postcode: str, town: str, *, known: re.Pattern[str] | None) -> Address:
    # Most rows differ from others only in one plain number, so a street is parsed once, with a stand-in for that.
    if usual := _ONE_NUMBER.fullmatch(number):
        address = _parse_columns(street, usual["front"] + _STAND_IN + usual["back"], postcode, town, known)
        if [part.numbers for part in address.parts] == [(_STAND_IN,)]:
            part = Part(address.parts[0].street, split_numbers(usual["number"].lower()))
            return Address((part,), *address[1:])
    return _parse_columns(street, number, postcode, town, known) if number else Address(())


@lru_cache(maxsize=20_000)
def _parse_columns(street: str, number: str, postcode: str, town: str, known: re.Pattern[str] | None) -> Address:
    line = _folded(number)
    if street:
        line = _FLAT_IN_FRONT.sub("", line)
    address = _parse_line(f"{fold(street).translate(_HIDE)} {line}" if street else _hide_digits_of_names(line, known))
    postcode, town = _place_of_columns(postcode, town)
    return address._replace(postcode=postcode or address.postcode, town=";".join(filter(None, (town, address.town))))


def _place_of_columns(postcode: str, town: str) -> tuple[str, str]:
    """Either column may hold both."""
    text = _folded(f"{postcode.upper()} {town}")
    found = _POSTCODE.search(text) or re.search(r"\b(\d{4})\b", text)
    if not found:
        return "", fold(town)
    return found[found.lastindex or 0].replace(" ", ""), text.replace(found[0], "").strip(" ,")


def _folded(line: str) -> str:
    """Keep what folding would lose: a line break, the capitals of a Dutch postcode, "à", "½" and a raised digit."""
    line = re.sub(r"(?<=\b\d{4}) (?=[A-Z]{2}\b(?!\.))", "", line.strip().replace("\n", ", "))
    if not line.isascii():
        line = re.sub(r"(?<=\d) ?(?=[¹²³])", "/", re.sub("(?=[¼½¾⅓⅔⅕⅙])", " ", line))
        line = re.sub(r"(?<=\s)(?:[àÀ]|a\u0300)(?=\s\d)", "au", line)
    return fold(line).replace("\N{FRACTION SLASH}", "/")


def _hide_digits_of_names(line: str, known: re.Pattern[str] | None) -> str:
    for pattern in filter(None, (known, _DIGITS_OF_A_NAME)):
        hidden = pattern.sub(lambda name: name[0].translate(_HIDE), line)
        if re.search(r"\d", hidden):
            line = hidden
    return line


def _parse_line(line: str) -> Address:
    sides = {1 if odd else 0 for odd in _SIDE.findall(line)}
    line = _SIDE.sub("", line).replace("@", " ").replace("//", "/")
    notes = []
    if "(" in line or "[" in line:
        line = re.sub(r"(?<=\w) ?\((\d{1,3})\)", r"#\1", line)
        notes = _BRACKETS.findall(line)
        line = _BRACKETS.sub(" ", line)
    line, postcode = _without_postcode(" ".join(_NOISE.sub(" ", line).split()))
    line = _FLAT_IN_FRONT.sub("", line)
    if digit := re.search(r"\d", line):
        line = line[: digit.start()] + _FLAT_BEHIND.sub("", line[digit.start() :])
    line = re.sub(r"^(\d+(?: ?bis| ?ter)?,?) r\.? (?=[a-z]{2})", r"\1 rue ", line)
    line = re.sub(r"^(\D+)(\d+(?: ?[a-z])?) ?(-|bis) ?\1(?=\d)", r"\1\2 bis ", line)  # Mühlweg 1 - Mühlweg 5
    tokens = _tokens(with_marks(line))
    parts, others = _parts(tokens)
    towns = [tokens[place][1] for place in others if _stands_for_a_town(tokens, place)]
    notes += [tokens[place][1] for place in others if not _stands_for_a_town(tokens, place)]
    return Address(parts, postcode, ";".join(towns), ";".join(notes), sides.pop() if len(sides) == 1 else None)


def _without_postcode(line: str) -> tuple[str, str]:
    """Return the line with "@" for each postcode, and the first of them."""
    if found := _POSTCODE.search(line):
        return _POSTCODE.sub("@", line), found[found.lastindex or 0].replace(" ", "")
    if found := _SHORT_POSTCODE.search(line):
        postcode = found[found.lastindex or 0]
        return line.replace(postcode, "@"), postcode
    return line, ""


def _tokens(line: str) -> list[tuple[str, str]]:
    """Return each piece with its kind: numbers, name, postcode or comma. A comma stands at either end."""
    tokens = [("comma", "")]
    for token in _TOKEN.finditer(line):
        kind = token.lastgroup or ""
        text = _LINK.sub("", token[0]).translate(_SHOW) if kind == "name" else token[0]
        if text and (kind, tokens[-1][0]) != ("comma", "comma"):
            tokens.append((kind, text))
    return [*tokens, ("comma", ""), ("comma", "")]


def _parts(tokens: list[tuple[str, str]]) -> tuple[tuple[Part, ...], list[int]]:
    """Give each run of numbers its street. Also return the places of the names that are no street."""
    runs = [place for place, (kind, _) in enumerate(tokens) if kind == "numbers"]
    step = 1 if runs and _is_number_first(tokens, runs[0]) else -1
    others = [place for place, (kind, _) in enumerate(tokens) if kind == "name"]
    street = ""
    found: list[tuple[str, str]] = []
    for run in runs:
        place = run + step
        if tokens[place][0] == "comma" and (not street or step == 1):
            place += step
        if found and "postcode" in (tokens[run - 1][0], tokens[run - 2][0]):
            continue  # the district in "8001 Zürich 1"
        if place in others:
            street = tokens[place][1]
            others.remove(place)
        elif found and step == 1:
            continue
        found.append((street, tokens[run][1]))
    by_street = groupby(found, key=lambda pair: pair[0])
    return tuple(Part(name, split_numbers(",".join(run for _, run in pairs))) for name, pairs in by_street), others


def _is_number_first(tokens: list[tuple[str, str]], run: int) -> bool:
    kind, name = tokens[run + 2] if tokens[run + 1][0] == "comma" else tokens[run + 1]
    if kind != "name":
        return False
    is_street = bool(_STREET_BEHIND_NUMBER.search(name))
    if tokens[run - 1][0] == "name":
        is_last_run = all(other != "numbers" for other, _ in tokens[run + 1 :])
        return is_street and is_last_run and not _STREET_BEHIND_NUMBER.search(tokens[run - 1][1])
    return is_street or tokens[run + 1][0] == "name" or tokens[run - 2][0] != "name"


def _stands_for_a_town(tokens: list[tuple[str, str]], place: int) -> bool:
    """A town follows its postcode, or the street and a comma."""
    if tokens[place - 1][0] == "postcode":
        return True
    is_behind = tokens[place - 1][0] == "comma" and any(kind == "numbers" for kind, _ in tokens[:place])
    return is_behind and not is_note(tokens[place][1])


def is_note(text: str) -> bool:
    """Tell whether a folded text is about a part or a use of a building, as "hinterhaus" is."""
    return bool(_NOTE.search(text))
