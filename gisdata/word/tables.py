"""Write a table of the HTML report as a table of Word."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from docx.document import Document
from docx.shared import Length, Mm
from docx.table import Table, _Cell
from lxml.html import HtmlElement

from gisdata.geometry import Floats
from gisdata.word.runs import Piece, add_pieces, pieces_of, word_element

# An amount starts with its digits or their sign, and a dash stands for none.
_AMOUNT = re.compile("[+\N{MINUS SIGN}]?\\d|\N{EN DASH}$")
_LETTER_MM, _PADDING_MM = 1.55, 4.0
_SHEET_LETTERS = 16 / 17
_LONGEST_WORD = 24
_GUTTER = Mm(6)
_MOST_ROWS_ON_ONE_PAGE = 12


@dataclass(frozen=True)
class Cell:
    """A cell over `span` columns. One of words is never taken for an amount."""

    pieces: list[Piece]
    span: int = 1
    is_words: bool = False

    @property
    def text(self) -> str:
        """Return the text without its looks."""
        return "".join(piece.text for piece in self.pieces)


Rows = Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class Column:
    """Where text goes: the document itself, or one of the cells that stand side by side."""

    holder: Document | _Cell
    width: Length

    def new_table(self, widths: Sequence[Length], style: str) -> Table:
        """Add a table without rows, and the paragraph without which Word would join it to the next."""
        table = self.holder.add_table(0, len(widths))
        table.style = style
        table.autofit = False
        for column, width in zip(table.columns, widths, strict=True):
            column.width = width
        end = self.holder.paragraphs[-1] if isinstance(self.holder, _Cell) else self.holder.add_paragraph()
        end.style = "Table End"
        return table

    def split(self, count: int) -> list["Column"]:
        """Add columns side by side, which stay on one page."""
        width = Length((self.width - (count - 1) * _GUTTER) // count)
        table = self.new_table([width, _GUTTER] * (count - 1) + [width], "Side By Side")
        row = table.add_row()  # type: ignore[no-untyped-call]
        row._tr.get_or_add_trPr().append(word_element("cantSplit"))
        for cell in row.cells:
            cell.paragraphs[0].style = "Table End"
        return [Column(cell, width) for cell in row.cells[::2]]


def rows_of(table: HtmlElement) -> Rows:
    """Return the cells of an HTML table."""
    return [[_cell(cell) for cell in row] for row in table.iter("tr") if len(row)]


def _cell(cell: HtmlElement) -> Cell:
    is_words = cell.tag == "th" or "words" in cell.classes
    return Cell(pieces_of(cell), int(cell.get("colspan", 1)), is_words)


def add_table(column: Column, rows: Rows, *, has_header: bool, is_on_sheet: bool) -> None:
    """Add a table as wide as its column. Its header repeats on each page, and a short one stays on one page."""
    count = max(sum(cell.span for cell in row) for row in rows)
    placed = [list(zip(np.cumsum([0, *(cell.span for cell in row)]).tolist(), row, strict=False)) for row in rows]
    columns = [
        [cell for row in placed for at, cell in row if at == number and cell.span == 1] for number in range(count)
    ]
    is_amount = [_holds_amounts(cells[1:] if has_header else cells) for cells in columns]

    is_form = is_amount == [False, False]
    widths = _widths(columns, column.width.mm, _SHEET_LETTERS if is_on_sheet else 1, is_form=is_form)
    table = column.new_table(widths, "Plan Table")
    table._tbl.tblPr.remove(table._tbl.tblPr[-1])  # the look that python-docx presets
    table._tbl.tblPr.append(word_element("tblLook", val="0620" if has_header else "0600"))
    for number, cells in enumerate(placed):
        is_header = has_header and number == 0
        row = table.add_row()  # type: ignore[no-untyped-call]
        flags = ("cantSplit", "tblHeader") if is_header else ("cantSplit",)
        row._tr.get_or_add_trPr().extend(map(word_element, flags))
        targets = row.cells
        for at, cell in cells:
            target = targets[at].merge(targets[at + cell.span - 1]) if cell.span > 1 else targets[at]
            paragraph = target.paragraphs[0]
            style = "Table Number" if is_amount[at] and cell.span == 1 else "Table Text"
            paragraph.style = f"Sheet {style}" if is_on_sheet else style
            if number < len(rows) - 1 and (number < 2 or len(rows) <= _MOST_ROWS_ON_ONE_PAGE):
                paragraph.paragraph_format.keep_with_next = True
            add_pieces(paragraph, cell.pieces)


def _holds_amounts(cells: Sequence[Cell]) -> bool:
    amounts = [cell for cell in cells if not cell.is_words and _AMOUNT.match(cell.text)]
    return 2 * len(amounts) > len([cell for cell in cells if cell.text])


def _widths(columns: Sequence[Sequence[Cell]], whole_mm: float, letter_size: float, *, is_form: bool) -> list[Length]:
    """Give each column room for its longest word, and share the rest as a browser does. A form's answers get it all."""
    least_mm = letter_size * _longest_mm(columns, r"[ \n\N{SOFT HYPHEN}]").clip(
        max=_LONGEST_WORD * _LETTER_MM + _PADDING_MM
    )
    most_mm = letter_size * _longest_mm(columns, r"\n")
    if most_mm.sum() <= whole_mm:
        widths_mm = np.array([most_mm[0], whole_mm - most_mm[0]]) if is_form else most_mm
    elif least_mm.sum() >= whole_mm:
        widths_mm = least_mm
    else:
        wanted_mm = most_mm - least_mm
        widths_mm = least_mm + wanted_mm * (whole_mm - least_mm.sum()) / wanted_mm.sum()
    return [Mm(mm) for mm in widths_mm * whole_mm / widths_mm.sum()]


def _longest_mm(columns: Sequence[Sequence[Cell]], separator: str) -> Floats:
    parts = ([part for cell in column for part in re.split(separator, cell.text)] for column in columns)
    return np.array([max(map(_width_mm, own), default=0) + _PADDING_MM for own in parts])


def _width_mm(text: str) -> float:
    return _LETTER_MM * (len(text) + 0.7 * len(re.findall("[A-Zmw%]", text)))
