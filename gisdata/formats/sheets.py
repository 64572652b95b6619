"""A sheet's cells before its header is known, how many there may be, and the sheets of text files."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass
from html.parser import HTMLParser
from itertools import islice
from typing import Any, NamedTuple

from gisdata.errors import InputError

# A table of this size takes about 2 GB to read.
MOST_CELLS = 20_000_000
_MOST_BYTES = 500_000_000
MOST_COLUMNS = 16_384
# What a cell holds whose formula no spreadsheet has worked out.
UNCALCULATED = "a formula without a stored value"

Row = Sequence[Any]


class Merged(NamedTuple):
    """A range of merged cells, by its first and last row and column, which count from 0."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Sheet:
    """The rows from the first on, each up to its last filled cell. An empty cell is None."""

    rows: Sequence[Row]
    merged: Sequence[Merged] = ()
    is_hidden: bool = False


def column_letter(column: int) -> str:
    """Return a spreadsheet's name for a column, which counts from 0."""
    before, last = divmod(column, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def require_small(place: str, rows: int, columns: int) -> None:
    """Refuse a sheet whose rectangle of cells would fill the memory."""
    if rows * columns > MOST_CELLS or columns > MOST_COLUMNS:
        raise InputError(
            f"{place} has values as far as row {rows:,} and column {column_letter(columns - 1)}, "
            f"and a table may span {MOST_CELLS:,} cells in {MOST_COLUMNS:,} columns.\n"
            "Delete what lies outside the table, or copy the rows and columns that are needed to a new file."
        )


def require_few_bytes(place: str, size: int) -> None:
    """Refuse a file by its size when it is unpacked, in bytes."""
    if size > _MOST_BYTES:
        raise too_large(place, f"it holds {size / 1e6:,.0f} MB, and the limit is {_MOST_BYTES / 1e6:.0f} MB")


def too_large(place: str, size: str) -> InputError:
    """Return the error for a file that is too large. `size` says by what measure."""
    return InputError(
        f"{place} is too large to read: {size}.\nCopy the rows and columns that are needed to a new file."
    )


def trimmed(cells: Row) -> Row:
    """Return a row up to its last filled cell, with None for the blank ones."""
    if cells.count("") == len(cells):
        return ()
    row = [None if isinstance(cell, str) and not cell.strip() else cell for cell in cells]
    while row and row[-1] is None:
        row.pop()
    return row


def csv_rows(text: str, separator: str, place: str, most_rows: int | None = None) -> list[list[str]]:
    """Split a text table into its cells."""
    if text.count(separator) + text.count("\n") > MOST_CELLS:
        raise too_large(place, f"it has more than {MOST_CELLS:,} cells")
    try:
        rows = list(islice(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True), most_rows))
    except csv.Error as error:
        raise InputError(f"{place} is not a CSV table ({error}).\nSave it as CSV again.") from None
    last_cell = rows[-1][-1] if rows and rows[-1] else ""
    if most_rows is None and "\n" in last_cell.strip() and not text.rstrip().endswith('"'):
        raise InputError(f"{place}, row {len(rows)}: a quotation mark is never closed.\nClose or remove it.")
    return rows


def html_sheet(text: str, place: str) -> Sheet:
    """Return the tables of a web page one below the other, as Excel shows a page that is saved as .xls."""
    page = _Page(place)
    page.feed(text)
    return Sheet([trimmed(row) for row in page.rows], page.merged)


class _Page(HTMLParser):
    def __init__(self, place: str) -> None:
        super().__init__()
        self.place = place
        self.rows: list[list[str]] = []
        self.merged: list[Merged] = []
        self._spanning: list[Merged] = []
        self._is_in_cell = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self._spanning = [span for span in self._spanning if span.bottom >= len(self.rows)]
            self.rows.append([])
            self._is_in_cell = False
        elif tag in ("td", "th") and self.rows:
            spans = {name: int(value) for name, value in attrs if value and value.isdecimal() and len(value) < 9}
            self._add_cell(max(spans.get("rowspan", 1), 1), max(spans.get("colspan", 1), 1))
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._is_in_cell = False

    def handle_data(self, data: str) -> None:
        if self._is_in_cell:
            self.rows[-1][-1] += data

    def _add_cell(self, height: int, width: int) -> None:
        top = len(self.rows) - 1
        left = len(self.rows[-1])
        for span in sorted(self._spanning, key=lambda span: span.left):
            if span.left <= left <= span.right or (span.top == top and span.right >= left):
                left = span.right + 1
        require_small(self.place, top + 1, left + 1)
        self.rows[-1] += [""] * (left + 1 - len(self.rows[-1]))
        self._is_in_cell = True
        if height > 1 or width > 1:
            self.merged.append(Merged(top, left, top + height - 1, left + width - 1))
            self._spanning.append(self.merged[-1])
