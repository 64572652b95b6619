"""The report's sentences and numbers in one language."""

import re
from functools import cache, lru_cache
from importlib import resources
from typing import Any

from ruamel.yaml import YAML

from gisdata.names import LAKE, OWN_SITE, RIVER
from gisdata.report.messages import Entry, Translator, read_entries
from gisdata.styles.catalogue import title_of
from gisdata.styles.symbols import Class

LANGUAGES = ("en", "de")
_LEAST_GROUPED = 10_000
_LEAST_WHOLE_CHANGE = 0.0095
# The folders of a path that starts at a root or above the project. A folder has spaces, but no file's ending.
_FOLDERS = re.compile(
    r"""(?<![^\s"'(=])(?:[A-Za-z]:|\.\.)?[\\/]++(?:(?!\s)(?:(?!\.\w+[\s.])[^\\/:;,"])++[\\/]++)*+(?=\S)"""
)
_SPACE = "\N{NO-BREAK SPACE}"
_GERMAN_MARKS = str.maketrans(",.", ".,")


@cache
def texts(language: str, package: str = __package__) -> dict[str, Any]:
    """Return a language's file."""
    text = resources.files(package).joinpath(f"{language}.yaml").read_text(encoding="utf-8")
    return dict(YAML(typ="safe").load(text))


@cache
def catalogue(language: str) -> list[Entry]:
    """Return a language's translations of the messages."""
    return read_entries(resources.files(__package__).joinpath(f"messages.{language}.txt").read_text(encoding="utf-8"))


@cache
def setting_words(language: str) -> dict[str, str]:
    """Return a language's words for the parts of the settings' keys."""
    text = resources.files(__package__).joinpath(f"settings.{language}.yaml").read_text(encoding="utf-8")
    return dict(YAML(typ="safe").load(text))


def without_folders(text: str) -> str:
    """Name each file in a text without its path, since a report is passed around."""
    return _FOLDERS.sub("", text)


