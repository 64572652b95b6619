"""Time, memory and fit of staged plans: python -m benchmarks.pathway OSM_FOLDER [TOWN]...

Each time is that of a whole `heatplan` process. The baseline is the plan itself, from the OSM file.
"""

import sys
import tempfile
from pathlib import Path

from benchmarks.process import measure, print_heading, print_row
from benchmarks.towns import TOWNS
from gisdata.formats.files import read_json

_HEADINGS = ["Town", "Plan from OSM", "Pathway", "Times the plan", "Last year's cost", "Its CO2"]
_PUBLIC_HEADINGS = ["`--publishable`", "Withheld of blocks, streets, cells"]


def _row(town: str, osm_folder: Path, scratch: Path) -> list[str]:
    file, *area = TOWNS[town]
    project = scratch / "project"
    out = scratch / "out"
    plan_s, _ = measure("-m", "workflows", "run", project, "--osm", osm_folder / file, *area)
    seconds, gb = measure("-m", "workflows", "solve", "pathway", project, "--out", out)
    summary = read_json(out / "summary.json")
    plan = read_json(project / "summary.json")
    public_s, _ = measure("-m", "workflows", "solve", "pathway", project, "--out", out, "--publishable")
    withheld = read_json(out / "summary.json")["withheld_share"]
    return [
        town,
        f"{plan_s:.0f} s",
        f"{seconds:.0f} s, {gb:.2f} GB",
        f"{seconds / plan_s:.2f}",
        f"{summary['target_year_eur'] / plan['objective_eur'] - 1:+.3%}",
        f"{list(summary['milestones'].values())[-1]['co2_t'] / plan['co2_t'] - 1:+.3%}",
        f"{public_s:.0f} s",
        ", ".join(f"{withheld.get(name, 0):.0%}" for name in ("blocks", "streets", "cells")),
    ]


if __name__ == "__main__":
    print_heading(_HEADINGS + _PUBLIC_HEADINGS)
    for name in sys.argv[2:] or TOWNS:
        with tempfile.TemporaryDirectory() as folder:
            print_row(_row(name, Path(sys.argv[1]), Path(folder)))
