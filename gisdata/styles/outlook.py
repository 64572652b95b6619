"""How sure the plan is, in colours: red is firm, amber is marginal, and dashed violet is possible."""

from collections.abc import Iterable
from dataclasses import replace

from gisdata.names import FIRM, KEPT, MARGINAL, NETWORK, NO_OUTLOOK, POSSIBLE
from gisdata.styles.catalogue import INK, PIPE_RED, by_name
from gisdata.styles.symbols import Class, Label, Style, Symbol, single

LINE_COLOURS = {KEPT: "#3d3d3d", FIRM: PIPE_RED, MARGINAL: "#c77c00", POSSIBLE: "#7a3fa0", NO_OUTLOOK: "#5d6166"}
AREA_COLOURS = {FIRM: "#fbdcd0", MARGINAL: "#fdf0c8", POSSIBLE: "#e9ddf3", NO_OUTLOOK: "#e6e6e3"}
TITLES = {
    KEPT: "Existing",
    FIRM: "Firm: plan for it",
    MARGINAL: "Marginal: worth a study",
    POSSIBLE: "Possible: under review",
    NO_OUTLOOK: "Nearest to paying",
}
_MARGINAL_BUILDING = "#f5c242"
_NAME = Label("name", 10.5, INK, bold=True)


def _is_dashed(outlook: str) -> bool:
    return outlook in (POSSIBLE, NO_OUTLOOK)


def _line(outlook: str) -> Class:
    width_mm = 0.55 if _is_dashed(outlook) else 0.8
    return Class(TITLES[outlook], Symbol(LINE_COLOURS[outlook], width_mm, dashed=_is_dashed(outlook)), outlook)


def _area(outlook: str) -> Class:
    symbol = Symbol(AREA_COLOURS[outlook], outline=LINE_COLOURS[outlook], outline_mm=0.2, dashed=_is_dashed(outlook))
    return Class(TITLES[outlook], symbol, outlook)


NETWORKS = Style("Networks", tuple(map(_area, (FIRM, MARGINAL, POSSIBLE))), "outlook", _NAME)
SUPPLY_AREAS = Style("Supply areas of the sites", NETWORKS.classes[:2], "outlook", Label("name", 9, INK))
NEAREST_NETWORK = single("Area that is nearest to paying", _area(NO_OUTLOOK).symbol, _NAME)
# A possible network has its name from `NETWORKS`.
REVIEW_AREAS = single(
    "Areas under review", _area(POSSIBLE).symbol, Label('if("extends" IS NULL, NULL, name)', 8, LINE_COLOURS[POSSIBLE])
)
NAMES = single("Names of the networks", Symbol(None), _NAME)
UNPLANNED_SITES = single("Plant that is not planned", Symbol("#ffffff", 2.8, LINE_COLOURS[POSSIBLE], 0.4))
# For `streets`, with the pipes that exist and those of the nearest network.
ROUTES = Style(
    "Pipes, by outlook",
    tuple(map(_line, LINE_COLOURS)),
    f"CASE WHEN existing AND has_pipe THEN '{KEPT}' WHEN network_id IS NOT NULL THEN outlook END",
)


def buildings_by_plan(supplies: Iterable[str]) -> Style:
    """Return the style of buildings by their supply, with those of a marginal network set apart."""
    column = f"CASE WHEN outlook = '{MARGINAL}' THEN outlook ELSE supply END"
    style = by_name("Buildings, by supply", column, supplies)
    classes = []
    for each in style.classes:
        classes.append(each)
        if each.value == NETWORK:
            paler = replace(each.symbol, colour=_MARGINAL_BUILDING, outline=_MARGINAL_BUILDING)
            classes.append(Class(f"{each.label}, marginal", paler, MARGINAL))
    return replace(style, classes=tuple(classes))
