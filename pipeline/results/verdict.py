"""Decide what the evidence allows a plan to recommend. The terminal, the map and the reports put it into words."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from gisdata.names import FIRM, KEPT, MARGINAL, NO_OUTLOOK, PLANNED, POSSIBLE, REQUIRED, Verdict

# Shorter lengths are rounding.
_LEAST_M = 0.5


def network_verdicts(totals: pd.DataFrame, has_duty: "pd.Series[bool]", cost_change: float) -> "pd.Series[str]":
    """Return each network's outlook, or else "existing" or "required": such a network stays whatever it costs.

    Args:
        totals: `NETWORK_TOTALS`.
        has_duty: Whether the user requires any of its streets or buildings. That counts only for a network that
            would not be firm by its own saving.
        cost_change: The rise in cost that a firm network bears.
    """
    is_planned = totals["outlook"].isin(PLANNED)
    pays_well = totals["saving_eur"] > cost_change * totals["annual_cost_eur"]
    exists = totals["length_m"] - totals["new_length_m"] > _LEAST_M
    return totals["outlook"].mask(is_planned & has_duty & ~pays_well, REQUIRED).mask(is_planned & exists, KEPT)


def town_verdict(
    summary: Mapping[str, Any], streets: pd.DataFrame, networks: pd.DataFrame, unexamined: Verdict | None
) -> dict[str, Any]:
    """Return the summary's `verdict`: the `case` that holds, and the metres of pipe to which each wording applies.

    Args:
        summary: With `saving_eur` and `outlook`.
        streets: `PLAN_STREETS`.
        networks: `NETWORKS`, the nearest one included.
        unexamined: Why no network was looked for, if none was.
    """
    of_required = streets["network_id"].isin(networks["network_id"][networks["verdict"] == REQUIRED])
    is_required = (streets["required"] | of_required) & (streets["outlook"] == FIRM)
    wording = streets["outlook"].mask(is_required, REQUIRED).mask(streets["existing"] & streets["has_pipe"], KEPT)
    metres = {
        name: float(streets["length_m"][wording == name].sum()) for name in (KEPT, REQUIRED, FIRM, MARGINAL, POSSIBLE)
    }
    is_planned = networks["outlook"].isin(PLANNED).any()
    is_complete = summary["outlook"]["complete"]
    cases = {
        Verdict.EXISTING: metres[KEPT] > 0,
        Verdict.NEEDED: is_planned and summary["saving_eur"] is None,
        Verdict.UNCHECKED: not is_complete and not unexamined,
        Verdict.FIRM: metres[FIRM] > 0,
        Verdict.REQUIRED: metres[REQUIRED] > 0,
        Verdict.MARGINAL: is_planned,
        Verdict.POSSIBLE: metres[POSSIBLE] > 0,
        Verdict.NEAREST: (networks["outlook"] == NO_OUTLOOK).any(),
    }
    case = next((case for case, holds in cases.items() if holds), unexamined or Verdict.NONE)
    return {"case": case.value, **{f"{name}_m": length_m for name, length_m in metres.items()}}
