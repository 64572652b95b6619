"""Draw a site's operation: supply stacked above 0 and use below, the demand as a line, and the storage levels."""

from collections.abc import Mapping
from itertools import cycle
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from numpy.typing import NDArray

from gisdata.figures.charts import chart, plain
from gisdata.schemas import dispatch as schemas
from gisdata.styles.catalogue import INK, known_colour, title_of

# Over a longer time the single steps would blur.
_LONGEST_DAYS = 32
_MOST_COMMODITIES = 6
# The label and colour of what is not drawn under its own name, in the order of stacking.
_POOLED = {
    schemas.BOUGHT: ("Bought", "#7f8790"),
    schemas.IMPORTED: ("From other sites", "#b8bec5"),
    schemas.DISCHARGED: ("From storage", "#8789d4"),
    schemas.UNMET: ("Not met", "#ff1a1a"),
    schemas.LOSS: ("Losses", "#6e6259"),
    schemas.SOLD: ("Sold", "#d9c9a3"),
    schemas.EXPORTED: ("To other sites", "#d7dadd"),
    schemas.CHARGED: ("Into storage", "#c5c6ee"),
    schemas.SURPLUS: ("Surplus", "#f3e3e3"),
    schemas.EMITTED: ("Emitted", "#d7dadd"),
}
_SPARE = [to_hex(colormaps["tab20"](n)) for n in (2, 4, 10, 8, 12, 16, 0, 18, 3, 5, 11, 9, 13, 17, 1, 19)]


def process_colours(series: pd.DataFrame) -> dict[str, str]:
    """Return a colour for each process, which it keeps at every site."""
    names = series.columns.to_frame(index=False)
    processes = sorted(set(names["name"][names["kind"].isin([schemas.MADE, schemas.USED])]))
    own = [name for name in processes if not known_colour(name)]
    return {name: known_colour(name) or _SPARE[own.index(name) % len(_SPARE)] for name in processes}


def shown_commodities(site: pd.DataFrame) -> list[str]:
    """Return those that are in demand or stored; failing that, all."""
    names = site.columns.to_frame(index=False)
    chosen = names["commodity"][names["kind"].isin([schemas.DEMAND, schemas.LEVEL])]
    return list((chosen if len(chosen) else names["commodity"]).unique()[:_MOST_COMMODITIES])


def write_operation_plot(
    path: Path, site: pd.DataFrame, *, title: str, step_hours: float, colours: Mapping[str, str], footnote: str
) -> None:
    """Write a PNG of series by commodity, kind and name. A long time is shown by days, beside its hardest week."""
    tables = {name: _steadiest_first(pd.DataFrame(site[name])) for name in site.columns.unique("commodity")}
    heights = []
    for table in tables.values():
        heights += [3.0, 1.1] if schemas.LEVEL in table else [3.0]
    day_steps = max(round(24 / step_hours), 1)
    is_long = len(site) > _LONGEST_DAYS * day_steps
    with chart(path, (13 if is_long else 11, sum(heights) + 0.9), footnote) as figure:
        figure.suptitle(title, x=0.01, ha="left", fontweight="bold")
        panels = figure.subplots(len(heights), 2 if is_long else 1, squeeze=False, sharey="row", height_ratios=heights)
        rows = iter(panels)
        for commodity, table in tables.items():
            views = {"": (table, 1)}
            if is_long:
                days = table.groupby(table.index[np.arange(len(table)) // day_steps * day_steps]).mean()
                views = {", daily means": (days, day_steps), ", hardest week": (_hardest(table, 7 * day_steps), 1)}
            flows = next(rows)
            levels = next(rows) if schemas.LEVEL in table else None
            unit, size = _unit(table.drop(columns=schemas.LEVEL, level="kind", errors="ignore"), "W")
            for column, (caption, (shown, width)) in enumerate(views.items()):
                edges = np.append(shown.index, shown.index[-1] + width) - 1
                _draw_flows(flows[column], shown / size, edges, colours)
                plain(flows[column], title_of(commodity) + caption)
                if levels is not None:
                    level_unit = _unit(table[[schemas.LEVEL]], "Wh")
                    _draw_levels(levels[column], pd.DataFrame(shown[schemas.LEVEL]), edges, level_unit)
            flows[0].set_ylabel(unit)
        for axes in panels[:, -1]:
            if axes.get_legend_handles_labels()[0]:
                axes.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1), fontsize=8, labelspacing=0.25)
        for axes in panels[-1]:
            axes.set_xlabel("Hour" if step_hours == 1 else f"Step of {step_hours:g} h")


