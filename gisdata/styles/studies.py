"""The look of graded streets and blocks, and of a region's municipalities."""

from gisdata.names import GRADES
from gisdata.styles.catalogue import categorised
from gisdata.styles.symbols import Class, Label, Style, Symbol, graded

_LINES = (Symbol("#8e1118", 0.8), Symbol("#e4652d", 0.65), Symbol("#4a97cf", 0.45), Symbol("#8fa3b3", 0.3))
_FILLS = [Symbol(fill, outline="#ffffff", outline_mm=0.15) for fill in ("#f2a183", "#fcdcc4", "#dcebf6", "#adcde6")]
_SHARE_COLOURS = ("#eef3f7", "#fdeee2", "#fcdcc4", "#f8c2a2", "#f2a183")

STREETS = categorised("Streets, for a heat network", "grade", dict(zip(GRADES, _LINES, strict=True)))
BLOCKS = categorised("Blocks, for a heat network", "grade", dict(zip(GRADES, _FILLS, strict=True)))
_SHARES = graded(
    "Municipalities, by the network's share of the heat",
    "100 * network_share",
    (1, 20, 40, 60),
    [Symbol(fill, outline="#7b7f85", outline_mm=0.3) for fill in _SHARE_COLOURS],
    "%",
)
MUNICIPALITIES = Style(
    _SHARES.title,
    (Class("No plan", Symbol("#cfcdc8", outline="#7b7f85", outline_mm=0.3), None, -3, -1.5), *_SHARES.classes),
    "coalesce(100 * network_share, -2)",
    Label("name", 9, "#55595e", bold=True),
)
