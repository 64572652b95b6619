"""Read the year that a row's amounts are of, and tell a heater's year from its building's."""

import re
from dataclasses import replace

import pandas as pd

from gisdata.errors import listed
from gisdata.formats import notation
from gisdata.formats.tables import Table
from gisdata.spelling import folded

_DATE = r"(\d\d?[./]\d\d?[./]\d{4}|\d{4}-\d\d-\d\d)"
_PERIOD = r"(?:(?:abrechnungs?|verbrauchs?|liefer|ablese|billing) ?)?(?:zeitraum|periode?|datum|date)?"
_PERIOD_HEADING = re.compile(rf"{_PERIOD} ?(?:von|ab|bis|beginn|ende?|from|to|start|debut|fin|van|tot)?")
_DAYS_OF_A_YEAR = (330, 400)
# A period that starts in the last days of December is of the next year.
_LEAD = pd.Timedelta(days=14)
_OF_A_HEATER = re.compile(r"feuerstaett|kehrbez|nennwaermeleistung")


def read_years(table: Table, column: str) -> "pd.Series[float]":
    """Return a column of years. A heating season such as "2022/23" counts as its first year, and a date as its year."""
    text = table.text(column)
    text = text.mask(text.str.fullmatch(notation.SUM_OR_MEAN, case=False, na=False))
    years = text.str.replace(r"^(\d{4}) ?[/-] ?\d{2}.*$|^\d\d?[./]\d\d?[./](\d{4})$", r"\1\2", regex=True)
    return replace(table, cells=table.cells.assign(**{column: years})).numbers(column)


def read_periods(table: Table) -> tuple["pd.Series[float]", list[str], list[str]]:
    """Return the year in which each row's billing period starts, the columns that tell it, and what to warn of.

    Bills of shorter periods cannot be parted into years, as two of them may make one year across New Year.
    """
    no_years = pd.Series(float("nan"), index=table.cells.index)
    headed = [name for name in table.single_columns() if _PERIOD_HEADING.fullmatch(folded(table.title(name)))]
    columns = [name for name in headed if table.text(name).str.count(_DATE).sum()]
    if not columns:
        return no_years, [], []
    text = table.text(columns[0]).fillna("")
    for name in columns[1:]:
        text += " " + table.text(name).fillna("")
    dates = text.str.extract(rf"{_DATE}.*?(?<!\d){_DATE}").apply(_dates)
    days = (dates[1] - dates[0]).dt.days.dropna()
    is_year = days.between(*_DAYS_OF_A_YEAR)
    warnings = []
    if not is_year.all():
        warnings.append(
            f"{table.place}, {table.row_word} {listed(days.index[~is_year], 5)}: the period is not a year, and its "
            "amounts are not scaled to one. Check that the rows of each building add up to a year."
        )
    if is_year.sum() <= len(is_year) / 2:
        return no_years, [], warnings
    return (dates[0] + _LEAD).dt.year.astype(float), columns, warnings


def _dates(text: "pd.Series[str]") -> "pd.Series[pd.Timestamp]":
    day_first = pd.to_datetime(text.str.replace("/", "."), format="%d.%m.%Y", errors="coerce")
    return day_first.fillna(pd.to_datetime(text, format="%Y-%m-%d", errors="coerce"))


def is_year_of_heater(table: Table, column: str) -> bool:
    """Tell the bare "Baujahr" of a chimney sweep's list, which follows the columns about a heater."""
    names = [folded(name) for name in table.cells.columns]
    if column != "baujahr" or sum("baujahr" in name for name in names) > 1:
        return False
    return any(map(_OF_A_HEATER.search, names[: names.index(column)]))
