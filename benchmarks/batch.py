"""A batch, and the usual scenarios of its largest town, on one worker and on two: python -m benchmarks.batch OSM_FILE

Each time is that of a whole `heatplan` process, from an empty folder. The weather is a reference year, so that no
server is asked.
"""

import shutil
import sys
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.process import measure, print_heading, print_row


def _row(name: str, command: str, folders: list[Path], *options: str | Path) -> None:
    one_s, _ = measure("-m", "workflows", command, folders[0], "--workers", "1", *options)
    two_s, _ = measure("-m", "workflows", command, folders[1], "--workers", "2", *options)
    again_s, _ = measure("-m", "workflows", command, folders[1], "--workers", "2", *options)
    print_row([name, f"{one_s:.0f} s", f"{two_s:.0f} s", f"{one_s / two_s:.2f}", f"{again_s:.0f} s"])


def _main(osm: Path, scratch: Path) -> None:
    print_heading(["Case", "One worker", "Two workers", "Speed-up", "Rerun"])
    options = ("--osm", str(osm), "--set", "weather.source=reference_year")
    _row(f"`batch` of {osm.name}", "batch", [scratch / "1", scratch / "2"], *options)
    table = pd.read_csv(scratch / "2/summary.csv").sort_values("heated_building_count", na_position="first")
    name, folder = table.iloc[-1][["name", "folder"]]
    towns = [Path(shutil.copytree(scratch / "2" / folder, scratch / f"town {number}")) for number in (1, 2)]
    _row(f"`scenarios` of {name}", "scenarios", towns)
    planned = table[table["status"] == "optimal"]
    buildings = planned["heated_building_count"].sum()
    print(f"\n{len(planned)} of {len(table)} areas are planned to the gap, with {buildings:,.0f} heated buildings.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as place:
        _main(Path(sys.argv[1]).resolve(), Path(place))
