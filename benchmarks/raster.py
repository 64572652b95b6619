"""Time, memory and gap of the raster model: python -m benchmarks.raster OSM_FILE [CELL_SIZE]...

Each figure is that of a whole `heatplan solve raster` on a project whose stages are up to date, potentials and
writing included. The baseline gives the whole model to HiGHS for ten times as long, at the largest cell size.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.process import measure, print_heading, print_row
from gisdata.formats.files import read_json
from model.raster.formulation import Goal, formulate
from model.raster.ledger import list_limits, make_ledger
from model.raster.siting import everything
from model.raster.units import list_units
from model.solving.clock import Clock
from workflows import project
from workflows.solve.raster.input import gather

_GAP = 0.01
_LIMIT_S = 300
_BASELINE_FACTOR = 10


def _baseline(folder: Path, size_m: str, seconds: float) -> list[str]:
    problem = gather(folder, {"raster.cell_size_m": float(size_m)}, quiet=True).problem
    units = list_units(problem)
    ledger = make_ledger(problem, units)
    goal = Goal(ledger, ledger.annual_cost, list_limits(problem, ledger))
    program = formulate(problem, goal, units, everything(problem, units).links).program
    outcome = program.solve_integer(None, known_bound=-np.inf, absolute_gap=0, clock=Clock(seconds))
    cost_eur = outcome.best.objective if outcome.best else np.inf
    found = f"{cost_eur / 1e6:,.1f}" if outcome.best else "no result"
    gap = f"{1 - outcome.bound / cost_eur:.2%}" if outcome.best and outcome.bound > 0 else "none"
    return [f"{size_m} m, HiGHS alone", f"{len(problem.cells):,}", f"{seconds:.0f} s", "", "", found, gap]


if __name__ == "__main__":
    sizes = sys.argv[2:] or ["250", "100"]
    solve_s = {}
    with tempfile.TemporaryDirectory() as scratch:
        folder, out = Path(scratch, "project"), Path(scratch, "out")
        for stage in ("streets", "loads"):
            project.run(folder, {"osm.file": sys.argv[1]}, until=stage, quiet=True)
        print_heading(["Cells of", "Cells", "Whole process", "Of that, solving", "Memory", "Million EUR a year", "Gap"])
        for size in sizes:
            options = "--set", f"raster.cell_size_m={size}", "--gap", str(_GAP), "--time-limit", str(_LIMIT_S)
            seconds, gb = measure("-m", "workflows", "solve", "raster", folder, "--out", out, *options)
            summary = read_json(out / "summary.json")
            solve_s[size] = summary["seconds"]["solve"]
            effort = [f"{seconds:.0f} s", f"{solve_s[size]:.0f} s", f"{gb:.2f} GB"]
            result = [f"{summary['objective_eur'] / 1e6:,.1f}", f"{summary['gap']:.2%}"]
            print_row([f"{size} m", f"{summary['cell_count']:,}", *effort, *result])
        print_row(_baseline(folder, sizes[0], _BASELINE_FACTOR * solve_s[sizes[0]]))
