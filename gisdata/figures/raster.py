"""Draw a region's heat by period, and its power on each type day."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import NDArray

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
        for axes, (title, rows) in zip(
            figure.subplots(1, len(parts), sharey=True, squeeze=False)[0], parts.items(), strict=True
        ):
            table = (
                rows.pivot_table("heat_kwh", "period", "technology", "sum").reindex(periods["period"]).fillna(0) / kwh
            )
            below = np.zeros(len(table))
            for name in sorted((name for name in colours if name in table), key=lambda name: name == INSULATION):
                axes.bar(table.index, table[name], 0.7, below, color=colours[name], label=title_of(name))
                below = below + table[name].to_numpy()
            plain(axes, title)
            axes.legend(frameon=False, reverse=True)
        figure.axes[0].set_ylabel(unit)


def write_type_days(path: Path, power: pd.DataFrame, footnote: str) -> None:
    """Write a PNG with a panel for each type day: sources stacked, export below 0, and the demand as a line."""
    periods, days = list(power["period"].unique()), list(power["day"].unique())
    unit, kw = ("MW", 1000) if (power["power_kw"] + power["heating_kw"]).max() >= 2000 else ("kW", 1)
    columns = min(len(periods), 6 if len(periods) > 8 else 4)
    rows = len(days) * -(-len(periods) // columns)
    with chart(path, (11, 1 + 2.3 * rows), footnote) as figure:
        panels = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False)
        for (period, day), blocks in power.sort_values("hour", kind="stable").groupby(["period", "day"], sort=False):
            band, column = divmod(periods.index(period), columns)
            axes, edges, below = (
                panels[band * len(days) + days.index(day), column],
                [*blocks["hour"], 24],
                np.zeros(len(blocks)),
            )
            for name, colour in colours_of([*_SOURCES, "export"]).items():
                amount = blocks[f"{name}_kw"].to_numpy() / kw
                top, base = (-amount, 0 * amount) if name == "export" else (below + amount, below)
                if power[f"{name}_kw"].max() > 1e-6:
                    axes.stairs(top, edges, baseline=base, fill=True, color=colour, linewidth=0, label=title_of(name))
                below = below if name == "export" else top
            demand = (blocks["power_kw"] + blocks["heating_kw"]) / kw
            axes.stairs(demand, edges, baseline=None, color=INK, linewidth=1.4, label="Demand")
            axes.stairs(
                blocks["power_kw"] / kw, edges, baseline=None, color=INK, linestyle=":", label="Without heating"
            )
            axes.set(xlim=(0, 24), xticks=range(0, 25, 6))
            plain(axes, f"{period}, {day}")
        _finish(figure, panels, unit)


def _finish(figure: Figure, panels: NDArray[np.object_], unit: str) -> None:
    for axes in panels[:, 0]:
        axes.set_ylabel(unit)
    for axes in panels[-1]:
        axes.set_xlabel("Hour")
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=8, frameon=False)
