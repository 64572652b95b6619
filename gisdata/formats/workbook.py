"""Write tables for spreadsheets."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter

from gisdata.about import ATTRIBUTION
from gisdata.formats.cell_sheets import CellSheet, cell_formats, write_cells
from gisdata.formats.sheets import MOST_COLUMNS
from gisdata.schemas import empty_as_none

_WIDEST_COLUMN = 70
_NO_DATE = datetime(1980, 1, 1)
_STYLES = {
    "heading": {"bold": True, "bottom": 1},
    "whole": {"num_format": "#,##0"},
    "fine": {"num_format": "#,##0.0##"},
}
# Excel's limits.
_ROWS_BELOW_HEADER = 1_048_575
_LONGEST_TEXT = 32_767
_LONGEST_TITLE = 31


def write_workbook(
    path: Path, sheets: Mapping[str, pd.DataFrame | CellSheet], *, from_osm: bool = True, is_dated: bool = True
) -> None:
    """Write a sheet per table, without geometry. Text stays text, even where it looks like a formula.

    A table with more rows or columns than a sheet has goes on in "NAME (2)" and so on. Only a `CellSheet` has formulas.

    Args:
        is_dated: Whether the file says when it was made. If not, the same tables always give the same bytes.
    """
    options = {"strings_to_formulas": False, "strings_to_urls": False, "constant_memory": True}
    with xlsxwriter.Workbook(path, options | {"tmpdir": str(path.parent)}) as book:
        book.set_properties({"comments": ATTRIBUTION if from_osm else "", "created": None if is_dated else _NO_DATE})
        styles = {name: book.add_format(style) for name, style in _STYLES.items()}
        formats = cell_formats(book)
        for name, frame in sheets.items():
            if isinstance(frame, CellSheet):
                write_cells(_add_sheet(book, name), frame, formats)
                continue
            table = pd.DataFrame(frame).drop(columns="geometry", errors="ignore")
            for number, part in enumerate(_parts(table), start=1):
                suffix = f" ({number})" if number > 1 else ""
                _write_sheet(_add_sheet(book, name[: _LONGEST_TITLE - len(suffix)] + suffix), part, styles)


def _add_sheet(book: Any, title: str) -> Any:
    sheet = book.add_worksheet(title)
    sheet.add_write_handler(str, _write_text)
    return sheet


def _parts(table: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Yield as much as fits on a sheet. Each part starts with the table's first column."""
    width = len(table.columns)
    for left in range(1, max(width, 2), MOST_COLUMNS - 1):
        columns = [0, *range(left, min(left + MOST_COLUMNS - 1, width))][:width]
        for top in range(0, max(len(table), 1), _ROWS_BELOW_HEADER):
            yield table.iloc[top : top + _ROWS_BELOW_HEADER, columns]


def _write_sheet(sheet: Any, table: pd.DataFrame, styles: Mapping[str, Any]) -> None:
    for number, (title, values) in enumerate(table.items()):
        if pd.api.types.is_float_dtype(values):
            width = 12
            digits = styles["whole" if values.astype(float).abs().median() >= 100 else "fine"]
        else:
            width = max((len(str(value)) for value in values.head(200)), default=0)
            digits = None
        width = max(width, len(str(title)) + 2)  # with room for the filter's button
        sheet.set_column(number, number, min(width + 2, _WIDEST_COLUMN), digits)
    sheet.write_row(0, 0, table.columns, styles["heading"])
    for row, cells in enumerate(empty_as_none(table).to_numpy(), start=1):
        sheet.write_row(row, 0, cells)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table), len(table.columns) - 1)


def _write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> int:
    """xlsxwriter takes text between `<r>` tags for its own XML, and after a text that is too long it ends the row."""
    if text.startswith("<r>") and text.endswith("</r>"):
        text += " "
    if len(text) > _LONGEST_TEXT:
        note = f" [cut: the text has {len(text):,} characters, more than a cell holds]"
        text = text[: _LONGEST_TEXT - len(note)] + note
    return int(sheet.write_string(row, column, text, *style))


def write_csv(path: Path, table: pd.DataFrame) -> None:
    """Write a table that Excel reads with its accents. Text that it would take for a formula gets an apostrophe."""
    cells = table.map(lambda cell: f"'{cell}" if isinstance(cell, str) and cell.lstrip()[:1] in tuple("=+-@") else cell)
    cells.to_csv(path, index=False, float_format="%.10g", encoding="utf-8-sig", lineterminator="\n")


def write_hourly_csv(path: Path, hours: pd.DataFrame) -> None:
    """Write a table indexed by `time`."""
    times = pd.Index(hours.index.to_numpy(dtype="datetime64[m]").astype(str), name=hours.index.name)
    hours.set_axis(times).to_csv(path, float_format="%.10g", lineterminator="\n")


def read_hourly_csv(path: Path) -> pd.DataFrame:
    """Read what `write_hourly_csv` wrote."""
    return pd.read_csv(path, index_col="time", parse_dates=["time"])
