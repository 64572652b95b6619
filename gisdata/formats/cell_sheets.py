"""A worksheet that is laid out cell by cell, with formulas and input cells."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell

# What stands in a cell for a figure that does not exist.
NO_FIGURE = "none"
_INPUT = {"bg_color": "#FFF2CC", "font_color": "#0000C0", "border": 1, "border_color": "#BFBFBF"}
_LOOKS: dict[str, dict[str, Any]] = {
    "text": {},
    "title": {"bold": True, "font_size": 14},
    "section": {"bold": True},
    "heading": {"bold": True, "bottom": 1, "text_wrap": True, "align": "right"},
    "left_heading": {"bold": True, "bottom": 1},
    "alert": {"bold": True, "font_color": "#C00000"},
    "plain": {"num_format": "0", "align": "right"},
    "whole": {"num_format": "#,##0", "align": "right"},
    "tenths": {"num_format": "#,##0.0", "align": "right"},
    "factor": {"num_format": "0.000", "align": "right"},
    "percent": {"num_format": "0.0%", "align": "right"},
}
_COLUMN_WIDTH = 14.5
_HEADING_HEIGHT = 44
_A4 = 9


class Cell(NamedTuple):
    """A formula is stored with its `value`, which is what a program shows that does not calculate."""

    value: float | str
    look: str = "text"
    formula: str = ""
    """Without its leading equals sign."""
    allowed: tuple[float, float] | None = None
    """Marks it as an input, which takes the numbers from the first to the second."""


@dataclass
class CellSheet:
    """Cells by row and column, which count from 0."""

    cells: dict[tuple[int, int], Cell] = field(default_factory=dict)

    def put(self, row: int, column: int, *cells: Cell) -> None:
        """Fill a row from a column on."""
        self.cells |= {(row, column + offset): cell for offset, cell in enumerate(cells)}

    def next_free_row(self) -> int:
        """Return the row that leaves one empty below all cells."""
        return max(row for row, _ in self.cells) + 2


def address(row: int, column: int, *, is_fixed: bool = True) -> str:
    """Return a cell's address, such as $B$4, or B4 if it is not fixed."""
    return str(xl_rowcol_to_cell(row, column, row_abs=is_fixed, col_abs=is_fixed))


def span(rows: range, column: int) -> str:
    """Return the fixed address of some rows of a column."""
    return f"{address(rows[0], column)}:{address(rows[-1], column)}"


def row_span(row: int, columns: range) -> str:
    """Return the fixed address of some columns of a row."""
    return f"{address(row, columns[0])}:{address(row, columns[-1])}"


def cell_formats(book: Any) -> dict[tuple[str, bool], Any]:
    """Add the formats to a workbook, and return them by look and by whether they are for an input."""
    plain = {(name, False): book.add_format(look) for name, look in _LOOKS.items()}
    return plain | {(name, True): book.add_format(look | _INPUT) for name, look in _LOOKS.items()}


def write_cells(sheet: Any, content: CellSheet, formats: Mapping[tuple[str, bool], Any]) -> None:
    """Write the cells in the order of their rows, on a sheet that prints one page wide."""
    sheet.set_column(0, max(column for _, column in content.cells), _COLUMN_WIDTH)
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.fit_to_pages(1, 0)
    for (row, column), cell in sorted(content.cells.items()):
        look = formats[cell.look, cell.allowed is not None]
        value = NO_FIGURE if isinstance(cell.value, float) and math.isnan(cell.value) else cell.value
        if cell.look == "heading":
            sheet.set_row(row, _HEADING_HEIGHT)
        if cell.formula:
            sheet.write_formula(row, column, f"={cell.formula}", look, value)
        else:
            sheet.write(row, column, value, look)
        if cell.allowed:
            least, most = cell.allowed
            rule = {"validate": "decimal", "criteria": "between", "minimum": least, "maximum": most}
            message = f"Enter a number from {least:,.0f} to {most:,.0f}, in the unit that stands beside the cell."
            sheet.data_validation(row, column, row, column, rule | {"error_message": message})
