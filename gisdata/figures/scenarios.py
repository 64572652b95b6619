"""Draw scenarios against each other. Each base gets a row of panels."""

from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes

from gisdata.figures.charts import chart, plain
from gisdata.styles.catalogue import INK

_LOWER, _HIGHER = "#4a97cf", "#e4652d"
_COLOURS = ("#4a7fc1", "#e08a3c", "#58a45c", "#7d6699", "#d04343", "#2f9c9c", "#b08900", "#d573a6", "#6e6259")
# Each column's title, the unit shown, and the divisor that converts to that unit.
_UNITS = {
    "objective_eur": ("Cost", "million EUR", 1e6),
    "co2_t": ("CO₂", "t a year", 1),
    "network_length_m": ("Network", "km", 1e3),
    "network_heat_kwh": ("Network heat", "GWh a year", 1e6),
}
_LONGEST_LABEL = 40
_MOST_LABELS = 30


def _short(name: object) -> str:
    text = " ".join(str(name).split())
    return text if len(text) <= _LONGEST_LABEL else f"{text[: _LONGEST_LABEL - 1]}…"


def write_cost_and_co2(path: Path, table: pd.DataFrame, footnote: str) -> None:
    """Write each solved scenario as a point, with a line from its base."""
    models = list(table.groupby("model", sort=False))
    with chart(path, (10, 0.4 + 5.6 * len(models)), footnote) as figure:
        for number, (model, rows) in enumerate(models, start=1):
            axes = figure.add_subplot(len(models), 1, number)
            rows = rows.assign(cost=rows["objective_eur"] / 1e6)
            bases = rows[rows["base"] == ""]
            for place, (name, own) in enumerate(rows[rows["base"] != ""].groupby("input", sort=False)):
                colour = _COLOURS[place % len(_COLOURS)]
                axes.plot(own["co2_t"], own["cost"], "o", color=colour, label=_short(name).lstrip("_"))
                for _, row in own.iterrows():
                    start = bases[bases["scenario"] == row["base"]]
                    ends = [*start["co2_t"], row["co2_t"]], [*start["cost"], row["cost"]]
                    axes.plot(*ends, color=colour, linewidth=0.8, alpha=0.5)
                    if len(rows) <= _MOST_LABELS and pd.notna(row["value"]):
                        point = row["co2_t"], row["cost"]
                        axes.annotate(_short(row["value"]), point, (5, 4), textcoords="offset points", color=colour)
            axes.plot(bases["co2_t"], bases["cost"], "D", color=INK, markersize=8, label="base")
            axes.set(xlabel="t of CO₂ a year", ylabel="million EUR" if model == "pathway" else "million EUR a year")
            axes.ticklabel_format(useOffset=False, style="plain")
            axes.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
            plain(axes, f"Cost against CO₂ in the model {model}")


def write_sensitivity(path: Path, table: pd.DataFrame, footnote: str) -> None:
    """Write how far each input moves the cost, the emissions and the network."""
    bases = list(table.groupby("base", sort=False))
    heights = [1.2 + 0.35 * len(rows) for _, rows in bases]
    with chart(path, (12, 0.4 + sum(heights)), footnote) as figure:
        grid = figure.subplots(len(bases), 3, squeeze=False, sharey="row", height_ratios=heights)
        for (base, rows), panels in zip(bases, grid, strict=True):
            for axes, key in zip(panels, _UNITS, strict=False):
                title, unit, divisor = _UNITS[key]
                for end, colour in {"low": _LOWER, "high": _HIGHER}.items():
                    bars = axes.barh(range(len(rows)), rows[f"{end}_{key}"].fillna(0) / divisor, color=colour)
                    values = [_short(at) if pd.notna(at) else "" for at in rows[f"{end}_{key}_at"]]
                    axes.bar_label(bars, values, padding=3)
                axes.axvline(0, color=INK, linewidth=0.8)
                axes.set_yticks(range(len(rows)), map(_short, rows["input"]))
                axes.set(xlabel=unit, ylim=(len(rows) - 0.4, -0.6), visible=bool(rows[f"low_{key}"].notna().any()))
                axes.use_sticky_edges = False
                axes.margins(x=0.2)
                plain(axes, f"{title}, against {_short(base)}")
                axes.grid(visible=False, axis="y")


def write_sweeps(path: Path, table: pd.DataFrame, footnote: str) -> None:
    """Write the cost and the network's heat and length along each sweep. A dashed line is its base."""
    sweeps = list(table[table["value"].notna()].groupby("input", sort=False))
    keys = ("objective_eur", "network_heat_kwh", "network_length_m")
    with chart(path, (12, 0.4 + 2.6 * len(sweeps)), f"{footnote}. Dashed: the base.") as figure:
        for (name, rows), panels in zip(sweeps, figure.subplots(len(sweeps), 3, squeeze=False), strict=True):
            for axes, key in zip(panels, keys, strict=True):
                _draw_sweep(axes, _short(name), rows, key)
                for amount in table[key][table["scenario"] == rows["base"].iloc[0]].dropna():
                    axes.axhline(amount / _UNITS[key][2], color=INK, linewidth=0.8, linestyle="dashed")


def _draw_sweep(axes: Axes, name: str, rows: pd.DataFrame, key: str) -> None:
    title, unit, divisor = _UNITS[key]
    numbers = pd.to_numeric(rows["value"], errors="coerce").sort_values()
    if numbers.notna().all():
        axes.plot(numbers, rows[key][numbers.index] / divisor, "o-", color=_COLOURS[0])
    else:
        labels = [_short(value) for value in rows["value"]]
        axes.bar(range(len(rows)), rows[key] / divisor, 0.6, color=_COLOURS[0], tick_label=labels)
    axes.set(xlabel=name, ylabel=unit, visible=bool(rows[key].notna().any()))
    plain(axes, title)
