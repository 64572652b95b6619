"""Draw amounts over the years."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from gisdata.figures.charts import chart, plain
from gisdata.styles.catalogue import INK, colours_of, title_of

_UNITS = {"kWh": ("kWh", "MWh", "GWh"), "EUR": ("EUR", "thousand EUR", "million EUR"), "t": ("t", "kt", "Mt")}
_STRONG = ("#4a7fc1", "#e08a3c", "#58a45c", "#7d6699", "#d04343", "#2f9c9c", "#f2c464", "#d573a6", "#6e6259", "#9aa000")
_PALE = ("#b5cdea", "#f6cfa8", "#b9dfba", "#cdc0dd", "#efb0b0", "#a5dcdc", "#7a5c00", "#7d2352", "#c4bdb6", "#1d3557")


@dataclass(frozen=True)
class Bars:
    """A panel of stacked bars, from a table with a row for each year."""

    title: str
    unit: str
    amounts: pd.DataFrame
    cap: "pd.Series[float] | None" = None
    own_colours: bool = False
    """Its columns are not technologies or carriers."""


def write_years(path: Path, panels: Sequence[Bars], footnote: str) -> None:
    """Write a PNG with these panels."""
    columns = min(len(panels), 2)
    rows = int(np.ceil(len(panels) / columns))
    shared = colours_of(name for panel in panels if not panel.own_colours for name in panel.amounts.columns)
    with chart(path, (12, 0.4 + 3.6 * rows), footnote) as figure:
        for number, panel in enumerate(panels):
            own = dict(zip(panel.amounts.columns, cycle((*_STRONG, *_PALE))))
            clashes = len({shared.get(name) for name in own}) < len(own)
            _draw(figure.add_subplot(rows, columns, number + 1), panel, own if panel.own_colours or clashes else shared)


def _draw(axes: Axes, panel: Bars, colours: dict[str, str]) -> None:
    size = int(np.clip(np.log10(max(panel.amounts.abs().sum(axis=1).max(), 1) / 5) // 3, 0, 2))
    years = panel.amounts.index.to_numpy()
    width = 0.75 * np.diff(years).min(initial=5)
    above, below = np.zeros((2, len(years)))
    for name in (name for name in colours if name in panel.amounts and panel.amounts[name].abs().max() > 1e-6):
        values = panel.amounts[name].fillna(0).to_numpy() / 1000**size
        bottom = np.where(values < 0, below, above)
        axes.bar(years, values, width, bottom, color=colours[name], label=title_of(name).lstrip())
        above = above + values.clip(0)
        below = below + values.clip(max=0)
    if panel.cap is not None and panel.cap.notna().any():
        axes.plot(panel.cap / 1000**size, color=INK, marker="_", markersize=12, linewidth=1, label="Cap")
    axes.use_sticky_edges = False
    if not below.any():
        axes.set_ylim(bottom=0)
    plain(axes, panel.title)
    axes.set_ylabel(_UNITS[panel.unit][size])
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    if len(years) <= 8:
        axes.set_xticks(years)
    entries_in_title = 1 if panel.own_colours and len(panel.amounts.columns) == 1 else 0
    if len(axes.get_legend_handles_labels()[0]) > entries_in_title:
        axes.legend(frameon=False, reverse=True, loc="upper left", bbox_to_anchor=(1, 1), fontsize=8)
