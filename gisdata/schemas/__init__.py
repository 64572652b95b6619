"""The columns of every table that crosses a package border or is stored."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Final, Self, TypeVar, cast

import geopandas as gpd
import numpy as np
import pandas as pd

Frame = TypeVar("Frame", bound=pd.DataFrame)

# Plain "string" is kept in Arrow. Comparisons then give flags that take no arithmetic,
# and patterns no longer know the spaces and letters beyond ASCII.
TEXT: Final = "string[python]"
NUMBER = "float64"
INTEGER, OPTIONAL_INTEGER = "int64", "Int64"
FLAG, OPTIONAL_FLAG = "bool", "boolean"

_dtype = cache(pd.api.types.pandas_dtype)


@contextmanager
def text_outside_arrow() -> Iterator[None]:
    """Have pandas keep the text that it infers as it keeps `TEXT`. Column names in Arrow slow every step on a table."""
    with pd.option_context("mode.string_storage", "python"):
        yield


@dataclass(frozen=True)
class Schema:
    """A table's name, its geometry type if it has one, and the type of each column."""

    name: str
    geometry: str | None
    columns: Mapping[str, str]

    def conform(self, frame: Frame) -> Frame:
        """Return exactly the declared columns with their types, and rows numbered from 0."""
        missing = [name for name in self._names if name not in frame.columns]
        if missing:
            raise KeyError(f"table {self.name} lacks the columns {missing}")
        return self.fill(frame)

    def fill(self, frame: Frame) -> Frame:
        """Return the table conformed, with the columns that it lacks left empty."""
        if self._is_met_by(frame):
            return frame.reset_index(drop=True)
        # A GeoDataFrame is several times slower to take apart.
        table = pd.DataFrame(frame)
        return cast(Frame, self.table_of({name: table[name] for name in self._names if name in table}, len(table)))

    def table_of(self, columns: Mapping[str, Any], row_count: int) -> pd.DataFrame:
        """Return the table with these arrays as its columns, and with the others empty."""
        nothing = np.full(row_count, np.nan)
        arrays = {name: _typed(columns.get(name, nothing), _dtype(kind)) for name, kind in self.columns.items()}
        table = pd.DataFrame(arrays, pd.RangeIndex(row_count))
        if self.geometry:
            table = gpd.GeoDataFrame(table, geometry=pd.Series(columns["geometry"]).array, copy=False)
        return table

    def _is_met_by(self, frame: pd.DataFrame) -> bool:
        if isinstance(frame, gpd.GeoDataFrame) != bool(self.geometry) or list(frame.columns) != self._names:
            return False
        return all(has == _dtype(kind) for has, kind in zip(frame.dtypes, self.columns.values(), strict=False))

    @property
    def _names(self) -> list[str]:
        return [*self.columns, "geometry"] if self.geometry else list(self.columns)

    def plus(self, **columns: str) -> Self:
        """Return the same table with more columns."""
        return replace(self, columns={**self.columns, **columns})


def _typed(column: Any, dtype: Any) -> Any:
    if column.dtype == dtype:
        return getattr(column, "array", column)
    return pd.Series(column, dtype=column.dtype).astype(dtype).array


def texts(*names: str) -> dict[str, str]:
    """Declare columns of text."""
    return dict.fromkeys(names, TEXT)


def numbers(*names: str) -> dict[str, str]:
    """Declare columns of numbers."""
    return dict.fromkeys(names, NUMBER)


def empty_as_none(table: pd.DataFrame) -> pd.DataFrame:
    """Return a table of plain objects, in which an empty cell is None, as JSON and workbooks take it."""
    return table.astype(object).where(table.notna(), None)
