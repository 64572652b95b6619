"""The names of the files in a project folder. This module loads fast."""

from enum import StrEnum
from pathlib import Path

DOWNLOADS = "downloads"
KEPT_IDS = "kept_ids.json"
CHANGES, CHANGES_SUMMARY = "changes.gpkg", "changes.json"
PREVIOUS = "previous"
SCENARIOS = "scenarios"
BATCH_RECORD, BATCH_TABLE, BATCH_GEOPACKAGE = "batch.json", "summary.csv", "region.gpkg"
# What the report shows beside the plan.
PATHWAY = "stages/last_pathway.json"
COMPARISON, SUITABILITY = f"{SCENARIOS}/summary.json", f"{SCENARIOS}/suitability.gpkg"
# The report for Word, which no stage writes, and what it was made from.
WORD_REPORT, WORD_RECORD = "report.docx", "stages/word.json"
# Where files wait until they are whole: those of a stage, and those of a solve, a comparison or a batch.
STAGE_SCRATCH, SCRATCH = "stages/.partial", ".pending"
# Where the stages' results wait until all of them are there, and the options that they were made with.
PENDING, OPTIONS = "stages/pending", "stages/options.json"


class Output(StrEnum):
    """The files that the stages write, each by its path in the project."""

    EXTRACT = "stages/extract.gpkg"
    WEATHER = "stages/weather.csv"
    DEMAND = "stages/demand.gpkg"
    DATA_CHECK = "stages/data_check.xlsx"
    DEMAND_CHECK = "stages/demand_check.json"
    STREETS = "stages/streets.gpkg"
    RASTER = "stages/raster.gpkg"
    HEAT_DEMAND = "heat_demand.tif"
    HEAT_DEMAND_STYLE = "heat_demand.qml"
    STEPS = "stages/loads.gpkg"
    LOADS = "stages/loads.csv"
    LOADS_COPY = "loads.csv"
    LOAD_CURVE = "load_curve.png"
    POTENTIALS = "stages/potentials.gpkg"
    POTENTIALS_COPY = "potentials.gpkg"
    OPTIMISE = "stages/optimise.gpkg"
    TOTALS = "stages/optimise_totals.json"
    PLAN = "plan.gpkg"
    WORKBOOK = "results.xlsx"
    MAP = "map.png"
    SUMMARY = "summary.json"
    REPORT = "report.html"


# The results that the models read too. They read the original, whichever run is published.
COPIES = {Output.LOADS_COPY: Output.LOADS, Output.POTENTIALS_COPY: Output.POTENTIALS}


def is_result(output: str) -> bool:
    """Tell an output that is published for the user from one that stays in `stages`."""
    return not output.startswith("stages/")


def newest(folder: Path, file: str) -> Path:
    """Return where a file of the project lies, which for a result that is not yet published is in `PENDING`."""
    if ".." in Path(file).parts:
        return (folder / file).resolve()
    pending = folder / PENDING / file
    return pending if pending.is_file() else folder / file


def potential_file(name: str, suffix: str) -> str:
    """Return the path of a potential's GeoTIFF, or of its style."""
    return f"potentials/{name}.{suffix}"
