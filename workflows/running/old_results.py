"""Keep what a folder of format 1 holds, and say what has changed."""

import os
import shutil
from collections.abc import Iterable, Mapping
from itertools import count
from pathlib import Path
from typing import Any

from gisdata.formats.files import digest
from workflows.config.implied import target_year
from workflows.project_files import BATCH_GEOPACKAGE, BATCH_TABLE, CHANGES, CHANGES_SUMMARY, SCENARIOS
from workflows.running.stage_table import RESULTS

KEPT = "format_1"


def result_files(folder: Path) -> list[str]:
    """Return the results of a project or a batch that a later command would replace."""
    compared = [f"{SCENARIOS}/{path.name}" for path in (folder / SCENARIOS).glob("[!.]*")]
    names = (*RESULTS, CHANGES, CHANGES_SUMMARY, BATCH_TABLE, BATCH_GEOPACKAGE, *compared)
    return [name for name in names if (folder / name).is_file()]


def keep(folder: Path, names: Iterable[str]) -> Path:
    """Copy these files to a new folder inside, which appears whole or not at all, and return it.

    No earlier copy is overwritten. One that has them all already, as after a kill, is taken as it is.
    """
    digests = {name: digest(folder / name) for name in names}
    for number in count(1):
        target = folder / (KEPT if number == 1 else f"{KEPT}_{number}")
        if not target.exists():
            break
        if all(digest(target / name) == content for name, content in digests.items()):
            return target
    temp_path = folder / f".{KEPT}.partial"
    shutil.rmtree(temp_path, ignore_errors=True)
    try:
        for name in digests:
            (temp_path / name).parent.mkdir(parents=True, exist_ok=True)
            with (folder / name).open("rb") as source, (temp_path / name).open("wb") as copy:
                shutil.copyfileobj(source, copy)
                copy.flush()
                os.fsync(copy.fileno())
        temp_path.rename(target)
    finally:
        shutil.rmtree(temp_path, ignore_errors=True)
    return target


def notice(settings: Mapping[str, Any], kept: Path, *, has_results: bool) -> list[str]:
    """Say what the upgrade means for a project that now has these settings."""
    lines = [
        "This project is now in format 2. The defaults are those of the target year "
        f"{target_year(settings)}, and heaters and pipes are costed in more detail, so results will differ.",
        "Your own figures keep their meaning, through the lines added to heatplan.yaml (see docs/config.md).",
        "Fossil fuels stay allowed. For a plan within the heat planning act, set policy.fossil_fuels=false.",
    ]
    boilers = ("on_site.green_gas_boiler", "plants.green_gas_peak_boiler")
    if any(settings.get(f"{key}.enabled") is False for key in boilers):
        lines.append("Boilers on green gas are switched off, as the file spoke of all gas. A plan may need them.")
    if "policy.co2_price_eur_per_t" in settings:
        lines.append("The CO2 price stays as the file gives it. Remove policy.co2_price_eur_per_t to take the year's.")
    what = "The old heatplan.yaml and the last results are" if has_results else "The old heatplan.yaml is"
    return [*lines, f"{what} kept in {kept}."]
