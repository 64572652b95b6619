"""The look of the multi-energy and dispatch models' layers, whose commodities and processes have any names."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from gisdata.names import COOLING_WORDS, HEAT_WORDS, POWER_WORDS
from gisdata.styles.catalogue import INK, PIPE_RED, categorised, title_of
from gisdata.styles.symbols import Label, Style, Symbol, graded, single

_COLOURS = {POWER_WORDS: "#d69a00", "gas": "#4a3d66", HEAT_WORDS: PIPE_RED, COOLING_WORDS: "#1f78b4"}
_OTHER_COLOUR = "#14837b"
_BATTERY_RAMP = ("#f1f0f7", "#d8d8ee", "#b4b5e2", "#8789d4")
_WIDTHS_MM = (0.3, 0.6, 1.0, 1.6)

SOURCES = single(
    "Sources",
    Symbol("#ffffff", 4.4, outline=INK, outline_mm=0.5),
    Label("commodity || ' ' || format_number(peak_kw, 0) || ' kW'", 8, INK),
)
SITES = single("Sites", Symbol("#ffffff", 3.2, outline=INK, outline_mm=0.5), Label("site", 9, INK, bold=True))


def carrier_lines(commodity: str, largest_kw: float) -> Style:
    """Return widths by capacity, in round classes below the largest line's."""
    colour = next((each for word, each in _COLOURS.items() if re.search(word, commodity, re.I)), _OTHER_COLOUR)
    symbols = [Symbol(colour, mm) for mm in _WIDTHS_MM]
    return graded(f"{title_of(commodity)} lines", "capacity_kw", _breaks(largest_kw), symbols, "kW")


def districts(largest_kwh: float) -> Style:
    """Return shades by the size of the battery."""
    symbols = [Symbol(colour, outline="#7b7f85", outline_mm=0.25) for colour in _BATTERY_RAMP]
    style = graded("Battery", "battery_kwh", _breaks(max(largest_kwh, 100)), symbols, "kWh")
    return replace(style, label=Label("district", 9, INK, bold=True))


def _breaks(largest: float) -> tuple[float, ...]:
    series = np.outer(10.0 ** np.arange(-3, 10), (1, 3)).ravel()
    top = max(int(np.searchsorted(series, largest / 1.5)), 3)
    return tuple(float(f"{each:.1g}") for each in series[top - 3 : top])


def hubs(colours: Mapping[str, str], title: str = "Hubs") -> Style:
    """Return a small marker in the colour of each process."""
    return _by_process(title, colours, Symbol(None, 1.2))


def plants(colours: Mapping[str, str]) -> Style:
    """Return a large marker in the colour of each process. Of the plants at a node, the largest is labelled."""
    expression = "if(capacity_kw = maximum(capacity_kw, node_id), format_number(capacity_kw, 0) || ' kW', NULL)"
    label = Label(expression, 9, INK, bold=True)
    return replace(_by_process("Plants", colours, Symbol(None, 3.2, outline=INK, outline_mm=0.4)), label=label)


def _by_process(title: str, colours: Mapping[str, str], symbol: Symbol) -> Style:
    symbols = {name: replace(symbol, colour=each, outline=symbol.outline or each) for name, each in colours.items()}
    return categorised(title, "process", symbols)
