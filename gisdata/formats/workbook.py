"""Write tables for spreadsheets."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter

from gisdata.about import ATTRIBUTION
from gisdata.schemas import empty_as_none

_WIDEST_COLUMN = 70


def write_workbook(path: Path, sheets: Mapping[str, pd.DataFrame], *, from_osm: bool = True) -> None:
    """Write a sheet per table, without geometry. Text stays text, even where it looks like a formula."""
    options = {"strings_to_formulas": False, "strings_to_urls": False, "constant_memory": True}
    with xlsxwriter.Workbook(path, options | {"tmpdir": str(path.parent)}) as book:
        book.set_properties({"comments": ATTRIBUTION if from_osm else ""})
        heading = book.add_format({"bold": True, "bottom": 1})
        whole = book.add_format({"num_format": "#,##0"})
        fine = book.add_format({"num_format": "#,##0.0##"})
        for name, frame in sheets.items():
            table = pd.DataFrame(frame).drop(columns="geometry", errors="ignore")
            sheet = book.add_worksheet(name)
            sheet.add_write_handler(str, _write_text)
            for number, (title, values) in enumerate(table.items()):
                if pd.api.types.is_float_dtype(values):
                    width = 12
                    digits = whole if values.astype(float).abs().median() >= 100 else fine
                else:
                    width = max((len(str(value)) for value in values.head(200)), default=0)
                    digits = None
                width = max(width, len(str(title)) + 2)  # with room for the filter's button
                sheet.set_column(number, number, min(width + 2, _WIDEST_COLUMN), digits)
            sheet.write_row(0, 0, table.columns, heading)
            for row, cells in enumerate(empty_as_none(table).to_numpy(), start=1):
                sheet.write_row(row, 0, cells)
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(table), len(table.columns) - 1)


def _write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> int:
    """xlsxwriter takes text between `<r>` tags for its own XML, and would write a file that does not open."""
    if text.startswith("<r>") and text.endswith("</r>"):
        text += " "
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
