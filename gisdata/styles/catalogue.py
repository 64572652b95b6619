"""The look of each layer. Warm colours are the network, and cool ones are on-site heating."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import cycle

from gisdata.names import AMBIENT_HEAT, DISTRICT_HEATING, HEAT_STORAGE, NETWORK, ON_SITE, SITE, UNHEATED
from gisdata.styles.symbols import Class, Label, Style, Symbol, graded, single

INK = "#26292c"
PIPE_RED = "#8e1118"

_COLOURS = {
    NETWORK: "#f0875a",
    "air_heat_pump": "#4a97cf",
    "air_heat_pump_enclosed": "#1d4f7c",
    "ground_heat_pump": "#14837b",
    "pellet_boiler": "#7aa632",
    "gas_boiler": "#6b5a8e",
    "green_gas_boiler": "#b9a0d8",
    "direct_electric": "#62d2d8",
    "gas_micro_chp": "#c2549d",
    "existing_gas": "#9c92b3",
    "existing_oil": "#6e6259",
    "existing_biomass": "#b3cc85",
    "existing_heat_pump": "#a3cbe8",
    "existing_electric": "#f0dd8c",
    "solar_heat": "#f7c948",
    "insulation": "#d9d2c0",
    "hydro": "#23649c",
    "wind": "#5fc2ba",
    "chp": "#a276b5",
    "pv": "#f7c948",
    "import": "#9aa0a6",
    "export": "#d7dadd",
    "water_heat_pump": "#3fb4c9",
    "biomass_chp": "#2b5416",
    "large_heat_pump": "#23649c",
    "biomass_boiler": "#4d7f2a",
    "gas_chp": "#a276b5",
    "gas_peak_boiler": "#4a3d66",
    "green_gas_peak_boiler": "#8f6fbd",
    "electrode_boiler": "#c9a30f",
    "green_gas": "#b9a0d8",
    "waste_heat": "#b5651d",
    "deep_geothermal": "#c4452d",
    "bought_heat": "#8c6d62",
    "solar_field": "#f2a900",
    "heat_storage": "#7d8b99",
    SITE: INK,
    "sources": "#9aa0a6",
    "demand": "#9aa0a6",
    "loss": "#d7dadd",
    "surplus": "#d7dadd",
    UNHEATED: "#cfcdc8",
    "house": "#f2c464",
    "apartments": "#e08a3c",
    "commercial": "#4a7fc1",
    "retail": "#d573a6",
    "industrial": "#7d6699",
    "school": "#58a45c",
    "hospital": "#d04343",
    "public": "#2f9c9c",
    "measured": "#14837b",
    "calibrated": "#4a97cf",
    "estimated": "#f2c464",
    "added": "#2e9e4f",
    "removed": "#d0148c",
    "changed": "#e08a3c",
    "reestimated": "#c9d6e3",
    ON_SITE: "#a3cbe8",
    "existing_coal": "#3d3d3d",
    "existing_district_heating": "#f6bba0",
    "coal": "#3d3d3d",
    "oil": "#6e6259",
    "gas": "#9c92b3",
    "pellets": "#7aa632",
    "wood_chips": "#4d7f2a",
    "geothermal_heat": "#c4452d",
    "contract_heat": "#8c6d62",
    "sunlight": "#f2a900",
    "electricity": "#23649c",
    AMBIENT_HEAT: "#a3cbe8",
    DISTRICT_HEATING: "#f0875a",
    "other": "#cfcdc8",
    "unknown": "#cfcdc8",
}
_SPARE_COLOURS = ("#c2549d", "#8c6d31", "#17becf", "#393b79", "#9aa000", "#e377c2", "#2e9e4f", "#ff7f0e")
_TITLES = {
    NETWORK: "Heat network",
    "air_heat_pump_enclosed": "Enclosed heat pump",
    "reestimated": "Only the estimate moved",
    "contract_heat": "Bought heat",
}
_HEAT_RAMP = ("#fff3c9", "#fdd07a", "#f99b4a", "#e4532d", "#a3121f")
_LAND = {
    "#dde8d3": ("forest",),
    "#ecf1e0": ("grass", "meadow", "park", "village_green", "cemetery", "allotments", "recreation_ground"),
    "#c9dfee": ("water", "basin", "reservoir"),
}


def title_of(name: str) -> str:
    """Return a technology, a use or a kind of cost as a reader would write it."""
    words = name.replace("_", " ").capitalize()
    return _TITLES.get(name, re.sub(r"(?i)\b(chp|pv)\b", lambda word: word[0].upper(), words))


def known_colour(name: str) -> str | None:
    """Return the colour that a name has in every map and chart, if it has one."""
    return _COLOURS.get(name)


def colours_of(names: Iterable[str]) -> dict[str, str]:
    """Return the known names' colours in their usual order, then spare ones for a user's own technologies."""
    wanted = set(names)
    own = dict(zip(sorted(wanted - _COLOURS.keys()), cycle(_SPARE_COLOURS)))
    return {name: colour for name, colour in _COLOURS.items() if name in wanted} | own


def categorised(title: str, column: str, symbols: Mapping[str, Symbol], label: Label | None = None) -> Style:
    """Return a style with a class for each value of a column."""
    return Style(title, tuple(Class(title_of(name), symbol, name) for name, symbol in symbols.items()), column, label)


def by_name(title: str, column: str, names: Iterable[str]) -> Style:
    """Return a style that fills each feature by its supply or use."""
    return categorised(title, column, {name: _fill(colour) for name, colour in colours_of(names).items()})


def by_age(column: str, names: Sequence[str]) -> Style:
    """Return a style that fills each feature by its age class. `names` begin with the oldest, which is the darkest."""
    shades = (_HEAT_RAMP[-1 - number * (len(_HEAT_RAMP) - 1) // max(len(names) - 1, 1)] for number in range(len(names)))
    return categorised("Age", column, dict(zip(names, map(_fill, shades), strict=True)))


def _fill(colour: str) -> Symbol:
    return Symbol(colour, outline=colour, outline_mm=0.05)


AREA = single("Planning area", Symbol(None, outline="#7b7f85", outline_mm=0.3, dashed=True))
LAND_USE = categorised("Land use", "land_use", {use: Symbol(colour) for colour, uses in _LAND.items() for use in uses})
PLACES = single("Places", Symbol(None), Label("name", 9, "#55595e"))
OUTLINES = single("Building outlines", Symbol("#a9a59d"))
STREETS = single("Streets", Symbol("#b9b7b1", 0.25))
NAMED_STREETS = replace(STREETS, label=Label("name", 7, "#55595e", along_line=True))
POINTS = single("Points", Symbol("#55595e", 1))
RULES = categorised(
    "Streets with a rule",
    "CASE WHEN existing THEN 'existing' WHEN required THEN 'required' WHEN forbidden THEN 'forbidden' END",
    {"existing": Symbol("#3d3d3d", 1.6), "required": Symbol("#f2b134", 1.6), "forbidden": Symbol("#7fc4c0", 1.6)},
)
OUTDOOR_PLACES = Style(
    "Buildings, by place for an air heat pump",
    (Class("Has a place", _fill("#a3cbe8"), "has_place"), Class("Has none", _fill("#b0185c"), "no_place")),
    "CASE WHEN air_heat_pump_fits THEN 'has_place' WHEN NOT air_heat_pump_fits THEN 'no_place' END",
)
STREET_CHANGES = categorised(
    "Streets that joined or left the network",
    "change",
    {"joined": Symbol(_COLOURS["added"], 1.2), "left": Symbol(_COLOURS["removed"], 1.2)},
)
DROPPED = single("Left out", Symbol("#d0148c", 2, outline="#ffffff", outline_mm=0.3))
SITES = single("Possible plant sites", Symbol("#ffffff", 2.4, outline=INK, outline_mm=0.4))
PLOTS = single("Plots of the sites", Symbol(None, outline=INK, outline_mm=0.3))
GROUNDS = single("Grounds", Symbol(None, outline="#7b7f85", outline_mm=0.2))
PLANTS = single(
    "Heating plants",
    Symbol(INK, 3.2, outline="#ffffff", outline_mm=0.5),
    # A site has a row per technology, and only the one with the most heat carries the label. A tank makes none.
    Label(
        "if(heat_kwh = maximum(heat_kwh, node_id),"
        f" format_number(sum(capacity_kw, node_id, technology <> '{HEAT_STORAGE}') / 1000, 1) || ' MW', NULL)",
        9,
        INK,
        bold=True,
    ),
)
PIPES = graded(
    "Pipes, by nominal size (DN)", "dn", (50, 100, 200), [Symbol(PIPE_RED, mm) for mm in (0.3, 0.55, 0.9, 1.4)]
)
_STATUS_COLOURS = {"existing": "#3d3d3d", "densified": "#7a3fa0", "extended": PIPE_RED, "new": "#0b6e4f"}
PIPE_STATUS = categorised(
    "Pipes, existing or new", "network_status", {name: Symbol(colour, 0.8) for name, colour in _STATUS_COLOURS.items()}
)
BUILDING_STATUS = categorised(
    "Buildings, by their network's status",
    "network_status",
    {name: _fill(colour) for name, colour in _STATUS_COLOURS.items()},
)
# For one point at each site.
OPEN_SITES = Style(
    "Heating plants",
    (
        Class("New", PLANTS.classes[0].symbol, "new_plant"),
        Class("New, at a heat source", replace(PLANTS.classes[0].symbol, colour="#0a9b4b"), "source_plant"),
        Class("With an existing plant", replace(PLANTS.classes[0].symbol, colour="#e0a100"), "existing_plant"),
    ),
    "site_status",
    PLANTS.label,
)
USED_SOURCES = Style(
    "Heat sources, used or not",
    (
        Class("Used", Symbol("#0a9b4b", 4.6), "used"),
        Class("Not used", Symbol("#ffffff", 2.4, outline="#0a9b4b", outline_mm=0.4), "unused"),
    ),
    "CASE WHEN heat_kwh > 0 THEN 'used' ELSE 'unused' END",
    Label("coalesce(name, kind, form) || ': ' || round(used_kw) || ' of ' || round(capacity_kw) || ' kW'", 8, INK),
)
SOURCES = replace(PLANTS, title="Sources", label=Label("format_number(capacity_kw, 0) || ' kW'", 9, INK, bold=True))
CUT_OFF = graded(
    "Load that a pipe's failure cuts off",
    "cut_off_kw",
    (100, 1000, 5000, 20_000),
    [Symbol(colour, mm) for colour, mm in zip(("#b9b7b1", *_HEAT_RAMP[1:]), (0.3, 0.5, 0.7, 1, 1.4), strict=True)],
    "kW",
)
LINE_DENSITY = graded(
    "Line density",
    "line_density_kwh_per_m",
    (700, 1500, 2000),
    [Symbol(colour, mm) for colour, mm in zip(("#b9b7b1", *_HEAT_RAMP[2:]), (0.25, 0.45, 0.65, 0.9), strict=True)],
    "kWh/(m·a)",
)
HEAT_DENSITY = graded(
    "Heat density",
    "heat_density_mwh_per_ha",
    (70, 175, 415, 1050),
    [Symbol(colour) for colour in _HEAT_RAMP],
    "MWh/(ha·a)",
)
RIVERS = single("Rivers", Symbol("#4a97cf", 0.6))
SHORES = single("Shores", Symbol("#4a97cf", 0.25))
BARRIERS = single("Barriers to pipes", Symbol("#8a4b2d", 0.5))
EXCLUDED = single("Protected or excluded", Symbol(None, outline="#d0148c", outline_mm=0.4, dashed=True))
_SOURCE_COLOURS = {
    "sewage works": "#14837b",
    "river": "#23649c",
    "lake": "#74acd8",
    "incinerator": "#c4452d",
    "power plant": "#5a9230",
    "data centre": "#6f54a3",
    "industry": "#b5651d",
}
HEAT_SOURCES = categorised(
    "Heat sources",
    "kind",
    {kind: Symbol(colour, 3, outline="#ffffff", outline_mm=0.4) for kind, colour in _SOURCE_COLOURS.items()},
    Label("name", 8, INK),
)
RASTER_PLANTS = single("Plants", Symbol(INK, 2, outline="#ffffff", outline_mm=0.3))
HEAT_LINKS = graded("Heat links", "capacity_kw", (200, 1000), [Symbol(PIPE_RED, mm) for mm in (0.25, 0.6, 1.1)], "kW")
GAS_LINKS = graded("Gas links", "capacity_kw", (200, 1000), [Symbol("#4a3d66", mm) for mm in (0.25, 0.6, 1.1)], "kW")
_RAMPS = {
    "sun": ("#fff6d5", "#fde28a", "#f7c948", "#e39a12", "#a86400"),
    "ground": ("#e3f2ef", "#abd9d1", "#5fb5a9", "#14837b", "#0a514c"),
    "plants": ("#eef5df", "#c9e0a0", "#93bf5a", "#5a9230", "#2b5416"),
    "air": ("#e6f0f8", "#b4d2ea", "#74acd8", "#3b7fb8", "#1b4f80"),
}
# Each potential's colours, and its class breaks per hectare.
_POTENTIALS = {
    "roof": ("sun", (100, 300, 600, 1200)),
    "solar_heat": ("sun", (40, 120, 250, 500)),
    "pv": ("sun", (20, 60, 120, 250)),
    "boreholes": ("ground", (100, 200, 400, 600)),
    "collectors": ("ground", (50, 100, 200, 300)),
    "forest": ("plants", (2, 4, 8, 16)),
    "farmland": ("plants", (0.5, 1, 2, 5)),
    "wind": ("air", (100, 200, 350, 500)),
}


def _without_zero(title: str, column: str, breaks: tuple[float, ...], ramp: str, unit: str) -> Style:
    style = graded(title, column, breaks, [Symbol(colour) for colour in _RAMPS[ramp]], unit)
    return replace(style, classes=(replace(style.classes[0], lower=1e-9), *style.classes[1:]))


def potential(name: str, level: str, column: str = "", per_unit: float = 1) -> Style:
    """Return the style of a potential per hectare, which is `column` over `per_unit`. Cells without any stay clear."""
    ramp, breaks = _POTENTIALS[name]
    unit = "m²/ha" if name == "roof" else "MWh/(ha·a)"
    return _without_zero(f"{title_of(name)}, {level}", f'"{column}" / {per_unit:.10g}', breaks, ramp, unit)


SAVINGS = _without_zero(
    "Potential for savings", "saving_potential_mwh_per_ha", (25, 50, 100, 200), "ground", "MWh/(ha·a)"
)
RAISED_SAVINGS = Style(
    "Areas of raised potential for savings",
    (Class("Raised potential", Symbol(None, outline="#b0185c", outline_mm=0.4), "raised"),),
    "CASE WHEN raised_saving_potential THEN 'raised' END",
)
# For a layer of these areas alone.
RAISED_AREAS = single("Raised potential", RAISED_SAVINGS.classes[0].symbol)
_PERCENT_BREAKS = (20, 40, 60, 80)
RASTER_SHARES = [
    _without_zero("Roofs with PV", "100 * pv_m2 / roof_m2", _PERCENT_BREAKS, "sun", "%"),
    _without_zero("Roofs with solar heat", "100 * collector_m2 / roof_m2", _PERCENT_BREAKS, "sun", "%"),
    _without_zero("Ground heat in use", "100 * ground_used_kwh / ground_heat_kwh", _PERCENT_BREAKS, "ground", "%"),
    _without_zero("Insulated", "100 * insulated_share", _PERCENT_BREAKS, "plants", "%"),
]