def write_price_sweep(path: Path, sizes_kwh: pd.DataFrame, cost_eur_per_kwh: float, footnote: str) -> None:
    """Write a PNG with a bar for each share of the price, stacked by district."""
    unit, size = _unit(sizes_kwh.sum(axis=1).to_frame(), "Wh")
    labels = [f"{share:.1%}".replace(".0%", "%") + f"\n{share * cost_eur_per_kwh:,.0f}" for share in sizes_kwh.index]
    with chart(path, (9, 4.6), footnote) as figure:
        axes = figure.subplots()
        below = np.zeros(len(labels))
        for (name, kwh), colour in zip(sizes_kwh.loc[:, sizes_kwh.any()].items(), cycle(_SPARE)):
            axes.bar(range(len(labels)), kwh / size, 0.7, below, color=colour, label=str(name))
            below = below + kwh.to_numpy() / size
        axes.set_xticks(range(len(labels)), labels)
        axes.set(xlim=(-0.6, len(labels) - 0.4), xlabel="Share of the set price, and EUR/kWh", ylabel=unit)
        plain(axes, "Batteries that pay")
        if below.any():
            axes.legend(frameon=False, reverse=True, ncols=2)


def _steadiest_first(table: pd.DataFrame) -> pd.DataFrame:
    return table.iloc[:, np.argsort((table.std(ddof=0) / table.abs().mean().replace(0, 1)).to_numpy(), kind="stable")]


def _unit(table: pd.DataFrame, base: str) -> tuple[str, float]:
    power = int(np.searchsorted([5e3, 5e6], np.abs(table.to_numpy()).max(initial=0)))
    return "kMG"[power] + base, 1000.0**power


def _hardest(table: pd.DataFrame, steps: int) -> pd.DataFrame:
    """Return so many steps around the one in which most is unmet, or else most is asked for."""
    kind = next((kind for kind in (schemas.UNMET, schemas.DEMAND) if kind in table), table.columns[0][0])
    start = int(np.clip(table[[kind]].abs().sum(axis=1).to_numpy().argmax() - steps // 2, 0, len(table) - steps))
    return table.iloc[start : start + steps]


def _draw_flows(axes: Axes, table: pd.DataFrame, edges: NDArray[np.int64], colours: Mapping[str, str]) -> None:
    def summed(kind: str) -> "pd.Series[float]":
        """What only passes through to other sites is left out."""
        of_column = table.columns.get_level_values("kind")
        if kind not in (schemas.IMPORTED, schemas.EXPORTED):
            return table.loc[:, of_column == kind].sum(axis=1)
        net = table.loc[:, of_column.isin([schemas.IMPORTED, schemas.EXPORTED])].sum(axis=1)
        return net.clip(lower=0) if kind == schemas.IMPORTED else net.clip(upper=0)

    own = [
        (title_of(name), colours[name], table[kind, name])
        for kind, name in table.columns.to_numpy()
        if kind in (schemas.MADE, schemas.USED)
    ]
    pooled = [(label, colour, summed(kind)) for kind, (label, colour) in _POOLED.items() if kind in table]
    above, below = np.zeros((2, len(table)))
    axes.use_sticky_edges = False
    for label, colour, kw in own + pooled:
        base = above if kw.sum() >= 0 else below
        axes.stairs(base + kw, edges, baseline=base.copy(), fill=True, color=colour, linewidth=0, label=label)
        base += kw.to_numpy()
    if schemas.DEMAND in table:
        demand = -summed(schemas.DEMAND)
        if schemas.SHIFTED in table:
            axes.stairs(demand, edges, baseline=None, color=INK, linewidth=0.8, linestyle=":", label="Before shifting")
        axes.stairs(demand - summed(schemas.SHIFTED), edges, baseline=None, color=INK, linewidth=1.1, label="Demand")
    axes.axhline(0, color=INK, linewidth=0.5)
    axes.set_xlim(edges[0], edges[-1])


def _draw_levels(axes: Axes, levels: pd.DataFrame, edges: NDArray[np.int64], unit: tuple[str, float]) -> None:
    shades = ("#6b6ecf", "#9c9ede", "#393b79")
    labels = [title_of(name) for name in levels.columns]
    axes.stackplot(edges, pd.concat([levels[:1], levels]).T / unit[1], labels=labels, colors=shades, linewidth=0)
    axes.set(xlim=(edges[0], edges[-1]), ylabel=unit[0])
    plain(axes, "Storage level")
