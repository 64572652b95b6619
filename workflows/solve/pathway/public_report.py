"""The report that may be published. It is made from the published tables, and sees no building."""

from collections.abc import Mapping
from typing import Any

import geopandas as gpd

from gisdata.figures.document import Map
from gisdata.formats.geopackage import read_layer
from gisdata.names import MARGINAL, Verdict
from gisdata.report.drawing import Sheet
from gisdata.report.networks import Network, Row
from gisdata.schemas.project import PLACES
from gisdata.styles import catalogue, other_grids, outlook, pathway
from gisdata.styles.project import Bounds
from gisdata.word.maps import label_layer, map_layer
from gisdata.word.public import PublicReport
from gisdata.word.words import DocumentWords
from pipeline.results.network_names import largest_first
from pipeline.results.plan import summary_rows
from workflows.outputs.report_maps import name_points
from workflows.outputs.report_networks import network_findings
from workflows.outputs.wording import Summary
from workflows.project_files import Output
from workflows.solve.pathway.input import Planned

Tables = Mapping[str, gpd.GeoDataFrame]

_MOST_PLACES = 15


def public_report(planned: Planned, tables: Tables, summary: Summary, extent: Bounds) -> PublicReport:
    """Return the report's content. `tables` and `summary` are those that are published."""
    config = planned.config
    *_, (last_year, last) = summary["milestones"].items()
    of_plan = {name: last[name] for name in ("network_heat_kwh", "network_length_m")}
    findings = network_findings(config, summary) | {"min_addresses": config.pathway.min_addresses}
    rows = summary_rows(tables["networks"]) or summary_rows(tables["nearest_network"])
    return PublicReport(
        language=config.report.language,
        summary={**summary, **of_plan, "target_year": int(last_year), "gap": planned.totals["gap"]},
        findings=findings,
        pathway={"milestones": summary["milestones"], "options": {}},
        networks=[_network(row, tables, extent, is_checked=summary["outlook"]["complete"]) for row in rows],
        review_areas=summary["review_areas"],
        maps=_maps(planned, tables, extent),
    )


def _network(row: Row, tables: Tables, extent: Bounds, *, is_checked: bool) -> Network:
    cash_flow, households = (
        tables[name][tables[name]["network_id"] == row["network_id"]] for name in ("cash_flow", "households")
    )
    unpublished: dict[str, Any] = {name: [] for name in ("sites", "parts", "plants", "anchors", "sheets")}
    return Network(
        row=row,
        investments_eur={},
        net_eur=cash_flow.set_index("year")["net_eur"].to_dict(),
        households=summary_rows(households),
        extent=extent,
        verdict=Verdict.UNCHECKED.value if row["verdict"] == MARGINAL and not is_checked else row["verdict"],
        **unpublished,
    )


def _maps(planned: Planned, tables: Tables, extent: Bounds) -> dict[str, Map]:
    t = DocumentWords(planned.config.report.language)
    first_year, last_year = planned.config.pathway.first_year, planned.config.pathway.milestones[-1]

    def in_year(name: str, year: int) -> gpd.GeoDataFrame:
        return tables[name][tables[name]["year"] == year]

    streets = Sheet("streets", planned.streets[["geometry"]], catalogue.STREETS)
    by_view = {
        "zones": [
            Sheet("zones", in_year("zones", last_year), pathway.ZONES, "zones"),
            Sheet("review", tables["review_areas"], outlook.REVIEW_AREAS, "zones"),
            streets,
            Sheet("plants", tables["plants"], catalogue.PLANTS, "zones"),
        ],
        "heat_density": [Sheet("heat_density", tables["blocks"], pathway.BLOCK_DENSITY, "today"), streets],
        "line_density": [streets, Sheet("density", tables["streets"], catalogue.LINE_DENSITY, "today")],
        "added_power": [
            Sheet("added_power", in_year("block_grids", last_year), other_grids.ADDED_POWER, "grids"),
            streets,
        ],
        "gas_today": [Sheet("gas_sold", in_year("block_grids", first_year), other_grids.GAS_SOLD, "grids"), streets],
    }
    places = largest_first(read_layer(planned.folder / Output.EXTRACT, PLACES)).head(_MOST_PLACES)
    names = name_points(tables["networks"])
    layers = {
        view: [*(map_layer(sheet, t) for sheet in sheets), label_layer(places, places["name"], catalogue.PLACES)]
        for view, sheets in by_view.items()
    }
    layers["zones"].append(label_layer(names, names["name"], outlook.NAMES))
    return {view: Map(extent, own, heights=(0.56, 0.92), has_legend_beside=True) for view, own in layers.items()}
