"""The look of graded streets and blocks, and of a region's municipalities."""

from gisdata.names import GRADES
from gisdata.styles.catalogue import title_of
from gisdata.styles.symbols import Class, Label, Style, Symbol, graded

_LINES = (("#8e1118", 0.8), ("#e4652d", 0.65), ("#4a97cf", 0.45), ("#8fa3b3", 0.3))
_FILLS = ("#f2a183", "#fcdcc4", "#dcebf6", "#adcde6")

STREETS = Style(
    "Streets, for a heat network",
    tuple(Class(title_of(grade), Symbol(*line), grade) for grade, line in zip(GRADES, _LINES, strict=True)),
    "grade",
)
BLOCKS = Style(
    "Blocks, for a heat network",
    tuple(
        Class(title_of(grade), Symbol(fill, outline="#ffffff", outline_mm=0.15), grade)
        for grade, fill in zip(GRADES, _FILLS, strict=True)
    ),
    "grade",
)
_SHARES = graded(
    "Municipalities, by the network's share of the heat",
    "100 * network_share",
    (1, 20, 40, 60),
    [
        Symbol(fill, outline="#7b7f85", outline_mm=0.3)
        for fill in ("#eef3f7", "#fdeee2", "#fcdcc4", "#f8c2a2", "#f2a183")
    ],
    "%",
)
MUNICIPALITIES = Style(
    _SHARES.title,
    (Class("No plan", Symbol("#cfcdc8", outline="#7b7f85", outline_mm=0.3), None, -3, -1.5), *_SHARES.classes),
    "coalesce(100 * network_share, -2)",
    Label("name", 9, "#55595e", bold=True),
)
