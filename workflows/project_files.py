"""The names of the files in a project folder. This module loads fast."""

from enum import StrEnum

DOWNLOADS = "downloads"
KEPT_IDS = "kept_ids.json"
CHANGES, CHANGES_SUMMARY = "changes.gpkg", "changes.json"
PREVIOUS = "previous"
SCENARIOS = "scenarios"
BATCH_RECORD, BATCH_TABLE, BATCH_GEOPACKAGE = "batch.json", "summary.csv", "region.gpkg"
# What the report shows beside the plan.
PATHWAY = "stages/last_pathway.json"
COMPARISON, SUITABILITY = f"{SCENARIOS}/summary.json", f"{SCENARIOS}/suitability.gpkg"


class Output(StrEnum):
    """The files that the stages write, each by its path in the project."""

    EXTRACT = "stages/extract.gpkg"
    WEATHER = "stages/weather.csv"
    DEMAND = "stages/demand.gpkg"
    DATA_CHECK = "stages/data_check.xlsx"
    STREETS = "stages/streets.gpkg"
    RASTER = "stages/raster.gpkg"
    HEAT_DEMAND = "heat_demand.tif"
    HEAT_DEMAND_STYLE = "heat_demand.qml"
    STEPS = "stages/loads.gpkg"
    LOADS = "loads.csv"
    LOAD_CURVE = "load_curve.png"
    POTENTIALS = "potentials.gpkg"
    OPTIMISE = "stages/optimise.gpkg"
    TOTALS = "stages/optimise_totals.json"
    PLAN = "plan.gpkg"
    WORKBOOK = "results.xlsx"
    MAP = "map.png"
    SUMMARY = "summary.json"
    REPORT = "report.html"


def potential_file(name: str, suffix: str) -> str:
    """Return the path of a potential's GeoTIFF, or of its style."""
    return f"potentials/{name}.{suffix}"
