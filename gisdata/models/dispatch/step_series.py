"""Read tables of series whose rows are numbered steps, in the column `t`."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gisdata.errors import InputError, did_you_mean, listed
from gisdata.formats.table_files import read_table
from gisdata.formats.tables import Table, first_row, tidy_name
from gisdata.models.fractions import MOST_EFFICIENCY, fractions

STEP = "t"


def step_numbers(table: Table) -> "pd.Series[int]":
    """Return each row's step."""
    table.expect([STEP])
    steps = table.numbers(STEP, required=True, least=-1e9, most=1e9)
    if steps.empty:
        raise InputError(f"{table.place} has no rows.\nAdd one for each step.")
    if (wrong := (steps % 1 != 0) | steps.duplicated()).any():
        row = first_row(wrong)
        cause = "which is not a whole number" if steps[row] % 1 else "which stands twice"
        raise table.error(row, f"{STEP} is {steps[row]:g}, {cause}", "Number the steps 1, 2, 3 and so on.")
    return steps.astype(int)


def over_steps(table: Table, steps: NDArray[np.int64], last: int | None = None) -> Table:
    """Return the rows of these steps, in their order. `last` is the horizon's end, if they stop short of it."""
    numbers = step_numbers(table)
    found = pd.Index(numbers).get_indexer(pd.Index(steps))
    if (found >= 0).all():
        return table.rows(numbers.index[found])
    missing = steps[(found < 0).argmax()]
    remedy = "Add the rows, or choose a horizon within the series with first_step and steps."
    if missing > numbers.max():
        end = last or steps[-1]
        cause = f"the series is too short: column {STEP} ends at {numbers.max()}, and the horizon at {end}"
        raise table.error(numbers.idxmax(), cause, remedy)
    following = numbers[numbers > missing].idxmin()
    raise table.error(following, f"column {STEP} lacks step {missing}, before its {numbers[following]}", remedy)


def columns_for(
    table: Table, sites: Sequence[str], names: Sequence[str], what: str
) -> tuple[list[str | None], list[str]]:
    """Return the column SITE.NAME of each pair, or else NAME, or None; and the columns that are left.

    A column whose site or name is unknown is refused. `what` says what the names are.
    """
    present = [str(column) for column in table.cells if column not in (STEP, "geometry")]
    pairs = [(f"{tidy_name(site)}.{tidy_name(name)}", tidy_name(name)) for site, name in zip(sites, names, strict=True)]
    chosen = [next((column for column in pair if column in present), None) for pair in pairs]
    left = [column for column in present if not any(column in pair for pair in pairs)]
    for column in left:
        if "." in column:
            known = sorted({f"{site}.{name}" for site, name in zip(sites, names, strict=True)})
            raise table.error(
                table.header_row,
                f'the column "{table.title(column)}" names no site with such a {what}',
                f"{did_you_mean(table.title(column), known)} Remove it, or use one of these: {listed(known)}.".strip(),
            )
    return chosen, left


def series(
    table: Table, columns: Sequence[str | None], default: float, *, least: float = 0, most: float = 1e15
) -> NDArray[np.float64]:
    """Return a row for each column, which is `default` where there is none."""
    read = {}
    for column in filter(None, dict.fromkeys(columns)):
        if (holes := table.text(column).isna()).any():
            cause = f"{table.title(column)} is empty"
            if holes.sum() > 1:
                cause += f", as in {holes.sum() - 1:,} more rows"
            raise table.error(first_row(holes), cause, "Give a number for each step.")
        numbers = partial(fractions, table) if most <= MOST_EFFICIENCY else table.numbers
        read[column] = numbers(column, required=True, least=least, most=most).to_numpy()
    rows = [read[column] if column else np.full(len(table.cells), float(default)) for column in columns]
    return np.reshape(rows, (len(columns), len(table.cells)))


def read_shapes(
    path: Path, loads: Sequence[str], shares: Sequence[str]
) -> tuple[dict[str, NDArray[np.float64]], list[str]]:
    """Return the columns that a table has of these loads, in any unit, and of these shares; and what to warn of."""
    table = read_table(path, STEP)
    numbers = step_numbers(table)
    names = {tidy_name(name): name for name in (*shares, *loads)}
    table.expect([], names)
    table = over_steps(table, numbers.min() + np.arange(len(numbers)))
    found = {
        name: series(table, [column], 0, most=1e15 if name in loads else 1)[0]
        for column, name in names.items()
        if column in table.cells
    }
    if idle := [name for name in loads if name in found and not found[name].any()]:
        raise InputError(f"{table.place}: {idle[0]} is 0 in every row.\nGive its course, or remove the column.")
    unread = [table.title(column) for column in table.cells.columns.difference([STEP, *names])]
    text = f"{table.place} has columns that are none of {listed(names.values())}, and are not read: {listed(unread)}."
    return found, [text] if unread else []