class Words:
    """All that it returns is plain text, which the template escapes."""

    def __init__(self, language: str) -> None:
        self.language = language

    def __call__(self, key: str, **values: object) -> str:
        """Return a sentence."""
        return str(texts(self.language)["page"][key]).format(**values)

    def name(self, name: str) -> str:
        """Return what a technology, a grade or a setting is called. A user's own keeps its name."""
        return str(texts(self.language)["names"].get(name) or title_of(name))

    def class_name(self, of: Class) -> str:
        """Return what a class is called in a map's legend. The only class of a style has no name."""
        if of.value:
            return self.name(of.value)
        if of.lower is None:
            return ""
        if of.upper > 1e9:
            return self("over", number=self.number(of.lower))
        return self("up_to", number=self.number(of.upper))

    def own_name(self, name: str) -> str:
        """Return a name as it is, unless heatplan gave it."""
        return str(texts(self.language)["names"].get(name, name))

    def setting(self, key: str) -> str:
        """Return what a setting is called. In English that is its key, but for the main ones."""
        if self.language == LANGUAGES[0] or key in texts(self.language)["names"]:
            return self.own_name(key)
        words = setting_words(self.language)
        parts = key.split(".")
        if parts[0] not in words | texts(self.language)["names"]:
            return key  # the user's name for a sweep
        labels = []
        for end, part in enumerate(parts, start=1):
            endings = (".".join(parts[start:end]) for start in range(end))
            labels.append(next((words[ending] for ending in endings if ending in words), self.own_name(part)))
        return " \N{SINGLE RIGHT-POINTING ANGLE QUOTATION MARK} ".join(labels)

    def setting_value(self, value: object) -> str:
        """Write what a setting is set to. A small whole number can be a year, and gets no separator."""
        if isinstance(value, list | tuple):
            return "; ".join(map(self.setting_value, value))
        if isinstance(value, bool):
            return self("setting_true" if value else "setting_false")
        if isinstance(value, int) and abs(value) < _LEAST_GROUPED:
            return str(value)
        return self.number(value, None) if isinstance(value, int | float | None) else without_folders(str(value))

    def changes(self, text: str) -> str:
        """Rewrite a scenario's changes, which are stored as "key: 1.5 to 2; key: True"."""
        if self.language == LANGUAGES[0]:
            return without_folders(text)
        changes = []
        for change in text.split("; "):
            key, _, values = change.partition(": ")
            written = (self.setting_value(_stored_value(value)) for value in values.split(" to "))
            changes.append(f"{self.setting(key)}: {' → '.join(written)}")
        return "; ".join(changes)

    def site_name(self, name: str | None, kind: str | None) -> str:
        """Return what a site or a source is called. Of a name that heatplan gave, the street or works stays."""
        if not name:
            return self("unnamed")
        found = re.fullmatch(r"(.+?)(?: (at|near) (.+?))?( \(\d+\))?", name)
        if not found or kind == OWN_SITE or self.language == LANGUAGES[0]:
            return name
        head, relation, place, number = found.groups("")
        own_head = str(texts(self.language)["names"].get(head.lower(), head))
        if not relation or (own_head == head and kind not in (RIVER, LAKE)):
            return own_head + name.removeprefix(head)
        return self(f"site_{relation}", site=own_head, place=place) + number

    def country(self, name: str) -> str:
        """Return what a country with this English name is called."""
        return str(texts(self.language).get("countries", {}).get(name, name))

    def basis(self, basis: str | None) -> str:
        """Return in a word or two what a value rests on."""
        return str(texts(self.language)["names"].get(f"basis_{basis}", basis or ""))

    def warning(self, text: str) -> tuple[str, str]:
        """Return a message that a run has stored, such as a warning, and its language: English, if it has no other."""
        text = without_folders(text)
        if self.language == LANGUAGES[0]:
            return text, self.language
        translation = _translated(self.language, text)
        return (translation, self.language) if translation else (text, LANGUAGES[0])

    def size_basis(self, text: str | None) -> list[tuple[str, str]]:
        """Return each clause of what a source's size rests on, and its language."""
        return [self.warning(clause) for clause in (text or "").split("; ")]

    def _written_number(self, english: str) -> str:
        """Rewrite a number with its unit."""
        text = self._marks(english).replace("million EUR", self("million_eur")).replace("EUR", "€")
        return text.replace("%", " %").replace(" ", _SPACE).replace("-", "\N{MINUS SIGN}")

    def _term(self, name: str) -> str:
        return self.site_name(name, None)

    def _marks(self, digits: str) -> str:
        return digits.translate(_GERMAN_MARKS) if self.language == "de" else digits

    def number(self, value: float | None, decimals: int | None = 0, unit: str = "", *, signed: bool = False) -> str:
        """Write a number. With `decimals=None` it has as many as it needs."""
        if value is None:
            return "\N{EN DASH}"
        value = value if decimals is None else round(value, decimals) + 0
        sign = "+" if signed and value != 0 else ""
        digits = f"{value:{sign},.10g}" if decimals is None else f"{value:{sign},.{decimals}f}"
        return self._marks(digits).replace("-", "\N{MINUS SIGN}") + (_SPACE + unit if unit else "")

    def percent(self, share: float | None, decimals: int = 0, *, signed: bool = False) -> str:
        """Write a share."""
        unit = f"{_SPACE}%" if self.language == "de" else "%"
        return self.number(None) if share is None else self.number(100 * share, decimals, signed=signed) + unit

    def change(self, share: float, *, signed: bool = False) -> str:
        """Write a relative change, with a decimal only if it is small."""
        return self.percent(share, 0 if abs(share) >= _LEAST_WHOLE_CHANGE else 1, signed=signed)

    def rounded(self, value: float | None, unit: str = "", *, signed: bool = False) -> str:
        """Write an estimate, which has no more than three digits."""
        return self.number(value and float(f"{value:.3g}"), 0, unit, signed=signed)

    def km(self, metres: float | None) -> str:
        """Write a length."""
        return self.number(metres and metres / 1000, 1, "km")

    def energy(self, kwh: float) -> str:
        """Write an amount of energy."""
        decimals = 1 if kwh < 1e8 else 0
        return self.number(kwh / 1e6, decimals, "GWh") if kwh >= 1e6 else self.number(kwh / 1e3, 0, "MWh")

    def power(self, kw: float) -> str:
        """Write a load."""
        decimals = 1 if kw < 1e5 else 0
        return self.number(kw / 1e3, decimals, "MW") if kw >= 1e3 else self.number(kw, 0, "kW")

    def price(self, eur_per_mwh: float | None) -> str:
        """Write a price of heat."""
        return self.number(eur_per_mwh, 0, "€/MWh")

    def money(self, eur: float | None, *, signed: bool = False) -> str:
        """Write euros to about three digits."""
        if eur is not None and abs(eur) >= 1e6:
            decimals = 2 if abs(eur) < 1e7 else 1 if abs(eur) < 1e8 else 0
            return self.number(eur / 1e6, decimals, self("million_eur"), signed=signed)
        return self.rounded(eur, "€", signed=signed)


@lru_cache(maxsize=1024)
def _translated(language: str, text: str) -> str | None:
    """Every plan of a batch cites the same sources."""
    words = Words(language)
    return Translator(catalogue(language), words._written_number, words._term)(text)


def _stored_value(text: str) -> object:
    if re.fullmatch(r"-?\d+(\.\d+)?(e[-+]\d+)?", text):
        return int(text) if text.isdigit() else float(text)
    return {"True": True, "False": False, "none": None}.get(text, text)
