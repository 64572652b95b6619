"""Time, memory and gap of whole runs with the defaults: python -m benchmarks.towns OSM_FOLDER [TOWN]...

Each figure is that of a whole `heatplan` process. The baseline is a bare pass of osmium over the same file
that builds every area. Memory is read with `wait4`, so this needs Linux.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TOWNS = {
    "Kirchfeld": ("karlsruhe-kirchfeld.osm.pbf",),
    "Heinersreuth": ("north-bayreuth.osm.gz", "--area", "Heinersreuth"),
    "Schaan": ("liechtenstein.osm.pbf", "--area", "Schaan"),
    "Lauf": ("lauf.osm.pbf",),
    "Aachen": ("aachen.osm.pbf",),
}
_BASELINE = "import osmium, sys; sum(1 for _ in osmium.FileProcessor(sys.argv[1]).with_areas())"
_HEADINGS = (
    *("Town", "Buildings", "Before `optimise`", "Times the baseline", "`optimise` and `export`", "Rerun"),
    *("Network", "Saving", "Gap", "Status"),
)


def measure(*arguments: str | Path) -> tuple[float, float]:
    """Run Python with these arguments, and return its seconds and its peak memory in GB."""
    started = time.monotonic()
    process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    return time.monotonic() - started, usage.ru_maxrss * 1024 / 1e9


def _row(town: str, osm_folder: Path, project: Path) -> list[str]:
    file, *options = TOWNS[town]
    baseline_s, _ = measure("-c", _BASELINE, osm_folder / file)
    before = [
        measure("-m", "workflows", stage, project, "--osm", osm_folder / file, *options)
        for stage in ("streets", "raster", "loads")
    ]
    before_s, before_gb = sum(seconds for seconds, _ in before), max(gb for _, gb in before)
    rest_s, rest_gb = measure("-m", "workflows", "run", project)
    rerun_s, _ = measure("-m", "workflows", "run", project)
    summary = json.loads((project / "summary.json").read_text(encoding="utf-8"))
    return [
        town,
        f"{summary['building_count']:,}",
        f"{before_s:.0f} s, {before_gb:.2f} GB",
        f"{before_s / baseline_s:.0f}",
        f"{rest_s:.0f} s, {rest_gb:.2f} GB",
        f"{rerun_s:.1f} s",
        f"{summary['network_length_m'] / 1000:.1f} km",
        f"{summary['saving_eur'] / summary['on_site_only_eur']:.1%}",
        f"{summary['gap']:.2%}",
        f"`{summary['status']}`",
    ]


if __name__ == "__main__":
    print("|", " | ".join(_HEADINGS), "|\n|" + "---|" * len(_HEADINGS))
    for name in sys.argv[2:] or TOWNS:
        with tempfile.TemporaryDirectory() as folder:
            print("|", " | ".join(_row(name, Path(sys.argv[1]), Path(folder))), "|", flush=True)
