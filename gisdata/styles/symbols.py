"""A description of a layer's look that QGIS and the printed map both draw from."""

import itertools
from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class Symbol:
    """A fill, a line or a marker, by the layer's geometry. Colours are `#rrggbb`, and None draws nothing."""

    colour: str | None
    size_mm: float = 0.0
    """The width of a line or the side of a marker."""
    outline: str | None = None
    outline_mm: float = 0.1
    dashed: bool = False


@dataclass(frozen=True)
class Class:
    """The features whose column has `value`, or lies above `lower` and up to `upper`; with neither, all."""

    label: str
    symbol: Symbol
    value: str | None = None
    lower: float | None = None
    upper: float = np.inf


@dataclass(frozen=True)
class Label:
    """Text beside a feature, from a QGIS expression."""

    expression: str
    size_pt: float
    colour: str
    bold: bool = False
    along_line: bool = False
    """Follows the line, and shows only when the map is zoomed in."""


@dataclass(frozen=True)
class Style:
    """A layer's title and its classes."""

    title: str
    classes: tuple[Class, ...]
    column: str | None = None
    label: Label | None = None
    during: tuple[str, str] | None = None
    """For QGIS's time slider, expressions for the first year in which a feature shows, and the first in which not."""

    def members(self, features: pd.DataFrame, of: Class) -> "pd.Series[bool]":
        """Tell which features belong to a class."""
        if self.column is None:
            return pd.Series(True, index=features.index)
        if of.lower is None:
            return features[self.column].isin([of.value])
        return features[self.column].between(of.lower, of.upper, inclusive="right")


def single(title: str, symbol: Symbol, label: Label | None = None) -> Style:
    """Return a style that draws every feature alike."""
    return Style(title, (Class(title, symbol),), label=label)


def graded(title: str, column: str, breaks: tuple[float, ...], symbols: list[Symbol], unit: str = "") -> Style:
    """Return a style with a class up to each break, and one beyond the last."""
    labels = [
        f"up to {breaks[0]:,g}",
        *(f"{lower:,g} to {upper:,g}" for lower, upper in itertools.pairwise(breaks)),
        f"over {breaks[-1]:,g}",
    ]
    classes = zip(labels, symbols, (-1, *breaks), (*breaks, 1e12), strict=True)
    with_unit = (Class(f"{label} {unit}".strip(), symbol, None, low, high) for label, symbol, low, high in classes)
    return Style(title, tuple(with_unit), column)
