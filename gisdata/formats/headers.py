"""Find a table's header on a sheet: below any title, in one row or several, with or without a row of units."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from gisdata.formats.headings import is_unit
from gisdata.formats.sheets import MOST_COLUMNS, Sheet

ROWS_SEARCHED = 100

IsHeading = Callable[[str], bool]
Rank = tuple[int, bool, int]
Texts = Sequence[str]

_MOST_HEADER_ROWS = 3
_ROWS_SAMPLED = 10
_YEAR = re.compile(r"(?:19|20)\d\d(?: ?[/-] ?(?:\d\d|\d{4}))?")
_VALUE = re.compile(r"[-+]?[.,]?\d[-+\d.,:/' TZ]*")
_NO_UNIT = re.compile(
    r"(?i)|[-\N{EN DASH}]+|\[.*\]|\(-*\)|einheit(en)?:?|units?:?|text|utc|mes?z|ces?t|[dtmjyhs]+([-./: ]+[dtmjyhs]+)+"
)


@dataclass(frozen=True)
class Header:
    """A table's header. Rows count from 0, and each sequence has a text for each column."""

    rows: range
    """The rows that it takes up, with the units."""
    main_row: int
    written: Texts
    """The headings, joined from top to bottom."""
    names: Texts
    """The lowest heading where that alone tells the column, or else the joined ones."""
    units: Texts


def best_row(sheet: Sheet, is_heading: IsHeading) -> tuple[int, Rank] | None:
    """Return the row that looks most like the header, and by how much. None if no row has a fitting heading."""
    rows = [_texts(sheet, number) for number in range(min(len(sheet.rows), ROWS_SEARCHED))]
    fits = {text for text in set().union(*rows) if text and is_heading(text)}
    ranks = {number: _rank(row, fits) for number, row in enumerate(rows) if not fits.isdisjoint(row)}
    if not ranks:
        return None
    best = max(ranks, key=ranks.__getitem__)
    # A header that comes again further down may have gained a column there.
    first = next((number for number in ranks if len(set(rows[number]) & set(rows[best]) - {""}) > 1), best)
    return first, ranks[best]


def find_header(sheet: Sheet, is_heading: IsHeading) -> Header | None:
    """Return the header that has the most fitting headings, if there is one."""
    found = best_row(sheet, is_heading)
    if found is None:
        return None
    main = found[0]
    rows = _Rows(sheet, main, is_heading)
    top = main
    while top > 0 and main - top + 1 < _MOST_HEADER_ROWS and rows.is_upper_header(top - 1):
        top -= 1
    end = main + 1
    written = rows.joined(range(top, end))
    while end - top < _MOST_HEADER_ROWS and rows.is_lower_header(end, written):
        end += 1
        written = rows.joined(range(top, end))

    lowest = rows.texts(end - 1)
    names = [
        low if low and lowest.count(low) == 1 and not _needs_more(low) else whole
        for low, whole in zip(lowest, written, strict=True)
    ]
    units = [text if end - top > 1 and is_unit(text) else "" for text in lowest]
    below = next((number for number in (end, end + 1) if any(rows.texts(number))), end)
    if rows.is_unit_row(below):
        units = rows.spread_merged(below)
        end = below + 1
    elif top > 0 and _has_only_units(rows.texts(top - 1)):
        top -= 1
        units = rows.spread_merged(top)
    return Header(range(top, end), main, written, names, units)


def cell_text(cell: object) -> str:
    """Return a cell as one line. A hyphen before a line break splits a word."""
    if cell is None:
        return ""
    return " ".join(re.sub(r"-\s*\n\s*(?=[a-zäöü])|\N{SOFT HYPHEN}", "", str(cell)).split())


def _texts(sheet: Sheet, number: int) -> Texts:
    return [cell_text(cell) for cell in sheet.rows[number][:MOST_COLUMNS]] if number < len(sheet.rows) else []


def _rank(row: Texts, fits: set[str]) -> Rank:
    return len(fits.intersection(row)), _has_only_headings(row), len(set(row) - {""})


def _has_only_headings(row: Texts) -> bool:
    """Tell a row without numbers other than years, and without a label such as "Date:" before its value."""
    filled = [text for text in row if text]
    is_label = len(filled) == 2 and filled[0].endswith(":") and not filled[1].endswith(":")
    return not is_label and all(_YEAR.fullmatch(text) or not _VALUE.fullmatch(text) for text in filled)


def _has_only_units(row: Texts) -> bool:
    has_unit = any(len(text) > 1 and is_unit(text) for text in row)
    return has_unit and all(is_unit(text) or _NO_UNIT.fullmatch(text) for text in row)


def _looks_like_title(text: str) -> bool:
    return len(text.split()) > 2 or text.endswith(":") or bool(_YEAR.search(text))


def _needs_more(heading: str) -> bool:
    """Tell a heading that does not say what its column holds."""
    return bool(_YEAR.match(heading)) or (len(heading) > 1 and is_unit(heading))


def _has_successive_years(row: Texts) -> bool:
    years = [int(text[:4]) if _YEAR.match(text) else 0 for text in row]
    return any(abs(first - second) == 1 for first, second in pairwise(years))


