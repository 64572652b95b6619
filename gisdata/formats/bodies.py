"""Take the cells below a sheet's header, by the numbers of the rows that the user sees."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisdata.formats.headers import Header, cell_text
from gisdata.formats.sheets import Merged, Row, Sheet, column_letter


@dataclass(frozen=True)
class Body:
    """The rows of data. Columns are labelled by their position."""

    cells: pd.DataFrame
    """The columns that have a name."""
    merged_from: dict[int, "pd.Series[int]"]
    """The top row of each cell's merged range, for the columns that have one."""
    unnamed: tuple[str, ...]
    """The letters of the columns that have content and no name."""


def body_below(sheet: Sheet, header: Header) -> Body:
    """Leave out empty rows and repeated headers, and give each cell of a merged range its value."""
    again = {_key(sheet.rows[number]) for number in header.rows}
    first_cells = {key[:1] for key in again}
    rows = {
        number: row
        for number, row in enumerate(sheet.rows[header.rows.stop :], start=header.rows.stop + 1)
        if row and not (_key(row, most=1) in first_cells and _key(row) in again)
    }
    width = max(len(header.names), max(map(len, rows.values()), default=0))
    cells = np.full((len(rows), width), None, dtype=object)
    for position, row in enumerate(rows.values()):
        cells[position, : len(row)] = row
    named = [column for column, name in enumerate(header.names) if name]
    unnamed = [column for column in sorted(set(range(width)) - set(named)) if pd.notna(cells[:, column]).any()]

    numbers = np.fromiter(rows, dtype=np.int64, count=len(rows))
    tops: dict[int, np.ndarray] = {}
    for span in sheet.merged:
        row = rows.get(span.top + 1, ())
        if span.left >= len(row) or row[span.left] is None or _is_caption(row, span):
            continue
        first, end = np.searchsorted(numbers, [span.top + 1, span.bottom + 2])
        cells[first:end, span.left : span.right + 1] = row[span.left]
        for column in range(span.left, min(span.right + 1, width)):
            if column not in tops:
                tops[column] = numbers.copy()
            tops[column][first:end] = span.top + 1
    merged_from = {column: pd.Series(top, index=numbers) for column, top in tops.items()}
    frame = pd.DataFrame(cells[:, named], index=numbers, columns=named, dtype=object)
    return Body(frame, merged_from, tuple(map(column_letter, unnamed)))


def _key(row: Row, most: int | None = None) -> tuple[tuple[int, str], ...]:
    """Return the first filled cells with their columns."""
    key = []
    for column, cell in enumerate(row):
        if cell is not None:
            key.append((column, cell_text(cell).lower()))
            if len(key) == most:
                break
    return tuple(key)


def _is_caption(row: Row, span: Merged) -> bool:
    """Tell a subheading or footnote that is merged across the table, and so is no value of each column."""
    is_alone = len(row) - row.count(None) == 1
    return is_alone and span.right > span.left and isinstance(row[span.left], str)
