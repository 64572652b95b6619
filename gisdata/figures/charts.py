"""The look that all charts share."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gisdata.styles.catalogue import INK


@contextmanager
def chart(path: Path, inches: tuple[float, float], footnote: str) -> Iterator[Figure]:
    """Yield a figure, and then write it as a PNG. Users' text in it stays text."""
    with mpl.rc_context({"text.parse_math": False, "font.size": 9, "text.color": INK}):
        figure = Figure(figsize=inches, dpi=150, layout="constrained")
        yield figure
        figure.supxlabel(footnote, x=0.01, ha="left", fontsize=7, color="#5d6166")
        figure.savefig(path, format="png")


def plain(axes: Axes, title: str) -> None:
    """Give a panel its title, and no more lines than it needs."""
    axes.set_title(title, loc="left", fontweight="bold", fontsize="medium")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", color="#e4e2dd")
    axes.set_axisbelow(True)
