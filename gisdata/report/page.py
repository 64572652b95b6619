"""Write the report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from gisdata.geometry import Floats
from gisdata.names import GRADES
from gisdata.report import buildings, drawing
from gisdata.report.networks import Network, first_of
from gisdata.report.words import LANGUAGES, Words, texts
from gisdata.styles import outlook, studies
from gisdata.styles.catalogue import colours_of
from gisdata.styles.project import Bounds

# The hours at which the duration curve is drawn. It is steepest at its start.
_CURVE_SHARES = np.linspace(0, 1, 150) ** 2


@dataclass(frozen=True)
class Report:
    """The content of the page."""

    language: str
    summary: Mapping[str, Any]
    findings: Mapping[str, Any]
    """Figures for the sentences, beside those of the summary."""
    heat_kw: Floats
    extent: Bounds
    sheets: Sequence[drawing.Sheet]
    """Bottom one first."""
    places: gpd.GeoDataFrame
    assumptions: Sequence[Mapping[str, Any]]
    """Each with its `key`, `value`, `source`, and whether it is the user's `own`."""
    pathway: Mapping[str, Any] | None
    scenarios: Mapping[str, Any] | None
    outdated: Sequence[str]
    """Which of those two exist, but for an earlier plan."""
    networks: Sequence[Network]
    """Those of the layer `networks`, or else the nearest one."""
    network_names: gpd.GeoDataFrame
    """A point above each of them, with its `name`."""
    part_names: gpd.GeoDataFrame
    """A point in each supply area of those that have several, and in the largest extensions, with its `name`."""
    review_areas: Sequence[Mapping[str, Any]]
    choices: buildings.Choices

    @property
    def first_network(self) -> Network:
        """The one that the recommendation names."""
        return first_of(self.networks)


@cache
def report_environment() -> Environment:
    """Return what loads the page's templates, whose macros the Word report uses too."""
    environment = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"colours_of": colours_of, "Axis": drawing.Axis, "outlook_colours": outlook.LINE_COLOURS}
    environment.filters["accumulate"] = accumulate
    return environment


def _map_words(language: str, report: Report) -> dict[str, Any]:
    """Return the words for what a click on the map shows."""
    words = Words(language)
    named = [site for site in report.summary.get("plant_sites", ()) if site["name"]]
    sites = {site["name"]: words.site_name(site["name"], site["site_kind"]) for site in named}
    networks = {network.row["network_id"]: network.row["name"] for network in report.networks}
    labels = texts(language)["map"]
    if "grants" in report.summary["costs_eur"]:
        labels = labels | {"options": labels["options_grants"]}
    return {"map": labels, "names": texts(language)["names"], "sites": sites, "networks": networks}


def write_report(path: Path, report: Report) -> None:
    """Write the page in both languages."""
    page = report_environment().get_template("page.html").render(template_values(report) | _town_map(report))
    path.write_text(page, encoding="utf-8", newline="\n")


def template_values(report: Report) -> dict[str, Any]:
    """Return all that the sections can name."""
    falling_kw = np.sort(report.heat_kw)[::-1]
    hours = np.unique((_CURVE_SHARES * (len(falling_kw) - 1)).astype(int))
    return {
        "report": report,
        "plan": report.summary,
        "findings": report.findings,
        "languages": [Words(language) for language in LANGUAGES],
        "small_maps": {each.row["network_id"]: drawing.small_map(each.sheets, each.extent) for each in report.networks},
        "curve": list(zip(hours.tolist(), falling_kw[hours].tolist(), strict=True)),
        "hours_above_half": int((falling_kw > falling_kw[0] / 2).sum()),
        "grades": dict(zip(GRADES, (each.symbol.colour for each in studies.STREETS.classes), strict=True)),
    }


def _town_map(report: Report) -> dict[str, Any]:
    """Return the drawing of the page's large map, and what its script needs."""
    pen = drawing.Pen(report.extent)
    sheets = [pen.drawn(sheet) for sheet in report.sheets if len(sheet.features)]
    box = drawing.view_box(report.extent)
    building_order = next(sheet["order"] for sheet in sheets if sheet["name"] == "buildings")
    return {
        "sheets": sheets,
        "labels": drawing.labels(report.places, report.extent),
        "network_labels": drawing.labels(report.network_names, report.extent),
        "part_labels": drawing.labels(report.part_names, report.extent),
        "box": box,
        "data": {
            "box": box,
            "unitsPerMetre": drawing.UNITS_PER_M,
            "sheets": {sheet["name"]: {key: sheet[key] for key in ("fields", "rows")} for sheet in sheets},
            "buildings": buildings.packed(report.choices, building_order),
            "words": {language: _map_words(language, report) for language in LANGUAGES},
        },
    }
