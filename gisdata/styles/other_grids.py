"""The look of the power grid's and the gas grid's loads by block."""

from collections.abc import Sequence
from dataclasses import replace

from gisdata.schemas import Schema
from gisdata.styles.catalogue import INK
from gisdata.styles.project import View
from gisdata.styles.symbols import Class, Label, Style, Symbol, graded

_NONE = "#e4e2dc"
_POWER_RAMP = ("#fff3c9", "#fdd07a", "#f99b4a", "#e4532d", "#8e1118")
_GAS_RAMP = ("#ebe6f5", "#c7bce0", "#9c8cc4", "#6b5a9e", "#3b2d66")


def _fill(colour: str) -> Symbol:
    return Symbol(colour, outline="#ffffff", outline_mm=0.15)


def _above_none(style: Style, label: str, least: float) -> Style:
    """Give what is no more than `least` a grey class of its own."""
    none = Class(label, _fill(_NONE), lower=-1e12, upper=least)
    return replace(style, classes=(none, replace(style.classes[0], lower=least), *style.classes[1:]))


# The upper breaks are usual sizes of local transformers, in kVA.
ADDED_POWER = _above_none(
    graded("Added electric peak", "added_concurrent_kw", (100, 250, 400, 630), list(map(_fill, _POWER_RAMP)), "kW"),
    "None, or less than today",
    0.5,
)
GAS_SOLD = _above_none(
    graded("Gas sold", "gas_mwh_per_ha", (25, 75, 200, 500), list(map(_fill, _GAS_RAMP)), "MWh/(ha·a)"), "No gas", 1e-4
)
SITE_POWER = Style(
    "Plants, by electric peak",
    (Class("Plant that draws power", Symbol(INK, 3.2, outline="#ffffff", outline_mm=0.5), lower=0.5, upper=1e12),),
    "power_peak_kw",
    Label("if(power_peak_kw > 0.5, format_number(power_peak_kw / 1000, 1) || ' MW', NULL)", 9, INK, bold=True),
)


def gas_free(years: Sequence[int]) -> Style:
    """Return the style of blocks by the year from which they need no gas. `years` begin with today."""
    labels = {years[0]: "No gas today"} | {year: f"From {year}" for year in years[1:]}
    shades = [_NONE, *(_GAS_RAMP[number * 3 // max(len(years) - 2, 1)] for number in range(len(years) - 1))]
    classes = [
        Class(label, _fill(shade), str(year)) for (year, label), shade in zip(labels.items(), shades, strict=True)
    ]
    classes.append(Class(f"Still gas in {years[-1]}", _fill(_GAS_RAMP[-1]), "0"))
    return Style("Blocks, by year without gas", tuple(classes), 'coalesce("gas_free_year", 0)')


def views(blocks: Schema, sites: Schema, years: Sequence[int]) -> list[View]:
    """Return a QGIS project's entries for each year. `years` begin with today."""

    def in_year(schema: Schema, style: Style, year: int, group: str) -> View:
        return View(schema, replace(style, title=f"{style.title}, {year}"), False, group, ("year", str(year)))

    shown = []
    for year in years[1:]:
        shown.append(in_year(sites, SITE_POWER, year, "Power grid"))
        shown.append(in_year(blocks, ADDED_POWER, year, "Power grid"))
    shown += [in_year(blocks, GAS_SOLD, year, "Gas grid") for year in years]
    return [*shown, View(blocks, gas_free(years), False, "Gas grid", ("year", str(years[0])))]
