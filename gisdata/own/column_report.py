"""Say which columns of a user's table were read as what, and which were not."""

import difflib
import re
from collections.abc import Mapping, Sequence

import pandas as pd

from gisdata.errors import listed
from gisdata.formats.tables import Table
from gisdata.own.amount_columns import AmountColumn
from gisdata.schemas import project as schemas
from gisdata.spelling import folded

NOT_READ = "not read"
_OF_AN_AMOUNT = re.compile(
    r"[kmg]wh|verbr|bedarf|waerme|heat|demand|conso|besoin|energ|leistung|heizlast|flaeche|oppervlak|\b(?:m3|kw|gas)\b"
)
_MOST_UNREAD_NAMED = 20


def column_report(table: Table, roles: Mapping[str, str], amounts: Sequence[AmountColumn]) -> pd.DataFrame:
    """Return `schemas.COLUMN_REPORT` for the columns that hold anything.

    Args:
        roles: What each column that holds no amount is read as, by its name.
    """
    read_as = dict(roles) | {column.name: _described(column, "unit" in roles.values()) for column in amounts}
    cells = table.cells.drop(columns="geometry", errors="ignore")
    filled = [name for name in cells.columns if name in table.duplicated or table.text(name).notna().any()]
    lines = [(table.title(name), read_as.get(name, NOT_READ), name) for name in filled]
    lines += [(f"column {letter} without a heading", NOT_READ, "") for letter in table.unnamed]
    return schemas.COLUMN_REPORT.conform(pd.DataFrame(lines, columns=list(schemas.COLUMN_REPORT.columns)))


def _described(column: AmountColumn, has_unit_column: bool) -> str:
    words = column.amount.removesuffix("_kwh").removesuffix("_kw").removesuffix("_m2").replace("_", " ")
    words = column.part or words
    if column.fuel:
        words += f" ({column.fuel})"
    if column.year:
        words += f" of {column.year}"
    unit = column.stated_unit or (None if has_unit_column or column.unit_column else column.named_unit)
    if unit:
        words += f" in {unit}"
    return f"{words}, where the row has no other" if column.rank else words


def column_lines(columns: pd.DataFrame, file_name: str) -> list[str]:
    """Put a `column_report` in a line or two."""
    read = columns[columns["read_as"] != NOT_READ]
    unread = columns.loc[columns["read_as"] == NOT_READ, "column"]
    uses = read["column"].where(read["column"] == read["read_as"], read["column"] + " as " + read["read_as"])
    lines = [f"{file_name}: read {'; '.join(uses)}"] if len(read) else []
    if len(unread):
        lines.append(f"{file_name}: not read: {listed(unread, _MOST_UNREAD_NAMED)}")
    return lines


def unread_warnings(table: Table, columns: pd.DataFrame, wanted: Sequence[str], section: str) -> list[str]:
    """Warn of unread columns that look like an amount or a wanted column, since leaving those out is what hurts."""

    def matters(name: str) -> bool:
        if not name or name in table.duplicated:
            return True
        is_amount = _OF_AN_AMOUNT.search(folded(name)) and table.text(name).str.match(r"\d", na=False).any()
        return bool(is_amount or difflib.get_close_matches(name, wanted, cutoff=0.85))

    unread = columns[columns["read_as"] == NOT_READ]
    alike = [title for title, name in zip(unread["column"], unread["name"], strict=True) if matters(name)]
    if not alike:
        return []
    return [
        f"{table.place}: these columns are not read: {listed(alike)}. "
        f"Map them if they matter, as in {section}.columns.heat_demand_kwh=NAME."
    ]
