"""Put the scenarios' figures side by side, and find the input that matters most."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from gisdata.names import PLANNED
from workflows.config.paths import file_names, paths_in
from workflows.config.schema import FILE_KEYS
from workflows.outputs.recommendation import firm_heat_kwh
from workflows.running.jobs import DONE, Outcome
from workflows.scenarios.definition import Scenario

# A model lacks some of these.
_FIGURES = ("objective_eur", "co2_t", "network_length_m", "network_heat_kwh", "heat_demand_kwh", "saving_eur", "gap")
COMPARED = _FIGURES[:3]
_OF_OPERATORS = ("npv_eur", "funding_gap_eur", "subsidy_eur")


def compare(scenarios: Sequence[Scenario], outcomes: Mapping[str, Outcome]) -> pd.DataFrame:
    """Return a row for each scenario."""
    rows = []
    for scenario in scenarios:
        outcome = outcomes[scenario.name]
        row = {
            "scenario": scenario.name,
            "model": scenario.model,
            "status": outcome.summary.get("status", outcome.status),
            **_figures(outcome.summary),
            "reason": outcome.reason,
            "base": scenario.base,
            "input": scenario.input,
            "value": scenario.value,
            "changes": "; ".join(_change(key, value, scenario.before) for key, value in scenario.changes.items()),
            "graded": scenario.allows_network and outcome.status == DONE and not scenario.stands_for,
            "folder": scenario.folder if outcome.status == DONE else "",
            "stands_for": scenario.stands_for,
            "firm_heat_kwh": firm_heat_kwh(outcome.summary),
            **operators_figures(outcome.summary),
        }
        rows.append(row)
    return pd.DataFrame(rows, dtype=object).astype(dict.fromkeys((*_FIGURES, "firm_heat_kwh", *_OF_OPERATORS), float))


def operators_figures(summary: Mapping[str, Any]) -> dict[str, float | None]:
    """Add up the business cases of the planned networks, if there are any. Only a plan has a verdict."""
    networks = summary["networks"] if "verdict" in summary else []
    planned = [row for row in networks if row["outlook"] in PLANNED]
    return {key: sum(row[key] for row in planned) if planned else None for key in _OF_OPERATORS}


def _change(key: str, value: Any, before: Mapping[str, Any]) -> str:
    def shown(value: Any) -> str:
        if isinstance(value, float):
            return f"{value:.10g}"
        if value is None:
            return "none"
        return ", ".join(paths_in(file_names(value))) if key in FILE_KEYS and value else str(value)

    if key in before and before[key] != value:
        return f"{key}: {shown(before[key])} to {shown(value)}"
    return f"{key}: {shown(value)}"


def _figures(summary: Mapping[str, Any]) -> dict[str, float | None]:
    """A pathway counts by its last year, and the loop by its last networks. Their objective stays their own."""
    last: Mapping[str, Any] = next(reversed(summary.get("milestones", {}).values()), {})
    known = {**summary.get("after", {}), **last, **summary}
    return {key: known.get(key) for key in _FIGURES}


def sensitivity(table: pd.DataFrame) -> pd.DataFrame:
    """Return how far each input moves each figure below and above its base, the widest swing in cost first.

    A column that ends in `_at` has the value of the sweep that does so.
    """
    solved = table[table["objective_eur"].notna()].set_index("scenario")
    varied = solved[solved["base"].isin(solved.index)]
    moved = varied[list(COMPARED)] - solved.loc[varied["base"], list(COMPARED)].to_numpy()
    # An input with a base of its own is ranked with those of the base for which that stands.
    stands_for = varied["base"].map(solved["stands_for"])
    varied = varied.assign(base=stands_for.where(stands_for != "", varied["base"]))
    by_input = moved.groupby([varied["base"], varied["input"]], sort=False)
    low = by_input.min().clip(upper=0).add_prefix("low_")
    high = by_input.max().clip(lower=0).add_prefix("high_")
    rows = low.join(high)[[f"{end}_{name}" for name in COMPARED for end in ("low", "high")]]
    for column in list(rows.columns):
        end, name = column.split("_", 1)
        ranked = varied.loc[moved[name].sort_values(ascending=end == "low", kind="stable").index]
        first = ranked.drop_duplicates(["base", "input"]).set_index(["base", "input"])["value"]
        rows[f"{column}_at"] = first.reindex(rows.index).where(rows[column].abs() > 0)
    rows = rows.reset_index()
    swing_eur = rows["high_objective_eur"] - rows["low_objective_eur"]
    order = pd.DataFrame({"base": rows.groupby("base", sort=False).ngroup(), "swing": -swing_eur})
    return rows.loc[order.sort_values(["base", "swing"], kind="stable").index]
