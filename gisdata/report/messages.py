"""Translate the English messages that a run has stored, by a catalogue of templates such as `messages.de.txt`.

That file's head says how a template is written.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from string import Formatter
from typing import NamedTuple

PLURAL = "(s)"
_FIXED = {
    "number": r"[-+]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]\d+)?(?:%| [kMG]Wh?| km| (?:million )?EUR)?",
    "date": r"\d{4}-\d\d-\d\d",
}
_FREE = ("", "list", "names", "terms", "part")
_SENTENCE_END = re.compile(r"(?<=\.) ")
_BETWEEN_ITEMS = re.compile(r", (?![^()]{0,200}+\))")
_MORE_ITEMS = re.compile(r" and [\d,]+ more$")
# A user's text can be long, and full of stops and colons. These bound the ways in which it is taken apart.
_MOST_STOPS, _DEEPEST, _LONGEST_NAMES = 20, 6, 2000


@dataclass(frozen=True)
class Entry:
    """An English template and its translation."""

    english: str
    translation: str

    @cached_property
    def kinds(self) -> dict[str, str]:
        """The kind of each place."""
        return {name: kind or "" for _, name, kind, _ in Formatter().parse(self.english) if name}

    @cached_property
    def clue(self) -> str:
        """The longest run of fixed words. A text without it needs no pattern, which is slow to compile."""
        return max(re.split(r"\{.*?\}|\(s\)", self.english), key=len)

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        """A free place ends where the words after it first fit. It is atomic, so the time is linear in the text."""
        pattern = "(?>"
        for words, name, kind, _ in Formatter().parse(self.english):
            pattern += re.escape(words).replace(re.escape(PLURAL), "s?")
            if name and kind in _FREE:
                pattern += f")(?>(?P<{name}>.+?)"
            elif name:
                pattern += f"(?P<{name}>{_FIXED[str(kind)]})"
        return re.compile(pattern + r"\Z)", re.DOTALL)

    def match(self, text: str) -> re.Match[str] | None:
        """Fit the template to a text. A part such as "{path}, layer {layer}" may not swallow an unknown sentence."""
        if self.clue not in text or (text.endswith(".") and not self.english.endswith((".", ":part}"))):
            return None
        return self.pattern.match(text)


def read_entries(text: str) -> list[Entry]:
    """Read a catalogue: each English line is followed by its translation."""
    lines = [line.strip() for line in text.splitlines() if line.strip() and not line.startswith("#")]
    return [Entry(english, translation) for english, translation in zip(lines[::2], lines[1::2], strict=True)]


class _Reading(NamedTuple):
    """A way to translate a text. The best one leaves the fewest characters as they are."""

    kept_count: int
    text: str


class _Number(str):
    """`{count:Zeile|Zeilen}` gives the word that fits the number."""

    __slots__ = ()

    def __format__(self, forms: str) -> str:
        singular, _, plural = forms.partition("|")
        if not forms:
            return str(self)
        return singular if self == "1" else plural


@dataclass(frozen=True)
class Translator:
    """A catalogue, with a language's ways to write an English number and a name that heatplan gave."""

    entries: list[Entry]
    number: Callable[[str], str]
    term: Callable[[str], str]
    _known: dict[tuple[str, int], _Reading | None] = field(default_factory=dict)

    def __call__(self, text: str) -> str | None:
        """Return the translation of a message, or None if a part of it has none."""
        sentences = _SENTENCE_END.split(text)
        # The best reading of the sentences before each position. An entry can span several, and so can a "St. Anna".
        best = {0: _Reading(0, "")}
        for start in range(len(sentences)):
            if start not in best:
                continue
            ends = {*range(start + 1, min(start + _MOST_STOPS, len(sentences))), len(sentences)}
            for end in ends if start < _MOST_STOPS else ():
                if last := self._best(" ".join(sentences[start:end]), _DEEPEST):
                    whole = _joined([best[start], last], " ")
                    best[end] = min(whole, best.get(end, whole))
        return best[len(sentences)].text.lstrip() if len(sentences) in best else None

    def _best(self, text: str, depth: int) -> _Reading | None:
        if depth and (text, depth) not in self._known:
            self._known[text, depth] = min(self._readings(text, depth), default=None)
        return self._known.get((text, depth))

    def _readings(self, text: str, depth: int) -> Iterator[_Reading]:
        for entry in self.entries:
            if not (found := entry.match(text)):
                continue
            places = {name: self._place(found[name], kind, depth - 1) for name, kind in entry.kinds.items()}
            filled = {name: reading for name, reading in places.items() if reading}
            if len(filled) == len(places):
                words = entry.translation.format_map({name: reading.text for name, reading in filled.items()})
                yield _Reading(sum(reading.kept_count for reading in filled.values()), words)

    def _place(self, text: str, kind: str, depth: int) -> _Reading | None:
        if kind == "number":
            return _Reading(0, _Number(self.number(text)))
        if kind == "date":
            return _Reading(0, ".".join(reversed(text.split("-"))))
        if kind == "part":
            return self._best(text, depth)
        return self._list(text, kind, depth) if kind else _Reading(len(text), text)

    def _list(self, text: str, kind: str, depth: int) -> _Reading:
        """Translate what `listed` wrote."""
        items = _MORE_ITEMS.sub("", text)
        more = self._best(text.removeprefix(items).lstrip(), 1)
        listing = _Reading(len(items), items)
        if kind != "list" and len(items) <= _LONGEST_NAMES:
            each = [self._item(item, kind, depth) for item in _BETWEEN_ITEMS.split(items, maxsplit=_MOST_STOPS)]
            listing = min(_joined(each, ", "), self._best(items, depth) or listing, key=lambda way: way.kept_count)
        return _joined([listing, more], " ") if more else listing

    def _item(self, text: str, kind: str, depth: int) -> _Reading:
        if kind == "terms" and self.term(text) != text:
            return _Reading(0, self.term(text))
        return self._best(text, depth) or _Reading(len(text), text)


def _joined(readings: Iterable[_Reading], between: str) -> _Reading:
    counts, texts = zip(*readings, strict=True)
    return _Reading(sum(counts) + len(between), between.join(texts))
