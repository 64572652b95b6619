"""Time, memory and gap of the multi-energy model: python -m benchmarks.multi_energy SHARED_FOLDER [TOWN]...

heatplan's figures are those of a whole `heatplan solve multi-energy`, on a project whose stages are up to date. The
baseline gives the literal model of Haag to HiGHS for the whole time limit.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.literal_multi_energy import literal_program
from benchmarks.process import measure, print_heading, print_row
from benchmarks.towns import TOWNS
from gisdata.formats.files import read_json
from model.solving.clock import Clock
from workflows.solve.multi_energy.input import gather

_HAAG_GAP, _HAAG_LIMIT_S = 0.01, 120
_TOWN_GAP, _TOWN_LIMIT_S = 0.02, 300


def _heatplan(name: str, source: Path, out: Path, gap: float, limit_s: float) -> float:
    options = "--out", out, "--gap", str(gap), "--time-limit", str(limit_s)
    seconds, gb = measure("-m", "workflows", "solve", "multi-energy", source, *options)
    summary = read_json(out / "summary.json")
    figures = (f"{summary[key] / 1e6:,.2f}" for key in ("objective_eur", "lower_bound_eur"))
    print_row([name, f"{seconds:.0f} s", f"{gb:.2f} GB", *figures, f"{summary['gap']:.2%}"])
    return float(summary["objective_eur"])


def _literal(source: Path, heatplan_eur: float) -> None:
    program = literal_program(gather(source, {}, quiet=True).problem)
    clock = Clock(_HAAG_LIMIT_S)
    outcome = program.solve_integer(None, known_bound=-np.inf, absolute_gap=0, clock=clock, integrality=1e-6)
    eur = outcome.best.objective if outcome.best else np.inf
    found = f"{eur / 1e6:,.2f}, {eur / heatplan_eur:.2f} times heatplan's" if outcome.best else "no result"
    gap = f"{1 - outcome.bound / eur:.2%}" if outcome.best else "none"
    print_row(["Haag, literal", f"{_HAAG_LIMIT_S} s", "", found, f"{outcome.bound / 1e6:,.2f}", gap])


if __name__ == "__main__":
    shared = Path(sys.argv[1])
    haag = shared / "reference/rivus/haag15"
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "out")
        print_heading(["Case", "Whole process", "Memory", "Million EUR a year", "Bound", "Gap"])
        _literal(haag, _heatplan("Haag", haag, out, _HAAG_GAP, _HAAG_LIMIT_S))
        for town in sys.argv[2:] or ["Schaan"]:
            file, *area = TOWNS[town]
            folder = Path(scratch, town)
            measure("-m", "workflows", "run", folder, "--osm", shared / "data/osm" / file, *area)
            _heatplan(town, folder, out, _TOWN_GAP, _TOWN_LIMIT_S)
