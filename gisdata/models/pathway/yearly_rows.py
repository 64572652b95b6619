"""Read a user's table whose rows may each hold for a year."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gisdata.formats.tables import Table, first_row
from gisdata.years import Years, over_years


def read_years(table: Table, column: str = "year", *, required: bool = False) -> "pd.Series[float]":
    """Return a column of calendar years."""
    years = table.numbers(column, required=required, least=1800, most=2300)
    if (broken := years % 1 > 0).any():
        row = first_row(broken)
        raise table.error(row, f"{column} is {years[row]:g}, which is not a whole year", "Correct it.")
    return years


def require_rising(table: Table, years: "pd.Series[float]", group: "pd.Series[int] | None" = None) -> None:
    """Refuse a year that does not come after the one in the row before, of the same group."""
    before = (years if group is None else years.groupby(group)).shift()
    if (wrong := years <= before).any():
        row = first_row(wrong)
        cause = f"the year {years[row]:.0f} does not come after {before[row]:.0f}"
        raise table.error(row, cause, "List the years in rising order, each once.")


@dataclass(frozen=True)
class YearlyRows:
    """The rows of each key are its figures in some years, or one row without a year for all."""

    keys: pd.DataFrame
    """Each key once, in the order of the table and by the number of its first row."""
    group: "pd.Series[int]"
    year: "pd.Series[float]"
    """Both by row of the table: the position of its key, and its year or NaN."""
    years: Years

    @classmethod
    def of(cls, table: Table, keys: pd.DataFrame, years: Years) -> Self:
        """Group the rows by `keys`, which has a column for each part of the key."""
        group = keys.groupby(list(keys), sort=False, dropna=False).ngroup()
        year = read_years(table)
        if (twice := group.duplicated() & year.isna().groupby(group).transform("any")).any():
            cause = f"{', '.join(keys[twice].iloc[0].dropna())} appears a second time"
            raise table.error(first_row(twice), cause, "Give each of its rows a year, or remove one.")
        require_rising(table, year, group)
        return cls(keys[~group.duplicated()], group, year, years)

    def spread(self, values: "pd.Series[float]", default: float, *, before: float | None = None) -> NDArray[np.float64]:
        """Return a column by key and year. Empty cells are skipped, and a key without any figure has `default`.

        `before` is the figure ahead of a key's first year, as in `over_years`.
        """
        spread = np.full((len(self.keys), len(self.years)), default, dtype=float)
        for key, own in values.dropna().groupby(self.group):
            points = dict(zip(self.year[own.index].fillna(0).astype(int), own, strict=True))
            spread[int(str(key))] = over_years(points, self.years, before=before)
        return spread

    def row_in(self, key: int, year: int, values: "pd.Series[float]") -> int:
        """Return the number of the row that gives a key's figure in a year, or else in the next year that has one."""
        own = self.year[self.group == key]
        own = own[values[own.index].notna()] if values[own.index].notna().any() else own
        return int(own.index[min(int(np.searchsorted(own.fillna(np.inf), year)), len(own) - 1)])
