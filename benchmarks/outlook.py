"""How much of the firm heat stays on a network when an input moves, and what the outlook adds to the time.

python -m benchmarks.outlook DATA_FOLDER [TOWN]... [KEY=VALUE]...

Each case is planned anew, without the first plan's networks to start from.
"""

import shutil
import sys
import tempfile
import time
from pathlib import Path
from typing import Any
from unittest.mock import patch

import pandas as pd

from benchmarks.process import print_heading, print_row
from benchmarks.towns import TOWNS
from gisdata.formats.files import read_json
from gisdata.formats.geopackage import read_layer
from gisdata.names import FIRM, PLANNED
from gisdata.schemas.networks import NETWORK_BUILDINGS
from model.plan import solve
from model.plan.outlook import Outlook, find_outlook
from workflows import project
from workflows.config import file as config_file
from workflows.outputs.outlook import settings_at
from workflows.project_files import Output
from workflows.running.stage_table import STAGES
from workflows.stages.layers import placed_buildings

_MOVE = 0.1


def _customers(folder: Path) -> pd.DataFrame:
    buildings: pd.DataFrame = read_layer(folder / Output.OPTIMISE, NETWORK_BUILDINGS)
    return buildings[buildings["outlook"].isin(PLANNED)]


def _planned_again(base: Path, settings: dict[str, float]) -> Path:
    folder = base.with_name("again")
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(base, folder)
    project.run(folder, settings, until="optimise", quiet=True)
    return folder


def _share_kept(customers: pd.DataFrame, kept: "pd.Series[str]") -> str:
    kwh = customers["heat_kwh"]
    return f"{kwh[customers['building_id'].isin(kept)].sum() / kwh.sum():.0%}" if len(kwh) else "there is none"


def _added_share(folder: Path) -> float:
    """Plan the town, and return the outlook's time over that of the rest of the stage."""
    seconds = []

    def timed(*arguments: Any) -> Outlook:
        started = time.monotonic()
        outlook = find_outlook(*arguments)
        seconds.append(time.monotonic() - started)
        return outlook

    started = time.monotonic()
    with patch.object(solve, "find_outlook", timed):
        project.run(folder, until="optimise", quiet=True)
    return sum(seconds) / (time.monotonic() - started - sum(seconds))


def _move_inputs(town: str, folder: Path) -> None:
    totals = read_json(folder / Output.TOTALS)
    config = config_file.load(folder / config_file.FILE_NAME, {}).config
    buildings, customers = placed_buildings(folder), _customers(folder)
    firm = customers[customers["outlook"] == FIRM]
    for name, change in totals["tipping_points"].items():
        against = _MOVE if (change or -1) > 0 else -_MOVE
        kept = _customers(_planned_again(folder, settings_at(config, buildings, name, against)))["building_id"]
        shares = [_share_kept(firm, kept), _share_kept(customers, kept)]
        left = ""
        if change is not None:
            tipped = read_json(_planned_again(folder, totals["tipping_settings"][name]) / Output.TOTALS)
            left = f"{change:+.0%}: {tipped['saving_eur'] / totals['saving_eur']:.0%}"
        print_row([town, f"`{name}` {against:+.0%}", *shares, left])


def main(data: Path, towns: list[str], changes: dict[str, str]) -> None:
    """Move each input of the tipping points against the networks: by a tenth, and to its tipping point."""
    print_heading(["Town", "Input", "Firm heat that stays", "Planned heat that stays", "Tipping point: saving left"])
    added = {}
    for town in towns:
        file, *area = TOWNS[town]
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name) / "base"
            settings = {"osm.file": str(data / "osm" / file), "weather.source": "reference_year"} | changes
            for stage in STAGES["optimise"].needs:
                project.run(folder, settings | ({"area.name": town} if area else {}), until=stage, quiet=True)
            added[town] = _added_share(folder)
            _move_inputs(town, folder)
    print("\nThe outlook adds to `optimise`:", ", ".join(f"{share:.0%} in {town}" for town, share in added.items()))


if __name__ == "__main__":
    given = dict(each.split("=", 1) for each in sys.argv[2:] if "=" in each)
    main(Path(sys.argv[1]), [each for each in sys.argv[2:] if "=" not in each] or ["Aachen", "Lauf"], given)