class _Rows:
    """The rows around the main row of a header, as texts of equal number."""

    def __init__(self, sheet: Sheet, main: int, is_heading: IsHeading) -> None:
        near = range(max(main - _MOST_HEADER_ROWS, 0), main + _MOST_HEADER_ROWS + _ROWS_SAMPLED + 3)
        self._rows = {number: _texts(sheet, number) for number in near}
        self._width = max(map(len, self._rows.values()))
        self._merged = [span for span in sheet.merged if span.top in near and span.left < self._width]
        self._is_heading = is_heading
        self._keys = [column for column, text in enumerate(self.texts(main)) if self._fits(text)]

    def texts(self, number: int) -> Texts:
        row = self._rows.get(number, [])
        return [*row, *[""] * (self._width - len(row))]

    def spread_merged(self, number: int) -> list[str]:
        """Return a row with each merged cell in all of its columns."""
        row = list(self.texts(number))
        for span in self._merged:
            if span.top == number:
                for column in range(span.left, min(span.right + 1, self._width)):
                    row[column] = row[span.left]
        return row

    def joined(self, numbers: range) -> Texts:
        """Join the headings of several rows. One above a group of headings belongs to each of them."""
        joined = self.texts(numbers[-1])
        for number in reversed(numbers[:-1]):
            upper = self._spread(number, joined)
            joined = [low if up == low else f"{up} {low}".strip() for up, low in zip(upper, joined, strict=True)]
        return joined

    def is_upper_header(self, number: int) -> bool:
        """Tell the upper row of a header from a title."""
        upper = self.texts(number)
        lower = self.texts(number + 1)
        if not any(upper) or not _has_only_headings(upper) or _has_only_units(upper):
            return False
        filled = [column for column, text in enumerate(upper) if text]
        named = [column for column, text in enumerate(lower) if text]
        # A column's heading may stand in the upper row alone.
        if any(not lower[column] and self._sample(number + 2, column) for column in filled):
            return True
        if filled[0] <= named[0] and _looks_like_title(upper[filled[0]]):
            return False
        merged = self.spread_merged(number)
        if filled[-1] <= named[0]:
            return merged != upper and not merged[named[-1]] and self._fits(upper[filled[-1]])
        return merged != upper or any(
            self._fits(upper[column]) or _needs_more(lower[column]) or lower.count(lower[column]) > 1
            for column in filled
            if lower[column]
        )

    def is_lower_header(self, number: int, upper: Texts) -> bool:
        """Tell the lower row of a header from the first row of data, which has its key and numbers."""
        lower = self.texts(number)
        if not any(lower) or not _has_only_headings(lower) or list(lower) == list(self.texts(number - 1)):
            return False
        spread = self._spread(number - 1, lower)
        grouped = [column for column, text in enumerate(spread) if text and lower[column] and spread.count(text) > 1]
        if self.is_unit_row(number) and not grouped:
            return False
        if any(span.top < number <= span.bottom and self.texts(span.top)[span.left] for span in self._merged):
            return True
        if any(self._is_data(lower[column]) for column in self._keys if column not in grouped):
            return False
        has_no_key = any(upper[column] and not lower[column] for column in self._keys)
        names_numbers = [
            not re.search(r"\d", _YEAR.sub("", text))
            and not _YEAR.fullmatch(text)
            and self._has_numbers(number, column)
            for column, text in enumerate(lower)
            if text
        ]
        if not grouped:
            return has_no_key and (all(names_numbers) or _has_successive_years(lower))
        has_heading = any(len(lower[column]) > 1 and self._fits(lower[column]) for column in grouped)
        return has_heading or _has_successive_years(lower) or (has_no_key and any(names_numbers))

    def is_unit_row(self, number: int) -> bool:
        """Tell a row of units from a row of data, which may have a column for its unit."""
        row = self.texts(number)
        others = [text for text in row if not is_unit(text) and not _NO_UNIT.fullmatch(text)]
        key = row[self._keys[0]]
        if key in others or any(re.search(r"\d", text) and not self._names_unit(text) for text in others):
            return False
        is_bracketed = not others and any(text.startswith("[") for text in row)
        return is_bracketed or any(
            self._names_unit(text)
            and (len(text) > 1 or not key or not text.isalpha())
            and not any(map(is_unit, self._sample(number + 1, column)[:1]))
            for column, text in enumerate(row)
        )

    @staticmethod
    def _names_unit(text: str) -> bool:
        """Tell a unit, which a word may follow, as in "m³ Erdgas"."""
        return is_unit(text) or any(len(word) > 1 and is_unit(word) for word in text.split()[:1])

    def _spread(self, number: int, lower: Texts) -> Texts:
        """Return a row with each heading over its group: as far as it is merged, or else up to the next heading."""
        upper = self.spread_merged(number)
        merged = {span.right for span in self._merged if span.top == number}
        for column in range(1, self._width):
            before = column - 1
            is_alike = bool(_YEAR.match(lower[before])) == bool(_YEAR.match(lower[column]))
            if not upper[column] and before not in merged and lower[before] and lower[column] and is_alike:
                upper[column] = upper[before]
        return upper

    def _fits(self, text: str) -> bool:
        return bool(text) and self._is_heading(text)

    def _is_data(self, text: str) -> bool:
        return not (_NO_UNIT.fullmatch(text) or _needs_more(text) or self._fits(text))

    def _sample(self, start: int, column: int) -> Texts:
        return [text for number in range(start, start + _ROWS_SAMPLED) if (text := self.texts(number)[column])]

    def _has_numbers(self, number: int, column: int) -> bool:
        below = [text for text in self._sample(number + 1, column) if not is_unit(text)]
        return 2 * sum(bool(_VALUE.fullmatch(text)) for text in below) > len(below)
