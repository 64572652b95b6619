"""Draw the year's heat load: its duration curve with the time steps, and its course."""

from pathlib import Path

import numpy as np
import pandas as pd

from gisdata.figures.charts import chart, plain
from gisdata.styles.catalogue import PIPE_RED

_FILL = "#f6bfa4"


def write_load_curve(path: Path, heat_kw: "pd.Series[float]", steps: pd.DataFrame, footnote: str) -> None:
    """Write a PNG. `steps` is in order of falling load."""
    unit, kw_per_unit = ("MW", 1000) if heat_kw.max() >= 2000 else ("kW", 1)
    load = heat_kw / kw_per_unit
    levels = steps["heat_kw"].to_numpy() / kw_per_unit
    with chart(path, (11, 4.4), footnote) as figure:
        duration, course = figure.subplots(1, 2, sharey=True)
        duration.fill_between(np.arange(len(load)), np.sort(load)[::-1], color=_FILL, linewidth=0, label="Each hour")
        edges = np.append(0, steps["hours"].cumsum())
        duration.stairs(levels, edges, baseline=None, color=PIPE_RED, linewidth=1.5, label=f"The {len(steps)} steps")
        duration.plot(0, levels[0], "o", color=PIPE_RED, markersize=4, clip_on=False)
        peak = f"Peak {load.max():,.1f} {unit}, {load.sum() / load.max():,.0f} full-load hours"
        duration.annotate(peak, (0, levels[0]), xytext=(8, 0), textcoords="offset points", va="center")
        duration.set(xlim=(0, len(load)), ylim=(0, 1.06 * load.max()), xlabel="Hours", ylabel=f"Heat load in {unit}")
        plain(duration, "Duration curve")
        duration.legend(frameon=False, loc="center right")

        days = load.resample("D").agg(["min", "mean", "max"]).dropna()
        course.fill_between(days.index, days["min"], days["max"], color=_FILL, linewidth=0, label="A day's range")
        course.plot(days["mean"], color=PIPE_RED, linewidth=1, label="Its mean")
        months = pd.date_range(days.index[0], periods=12, freq="MS")
        course.set_xticks(months, months.strftime("%b"))
        course.margins(x=0)
        plain(course, "Through the year")
        course.legend(frameon=False, loc="upper center")
