"""Read the figures in a table of the dispatch model, check their ranges, and convert those of urbs."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from gisdata.formats.tables import Table, first_row, tidy_name
from gisdata.models.dispatch.urbs import KILO
from gisdata.models.fractions import MOST_EFFICIENCY, fractions
from gisdata.schemas.dispatch import TableSpec


def read_rows(table: Table, spec: TableSpec, keys: Mapping[str, "pd.Series[str]"], *, is_urbs: bool) -> pd.DataFrame:
    """Return the rows that `keys` name, with their figures in heatplan's units. Empty cells stay empty."""
    figures = [name for name in spec.defaults if name != "loss_kw"]
    table.expect([], () if is_urbs else figures)
    rows = unique_rows(table, keys)
    for name in figures:
        rows[name] = table.flags(name) if isinstance(spec.defaults[name], bool) else _numbers(table, name, is_urbs)
    for unit in ("kw", "kwh"):
        for lower in (f"existing_{unit}", f"min_{unit}"):
            if lower in rows:
                cause = f"{table.title(lower)} is above {table.title(f'max_{unit}')}"
                table.refuse(rows[lower] > rows[f"max_{unit}"], cause, "Correct one of them.")
    if "lifetime_years" in rows:
        is_annual = rows["lifetime_years"].isna() & ~(rows["interest_rate"] > 0) & (not is_urbs)
        invests = rows.filter(regex="^cost_eur").fillna(0).any(axis=1)
        wrong = invests & ~is_annual & ~(rows["lifetime_years"] > 0)
        table.refuse(wrong, f"{table.title('lifetime_years')} is empty or 0", "Give it in years.")
        rows["lifetime_years"] = rows["lifetime_years"].replace(0, np.nan)
    return rows


def unique_rows(table: Table, keys: Mapping[str, "pd.Series[str]"]) -> pd.DataFrame:
    """Return the keys as a table, in which no two rows may be the same."""
    rows = pd.DataFrame(keys)
    if (again := rows.map(tidy_name).duplicated()).any():
        cause = f"{', '.join(rows[again].iloc[0])} appears a second time"
        raise table.error(first_row(again), cause, "Remove one of the rows.")
    return rows


def _numbers(table: Table, name: str, is_urbs: bool) -> "pd.Series[float]":
    """A figure's name tells its range and its unit."""
    if name.endswith("efficiency"):
        return fractions(table, name, least=1e-6, most=MOST_EFFICIENCY if name == "efficiency" else 1)
    if "share" in name or name == "interest_rate":
        return fractions(table, name)
    can_be_negative = "_eur_" in name or name.startswith("max_per")
    is_limit = name in ("max_kw", "max_kwh", "max_per_year", "max_per_hour", "ramp_per_hour", "area_m2")
    numbers = table.numbers(name, least=-1e15 if can_be_negative else 0, most=np.inf if is_limit else 1e15)
    if is_urbs and "_per_kw" in name:
        return numbers * (1 / KILO)
    if is_urbs and name.endswith(("_kw", "_kwh", "_per_year", "max_per_hour")):
        return numbers * KILO
    return numbers
