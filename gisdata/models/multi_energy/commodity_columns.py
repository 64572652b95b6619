"""Read the columns that are named after commodities, and tell one that was forgotten from one that is not needed."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gisdata.errors import InputError, listed
from gisdata.formats.tables import Table, tidy_name
from gisdata.names import EMISSIONS

# Buildings ask for these, whereas a fuel may well be there for the processes alone.
_USUALLY_IN_DEMAND = re.compile(r"heat|power|elec|electricity|cold|cooling|w(ä|ae)rme|strom|k(ä|ae)lte")


def by_commodity(table: Table, names: list[str], suffix: str, *, most: float = 1e15) -> pd.DataFrame:
    """Return a column for each commodity, which is empty if the table has none."""
    found = {name: _column(table, name, suffix) for name in names}
    strays = [name for name in table.cells if suffix and str(name).endswith(suffix) and name not in found.values()]
    if strays:
        cause = f'{table.place} has a column "{strays[0]}", which names no commodity.'
        raise InputError(f"{cause}\nThey are {listed(names)}.")
    return pd.DataFrame({name: table.numbers(column, most=most) for name, column in found.items()})


def with_column(table: Table, names: list[str]) -> list[str]:
    """Return the commodities for which the table has a column NAME_kw."""
    return [name for name in names if _column(table, name, "_kw") in table.cells]


def absent_columns(tables: Mapping[str, Table], commodities: pd.DataFrame, ratio: NDArray[np.float64]) -> list[str]:
    """Warn of each commodity without a column in the edges or the nodes, where the other tables suggest one.

    Args:
        commodities: Their rows, with `price_eur_per_kwh`.
        ratio: By process and commodity, with inputs below 0.
    """
    edges, nodes = tables["edges"], tables["nodes"]
    warnings = []
    for name, price, ratios in zip(commodities["commodity"], commodities["price_eur_per_kwh"], ratio.T, strict=True):
        if name.upper() == EMISSIONS:
            continue
        word = tidy_name(name)
        is_made = (ratios > 0).any()
        is_taken = (ratios < 0).any()
        is_demanded = f"{word}_scale" in tables["steps"].cells or bool(_USUALLY_IN_DEMAND.fullmatch(word))
        warnings += _absence(edges, name, "demand", is_expected=is_demanded or (is_made and not is_taken))
        is_needed = is_taken or bool(with_column(edges, [name]))
        warnings += _absence(nodes, name, "source", is_expected=is_needed and (price > 0 or not is_made))
    return warnings


def _column(table: Table, name: str, suffix: str) -> str:
    """A shapefile cuts names short."""
    column = tidy_name(name) + suffix
    return column if column in table.cells else column[:10]


def _absence(table: Table, name: str, what: str, *, is_expected: bool) -> list[str]:
    """A column that has the commodity's name and is not read, such as heat_kwh, is reason enough to warn."""
    word = tidy_name(name)
    unread = [str(column) for column in table.cells if not str(column).endswith("_kw")]
    alike = [table.title(column) for column in unread if re.search(rf"(?<![a-z]){re.escape(word)}(?![a-z])", column)]
    if with_column(table, [name]) or not (is_expected or alike):
        return []
    remedy = f'Rename "{alike[0]}" if it means that, in kW.' if alike else "Add it, empty if that is meant."
    return [f'{table.place} has no column "{word}_kw", so there is no {what} of {name}. {remedy}']
