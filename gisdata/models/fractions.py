"""Read the shares and efficiencies in a model's tables, which people like to type in percent."""

import pandas as pd

from gisdata.formats.tables import Table, first_row

# Above that of any heat pump, and below most that are written in percent.
MOST_EFFICIENCY = 15


def fractions(
    table: Table, column: str, *, required: bool = False, least: float = 0, most: float = 1
) -> "pd.Series[float]":
    """Return a column as `Table.numbers` does, and say of a percentage how to write it."""
    text = table.text(column)
    typed = pd.to_numeric(text.str.rstrip("% ").str.replace(",", "."), errors="coerce").astype(float)
    is_percent = ((typed > most) | text.str.endswith("%", na=False)) & (typed / 100 <= most)
    if is_percent.any():
        row = first_row(is_percent)
        cause = f'{table.title(column)} is "{text[row]}", which is not a number from {least:g} to {most:g}'
        raise table.error(row, cause, f"Give it as a fraction: write {typed[row]:g}% as {typed[row] / 100:g}.")
    return table.numbers(column, required=required, least=least, most=most)


def refuse_ratios_in_percent(table: Table, ratios: pd.DataFrame, is_energy: "pd.Series[bool]") -> None:
    """Refuse a process that gives far more energy than it takes. `ratios` have `process`, `direction` and `ratio`."""
    is_input = ratios["direction"] == "In"
    taken = ratios["ratio"].where(is_input, 0).groupby(ratios["process"]).transform("sum")
    wrong = ~is_input & is_energy & (taken > 0) & (ratios["ratio"] > MOST_EFFICIENCY * taken)
    if wrong.any():
        row = first_row(wrong)
        cause = f"{ratios['process'][row]} would make {ratios['ratio'][row] / taken[row]:g} kWh of each that it takes"
        raise table.error(row, cause, "Give the ratio as a fraction: write 90% as 0.9.")
