"""Sum readings of several meters, fuels and years to what a building needs in a year."""

import pandas as pd

from gisdata.fuels import heating_kinds
from gisdata.schemas import project as schemas

KWH_PER_M2 = "kWh/m2"
_USUAL_FULL_LOAD_HOURS = 2000
_HEAT = "heat_demand_kwh"


def annual_amounts(readings: pd.DataFrame, owner: str) -> pd.DataFrame:
    """Return `schemas.AMOUNTS` by owner. Readings of one year add up, as meters do, and years are averaged.

    A year in which nothing was used does not count beside others. Of floor areas, the latest year's count.

    Args:
        readings: `schemas.READINGS`, with values.
        owner: The column that says to whom a reading belongs.
    """
    readings = readings.assign(owner=readings[owner]).dropna(subset="value")
    fuel = readings.assign(amount="fuel_kwh", value=readings["fuel_kwh"]).dropna(subset="value")
    readings = pd.concat([readings, fuel, _usual_peaks(readings)], ignore_index=True)
    latest_year = readings.groupby(["owner", "amount"])["year"].transform("max")
    readings = readings[(readings["amount"] != "floor_area_m2") | ~(readings["year"] < latest_year)]

    keys = ["owner", "amount", "is_extra"]
    by_year = readings.assign(is_extra=_is_extra(readings)).groupby([*keys, "year"], dropna=False)["value"].sum()
    mean = by_year.where(by_year > 0).groupby(keys).mean()
    return mean.groupby(["owner", "amount"]).sum().unstack().reindex(columns=list(schemas.AMOUNTS)).astype(float)


def _usual_peaks(readings: pd.DataFrame) -> pd.DataFrame:
    """Where only some of a building's meters have a peak, the others add a usual one."""
    peaks = readings[readings["amount"] == "peak_kw"]
    heat = readings[readings["amount"] == _HEAT]
    has_peak = heat["row"].isin(peaks["row"])
    any_has_peak = has_peak.groupby([heat["owner"], heat["year"]], dropna=False).transform("any")
    others = heat[any_has_peak & ~has_peak]
    # With a column for each year, a row's peak is of no year, and its readings make one peak.
    if peaks["year"].isna().all():
        by_year = others.groupby(["owner", "row", "year"], dropna=False)["value"].sum()
        others = by_year.groupby(["owner", "row"]).mean().reset_index()
    return others.assign(amount="peak_kw", value=others["value"] / _USUAL_FULL_LOAD_HOURS)


def _is_extra(readings: pd.DataFrame) -> "pd.Series[bool]":
    """A reading without a year, of a heater that no reading with a year is of, comes on top in every year."""
    kind = heating_kinds(readings["heating"]).fillna("")
    is_dated = readings["year"].notna()
    return ~is_dated.groupby([readings["owner"], readings["amount"], kind]).transform("any")


def main_heating(readings: pd.DataFrame, owner: str) -> "pd.Series[str]":
    """Return, by owner, the heating that gave the most heat in the latest year, or else has the highest peak."""
    readings = readings[readings["amount"].isin([_HEAT, "peak_kw"]) & (readings["value"] > 0)].dropna(subset="heating")
    readings = readings[~(readings["year"] < readings.groupby([owner, "amount"])["year"].transform("max"))]
    kind = heating_kinds(readings["heating"]).fillna(readings["heating"])
    ranked = readings.assign(
        is_heat=readings["amount"] == _HEAT,
        of_kind=readings["value"].groupby([readings[owner], readings["amount"], kind]).transform("sum").round(6),
    )
    return ranked.sort_values(["is_heat", "of_kind", "value", "heating"]).groupby(owner)["heating"].last()
