"""Find the key that a mistyped one means. Keys are compared word by word, so that no other meaning is offered."""

import difflib
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass

_UNITS = frozenset(
    {"per", "eur", "ct", "w", "kw", "mw", "kwh", "mwh", "gwh", "mm", "m", "km", "m2", "ha", "km2", "g", "kg", "t"}
    | {"s", "h", "years", "c", "k", "degrees", "db", "pa", "bar", "mb", "percent", "seconds", "a", "in", "of"}
)
_SAME_MEANING = {
    "path": "file", "filename": "file", "euro": "eur", "c02": "co2", "carbon": "co2", "timeout": "time limit",
    "maximum": "max", "minimum": "min", "center": "centre", "neighbors": "neighbours", "story": "storey",
    "epsg": "crs", "active": "enabled", "lifespan": "lifetime", "maintenance": "upkeep", "resolution": "cell size",
    "rate": "share", "quota": "share", "discount": "interest", "city": "place", "municipality": "place", "mip": "",
    "population": "inhabitants", "residents": "inhabitants", "einwohner": "inhabitants", "tariff": "price",
}  # fmt: skip
# A key with one of these words means something else than the same key without it.
_QUALIFIERS = frozenset({"min", "max", "power", "backup", "plant", "mild", "service", "substation", "running", "loss"})
# Facts about the area, which users look for in any section.
_ONLY_PLACE = {"inhabitants": "demand.inhabitants", "country": "demand.country"}
_MOST_OFFERS = 3


@dataclass(frozen=True)
class _Key:
    """The words of a key in the singular: those of each section, those of its last part, and that part's unit."""

    sections: tuple[frozenset[str], ...]
    name: frozenset[str]
    unit: frozenset[str]

    @property
    def place(self) -> frozenset[str]:
        return frozenset().union(*self.sections)

    @property
    def words(self) -> frozenset[str]:
        return self.place | self.name | self.unit


def offer(key: str, known: Mapping[str, bool]) -> str:
    """Return a sentence, with a leading space, that offers what a key may mean; or nothing.

    Args:
        key: The dotted key that was typed.
        known: Every key that there is, and whether it is a section.
    """
    if (meant := _ONLY_PLACE.get(" ".join(_split(key.rpartition(".")[2])))) in known and "census" not in key:
        return f' Did you mean "{meant}"?'
    vocabulary = {word for other in known for word in _split(other)} | _UNITS
    typed = _parsed(key, vocabulary)
    others = {other: _parsed(other, vocabulary) for other in known if other != key}
    has_place = bool(typed.place & frozenset().union(*(other.place for other in others.values())))
    fitting = {name: other for name, other in others.items() if _fits(typed, other, has_place)}
    ranks = {name: (*_distance(typed, other), known[name]) for name, other in fitting.items()}
    nearest = min(ranks.values(), default=None)
    unsaid = {name: fitting[name].place - typed.words for name, rank in ranks.items() if rank == nearest}
    # Of carriers.gas and carriers.green_gas, "gas" means the first.
    best = [name for name, words in unsaid.items() if not any(rival < words for rival in unsaid.values())]
    is_elsewhere = any(typed.place - others[name].words for name in best)
    if is_elsewhere:
        # Of business.discount_rate and finance.interest_rate, which mean alike, the one that was typed is meant.
        best = [name for name in best if name.endswith("." + key.rpartition(".")[2])] or best
    if not best or len(best) > (1 if is_elsewhere else _MOST_OFFERS):
        return ""
    return " Did you mean " + " or ".join(f'"{name}"' for name in best) + "?"


def _fits(typed: _Key, other: _Key, has_place: bool) -> bool:
    """`has_place` tells that the typed sections say something: they have a word of a real section."""
    left_out = other.name - typed.words
    if not typed.name <= other.words or not typed.name & other.name or len(left_out) > 1 or left_out & _QUALIFIERS:
        return False
    if typed.place <= other.words:
        return bool(typed.place or len(typed.name) > 1 or not left_out)
    if left_out or not typed.unit <= other.unit:
        return False
    is_telling = len(other.name | other.unit) > 1
    names_its_entry = all(section <= typed.words for section in other.sections[1:])
    return names_its_entry and (is_telling or not has_place)


def _distance(typed: _Key, other: _Key) -> tuple[int, int, int]:
    """Count the sections' words that do not fit, the words left out, and the differences of a unit that was typed."""
    return (
        len(typed.place - other.words),
        len(other.name - typed.words),
        len(typed.unit ^ other.unit) if typed.unit else 0,
    )


def _parsed(key: str, vocabulary: Collection[str]) -> _Key:
    *sections, last = ([x for word in _split(part) for x in _corrected(word, vocabulary)] for part in key.split("."))
    name = [word for word in last if word not in _UNITS] or last
    return _Key(tuple(map(_singular, sections)), _singular(name), _singular(last) - _singular(name))


def _split(text: str) -> list[str]:
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).lower())
    return [each for word in words for each in _SAME_MEANING.get(word, word).split()]


def _singular(words: list[str]) -> frozenset[str]:
    return frozenset(re.sub("(?<=.)s$", "", re.sub("ies$", "y", word)) for word in words)


def _corrected(word: str, vocabulary: Collection[str]) -> list[str]:
    """Return the known words that a word stands for: with two letters swapped, run together, misspelt or cut short."""
    if word in vocabulary or word.isdigit():
        return [word]
    cuts = range(1, min(len(word), 40))
    swapped = (word[: cut - 1] + word[cut] + word[cut - 1] + word[cut + 1 :] for cut in cuts)
    if found := [each for each in swapped if each in vocabulary]:
        return found[:1]
    for cut in cuts[1:-1]:
        if word[:cut] in vocabulary and word[cut:] in vocabulary:
            return [word[:cut], word[cut:]]
    alike = [each for each in sorted(vocabulary) if abs(len(each) - len(word)) <= 2 and len(each) > 2]
    longer = [each for each in vocabulary if len(word) > 2 and each.startswith(word)]
    return difflib.get_close_matches(word, alike, n=1, cutoff=0.8) or (longer if len(longer) == 1 else [word])
