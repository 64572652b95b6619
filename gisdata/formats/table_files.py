"""Find a table in a text file or a workbook."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from gisdata.errors import InputError, listed
from gisdata.formats.bodies import body_below
from gisdata.formats.files import read_text, require_file
from gisdata.formats.headers import ROWS_SEARCHED, IsHeading, best_row, find_header
from gisdata.formats.headings import plain_heading
from gisdata.formats.sheets import (
    Sheet,
    csv_rows,
    html_sheet,
    require_few_bytes,
    require_small,
    trimmed,
)
from gisdata.formats.tables import Table, tidy_name
from gisdata.formats.workbook_reader import is_workbook, read_workbook

_CHARACTERS_SEARCHED = 2_000_000
_END_OF_FILE = "\x1a"  # as programs for DOS mark it


class NoHeaderError(InputError):
    """No row has one of the headings that were asked for."""


def read_table(path: Path, *keys: str, sheet: str | None = None, is_heading: IsHeading | None = None) -> Table:
    """Read a text table, or the one sheet of a workbook, whose header has one of the columns `keys`.

    Args:
        sheet: The sheet to read. Without it, hidden sheets count only if no other has such a table.
        is_heading: Tells further texts that mark the header. It gets each cell as it is written, in one line.
    """
    require_file(path, "table")
    if not is_workbook(path):
        return read_csv(path, *keys, is_heading=is_heading)
    sheets = read_sheets(path, sheet)
    fitting = [name for name, cells in sheets.items() if best_row(cells, _fits(keys, is_heading))]
    fitting = [name for name in fitting if not sheets[name].is_hidden] or fitting
    if len(fitting) > 1:
        raise InputError(
            f"{path} has such a table on several sheets: {listed(fitting)}.\n"
            "Name the sheet where a setting does so, or save it as a file of its own."
        )
    return sheet_table(path, sheets, sheet or next(iter(fitting or sheets), ""), *keys, is_heading=is_heading)


def read_csv(path: Path, *keys: str, is_heading: IsHeading | None = None) -> Table:
    """Read a text table in any usual encoding and with any usual separator, or a web page's."""
    require_file(path, "table")
    require_few_bytes(str(path), path.stat().st_size)
    return text_table(read_text(path), str(path), *keys, is_heading=is_heading)


def text_table(text: str, place: str, *keys: str, is_heading: IsHeading | None = None) -> Table:
    """Return the table in a text. `place` says in messages where that is from."""
    text = text.removesuffix("\n").removesuffix(_END_OF_FILE)
    if re.match(r"\s*(<|MIME-Version)", text) and re.search(r"(?i)<(table|workbook|html)\b", text):
        if text.startswith("MIME") or not re.search(r"(?i)<tr\b", text):
            raise InputError(f"{place} is a web archive or XML file.\nOpen it in Excel, and save it as .xlsx.")
        return _table(html_sheet(text, place), place, keys, is_heading)
    head = text[:_CHARACTERS_SEARCHED]
    ranks = {}
    for separator in ",;\t|":
        rows = csv_rows(head, separator, place, ROWS_SEARCHED)
        if found := best_row(Sheet(rows), _fits(keys, is_heading)):
            ranks[separator] = (*found[1], sum(len(row) > 1 for row in rows))
    if not ranks:
        raise _no_header(place, keys)
    separator = max(ranks, key=ranks.__getitem__)
    rows = csv_rows(text, separator, place)
    cells = Sheet([trimmed(row) for row in rows])
    table = _table(cells, place, keys, is_heading)
    if separator != ",":
        return table
    width = len(rows[table.header_row - 1])
    if overlong := [row for row in table.cells.index if len(cells.rows[row - 1]) > width]:
        cause = "it has more cells than the header has names"
        raise table.error(overlong[0], cause, "Look for a decimal comma or a missing name.")
    return replace(table, usual_decimal=".")


def read_sheets(path: Path, only: str | None = None) -> dict[str, Sheet]:
    """Return the sheets of a workbook by their names in lower case. With `only`, the others are left empty."""
    sheets = read_workbook(path, lambda title: not only or tidy_name(title) == tidy_name(only))
    return {tidy_name(title): sheet for title, sheet in sheets.items()}


def sheet_table(
    path: Path, sheets: Mapping[str, Sheet], name: str, *keys: str, is_heading: IsHeading | None = None
) -> Table:
    """Return the table on a sheet. Its header has one of the columns `keys`."""
    if tidy_name(name) not in sheets:
        raise InputError(f'{path} has no sheet "{name}"; it has {listed(sheets)}.\nAdd or rename it.')
    return _table(sheets[tidy_name(name)], f'{path}, sheet "{name}"', keys, is_heading)


def _fits(keys: Sequence[str], is_heading: IsHeading | None) -> IsHeading:
    wanted = set(map(plain_heading, keys)) - {""}
    return lambda text: plain_heading(text) in wanted or (is_heading is not None and is_heading(text))


def _no_header(place: str, keys: Sequence[str]) -> NoHeaderError:
    names = " or ".join(f'"{key}"' for key in keys[:4]) or "with a known name"
    return NoHeaderError(f"{place} has no column {names}.\nPut the names of the columns in a row above the data.")


def _table(sheet: Sheet, place: str, keys: Sequence[str], is_heading: IsHeading | None) -> Table:
    require_small(place, sum(map(bool, sheet.rows)), max(map(len, sheet.rows), default=0))
    header = find_header(sheet, _fits(keys, is_heading))
    if header is None:
        raise _no_header(place, keys)
    body = body_below(sheet, header)
    names = {column: tidy_name(name) for column, name in enumerate(header.names) if name}
    columns: dict[str, int] = {}
    for column, name in names.items():
        columns.setdefault(name, column)
    return Table(
        body.cells[list(columns.values())].set_axis(list(columns), axis=1),
        place,
        duplicated=frozenset(name for column, name in names.items() if columns[name] != column),
        header_row=header.main_row + 1,
        written={name: header.written[column] for name, column in columns.items()},
        units={name: header.units[column] for name, column in columns.items() if header.units[column]},
        unnamed=body.unnamed,
        merged={name: body.merged_from[column] for name, column in columns.items() if column in body.merged_from},
    )
