"""Say where a staged plan falls short of Germany's heat planning act, and what its figures rest on."""

import pandas as pd

from gisdata.names import GRID_POWER
from gisdata.statute import statute_table

# The target year counts as neutral with at most this share of today's emissions.
_NEUTRAL_SHARE = 0.1
# From which year a new network may get what share of its heat from fossil fuel, and the section that says so.
_FOSSIL_LIMITS = ((2045, 0, "§ 31"), (2040, 0.2, "§ 29"), (2025, 0.35, "§ 30"))


def not_produced() -> str:
    """List the parts of a statutory plan that the results lack altogether."""
    statute = statute_table()
    return "; ".join(statute["asks_for"][statute["produced"] == "no"])


def assumed_stock(heating_share: float, demand_share: float) -> str:
    """Say what the figures rest on. The shares are those that are assumed, of today's energy and of the demand."""
    return (
        f"the present heater for {heating_share:.0%} of today's energy, the demand for {demand_share:.0%}, "
        "and the age of every heater"
    )


def shortfalls(milestones: pd.DataFrame, network_heat: pd.DataFrame, renewable: list[str]) -> list[str]:
    """Warn of a target year that is not neutral, and of the first year in which networks burn too much."""
    warnings, today, target = [], milestones.iloc[0], milestones.iloc[-1]
    if target["co2_t"] > _NEUTRAL_SHARE * today["co2_t"]:
        warnings.append(
            f"{target['year']:.0f} is not greenhouse-gas neutral: it still emits {target['co2_t']:,.0f} t. The pathway "
            "ends in the plan, so change that first: set policy.co2_cap_t, and the target year's "
            "carriers.electricity.co2_kg_per_kwh."
        )
    planned = network_heat[network_heat["carrier"] != "unknown"]
    fossil_kwh = planned["heat_kwh"].mask(planned["carrier"].isin([*renewable, GRID_POWER]), 0)
    shares = fossil_kwh.groupby(planned["year"]).sum() / planned.groupby("year")["heat_kwh"].sum()
    too_high = [
        f"In {year} the planned networks get {share:.1%} of their heat from fossil fuel. Germany's heat planning act "
        f"allows a new one {most:.0%} ({section}). Switch those plants off in the plan, or cap its CO2."
        for year, share in zip(shares.index, shares, strict=True)
        for _, most, section in [limit for limit in _FOSSIL_LIMITS if year >= limit[0]][:1]
        if share > most + 1e-3
    ]
    return warnings + too_high[:1]
