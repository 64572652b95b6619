"""Draw the raster model's heat by period, and its power on each type day."""

import math
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from gisdata.figures.charts import chart, plain
from gisdata.names import INSULATION
from gisdata.styles.catalogue import INK, colours_of, title_of

_SOURCES = ("hydro", "wind", "chp", "pv", "import")


def write_heat_by_period(path: Path, supply: pd.DataFrame, periods: pd.DataFrame, footnote: str) -> None:
    """Write a PNG of the buildings' heat, and beside it that of the plants."""
    parts = {"Heat in the buildings": supply[~supply["is_plant"]], "Heat from the plants": supply[supply["is_plant"]]}
    parts = {title: rows for title, rows in parts.items() if len(rows)}
    unit, kwh = ("GWh", 1e6) if supply["heat_kwh"].sum() >= 1e7 else ("MWh", 1e3)
    colours = colours_of(supply["technology"])
    with chart(path, (11, 4.6), footnote) as figure:
        panels = figure.subplots(1, len(parts), sharey=True, squeeze=False)[0]
        for axes, (title, rows) in zip(panels, parts.items(), strict=True):
            by_period = rows.pivot_table("heat_kwh", "period", "technology", "sum")
            table = by_period.reindex(periods["period"]).fillna(0) / kwh
            below = np.zeros(len(table))
            for name in sorted((name for name in colours if name in table), key=lambda name: name == INSULATION):
                axes.bar(table.index, table[name], 0.7, below, color=colours[name], label=title_of(name))
                below = below + table[name].to_numpy()
            plain(axes, title)
            axes.legend(frameon=False, reverse=True)
        figure.axes[0].set_ylabel(unit)


def write_type_days(path: Path, power: pd.DataFrame, footnote: str) -> None:
    """Write a PNG with a panel for each type day: sources stacked, export below 0, and the demand as a line."""
    periods = list(power["period"].unique())
    days = list(power["day"].unique())
    unit, kw = ("MW", 1000) if (power["power_kw"] + power["heating_kw"]).max() >= 2000 else ("kW", 1)
    columns = min(len(periods), 6 if len(periods) > 8 else 4)
    rows = len(days) * math.ceil(len(periods) / columns)
    with chart(path, (11, 1 + 2.3 * rows), footnote) as figure:
        panels = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False)
        for (period, day), blocks in power.sort_values("hour", kind="stable").groupby(["period", "day"], sort=False):
            band, column = divmod(periods.index(period), columns)
            axes = panels[band * len(days) + days.index(day), column]
            stairs = partial(axes.stairs, edges=[*blocks["hour"], 24], baseline=None)
            below = np.zeros(len(blocks))
            for name, colour in colours_of([*_SOURCES, "export"]).items():
                amount = blocks[f"{name}_kw"].to_numpy() / kw
                if name == "export":
                    base, top = 0 * amount, -amount
                else:
                    base, top = below, below + amount
                    below = top
                if power[f"{name}_kw"].max() > 1e-6:
                    stairs(top, baseline=base, fill=True, color=colour, linewidth=0, label=title_of(name))
            stairs((blocks["power_kw"] + blocks["heating_kw"]) / kw, color=INK, linewidth=1.4, label="Demand")
            stairs(blocks["power_kw"] / kw, color=INK, linestyle=":", label="Without heating")
            axes.set(xlim=(0, 24), xticks=range(0, 25, 6))
            plain(axes, f"{period}, {day}")
        for axes in panels[:, 0]:
            axes.set_ylabel(unit)
        for axes in panels[-1]:
            axes.set_xlabel("Hour")
        figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=8, frameon=False)
