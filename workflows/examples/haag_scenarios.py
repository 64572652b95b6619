"""The three scenarios of section 4.4.2 of Dorfner's thesis, on rivus's files for Haag in Oberbayern.

python -m workflows.examples.haag_scenarios haag15 scenarios
"""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from workflows.solve.multi_energy import solve_multi_energy

SHARED = {"solver.gap": 0.01, "solver.time_limit_s": 120}
HEAT_PUMPS = ("Heat pump domestic", "Heat pump plant")
# The processes that each scenario rules out.
SCENARIOS = {"today": (*HEAT_PUMPS, "Elec heating domestic"), "future": (), "no heat pump": HEAT_PUMPS}


def run_scenarios(source: Path, out: Path, settings: Mapping[str, Any] = SHARED) -> pd.DataFrame:
    """Solve each scenario into a folder of its own, and write their figures side by side."""
    columns = {}
    for name, ruled_out in SCENARIOS.items():
        limits = {f"processes.{each}.max_kw": 0 for each in ruled_out}
        summary = solve_multi_energy(source, out / name, {**settings, **limits})
        parts = ("line_length_m", "plant_capacity_kw", "hub_capacity_kw")
        sizes = {f"{part} {key}": size for part in parts for key, size in summary[part].items()}
        columns[name] = {key: summary[key] for key in ("objective_eur", "gap", "co2_t")} | sizes
    table = pd.DataFrame(columns).fillna(0)
    table.to_csv(out / "scenarios.csv", index_label="figure")
    return table


if __name__ == "__main__":
    print(run_scenarios(Path(sys.argv[1]), Path(sys.argv[2])).to_string(float_format="{:,.3f}".format))
