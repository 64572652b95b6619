"""Sections 4.4.3 to 4.4.6 of Dorfner's thesis, on rivus's files for Haag in Oberbayern.

python -m workflows.examples.haag_loop haag15 loop
"""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from workflows.examples.haag_scenarios import SCENARIOS, SHARED
from workflows.solve.descriptions import DESCRIPTIONS
from workflows.solve.loop import solve_loop

# Table 4.8: the most kW of PV and of wind.
LIMITS = {
    "Alpenstrasse": (300, 0),
    "Diezmanning": (50, 0),
    "Einzelhandel": (200, 0),
    "Moosham": (100, 5000),
    "Nord": (200, 0),
    "Pipeline": (300, 5000),
    "Rainbachstrasse": (400, 2000),
    "Reiterstrasse": (200, 0),
    "Schletter": (100, 0),
    "Suedwesten": (200, 3500),
    "Umspannwerk": (100, 5000),
    "Zentrum": (800, 0),
}
# Dorfner's cheap battery costs 5% of his base price, and his sweep goes up to that price.
BASE_EUR_PER_KWH = 1500
CHEAP_SHARE = 0.05
SHARES = (0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 0.75, 1)

SETTINGS = {
    **SHARED,
    "solver.time_limit_s": 60,
    **{f"processes.{name}.max_kw": 0 for name in SCENARIOS["today"]},
    "reinforce": False,  # Dorfner keeps the planned capacities
    "district_column": "Cluster",
    "pv_max_kw": {name: pv_kw for name, (pv_kw, _) in LIMITS.items()},
    "wind_max_kw": {name: wind_kw for name, (_, wind_kw) in LIMITS.items()},
    "wind.full_load_hours": 2700,
    "finance.interest_rate": 0.05,
    "battery": {"cost_eur_per_kwh": CHEAP_SHARE * BASE_EUR_PER_KWH, "cost_eur_per_kw": 0, "upkeep_share": 0},
    "battery_price_shares": [round(share / CHEAP_SHARE) for share in SHARES],
}


def run_loop(source: Path, out: Path, settings: Mapping[str, Any] = SETTINGS) -> dict[str, Any]:
    """Close the loop with the cheap battery, and size it at the other prices."""
    return solve_loop(source, out, settings)


if __name__ == "__main__":
    print(*DESCRIPTIONS["loop"](run_loop(Path(sys.argv[1]), Path(sys.argv[2]))), sep="\n")
