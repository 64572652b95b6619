"""Time, memory and gap of whole runs with the defaults: python -m benchmarks.towns OSM_FOLDER [TOWN]...

Each figure is that of a whole `heatplan` process. The baseline is a bare pass of osmium over the same file
that builds every area.
"""

import sys
import tempfile
from pathlib import Path

from benchmarks.process import measure, print_heading, print_row
from gisdata.formats.files import read_json

TOWNS = {
    "Kirchfeld": ("karlsruhe-kirchfeld.osm.pbf",),
    "Heinersreuth": ("north-bayreuth.osm.gz", "--area", "Heinersreuth"),
    "Schaan": ("liechtenstein.osm.pbf", "--area", "Schaan"),
    "Lauf": ("lauf.osm.pbf",),
    "Aachen": ("aachen.osm.pbf",),
}
_BASELINE = "import osmium, sys; sum(1 for _ in osmium.FileProcessor(sys.argv[1]).with_areas())"
# A plan without fossil fuels has little left to cut.
_CAP_SHARE = 0.97
_OPTIONS = ("solar_heat", "insulation", "existing_heaters", "power")
_HEADINGS = (
    *("Town", "Buildings", "Before `optimise`", "Times the baseline", "From `optimise` on", "Rerun"),
    *("Network", "Saving", "Gap", "Again with 3% less CO2", "With all options"),
)


def _row(town: str, osm_folder: Path, project: Path) -> list[str]:
    file, *options = TOWNS[town]
    baseline_s, _ = measure("-c", _BASELINE, osm_folder / file)
    before = [
        measure("-m", "workflows", stage, project, "--osm", osm_folder / file, *options)
        for stage in ("streets", "raster", "loads", "potentials")
    ]
    before_s = sum(seconds for seconds, _ in before)
    before_gb = max(gb for _, gb in before)
    rest_s, rest_gb = measure("-m", "workflows", "run", project)
    rerun_s, _ = measure("-m", "workflows", "run", project)
    summary = read_json(project / "summary.json")
    row = [
        town,
        f"{summary['building_count']:,}",
        f"{before_s:.0f} s, {before_gb:.2f} GB",
        f"{before_s / baseline_s:.0f}",
        f"{rest_s:.0f} s, {rest_gb:.2f} GB",
        f"{rerun_s:.1f} s",
        f"{summary['network_length_m'] / 1000:.1f} km",
        f"{summary['saving_eur'] / summary['on_site_only_eur']:.1%}",
        f"{summary['gap']:.2%}",
    ]
    cap = f"policy.co2_cap_t={_CAP_SHARE * summary['co2_t']:.0f}"
    capped_s, _ = measure("-m", "workflows", "run", project, "--set", cap)
    row.append(f"{capped_s:.0f} s, {read_json(project / 'summary.json')['gap']:.2%}")
    switches = [part for name in _OPTIONS for part in ("--set", f"{name}.enabled=true")]
    options_s, _ = measure("-m", "workflows", "run", project, "--set", "policy.co2_cap_t=null", *switches)
    return [*row, f"{options_s:.0f} s, {read_json(project / 'summary.json')['gap']:.2%}"]


if __name__ == "__main__":
    print_heading(_HEADINGS)
    for name in sys.argv[2:] or TOWNS:
        with tempfile.TemporaryDirectory() as folder:
            print_row(_row(name, Path(sys.argv[1]), Path(folder)))
