"""Find the readings of a user's table that probably mean something else than they say."""

import pandas as pd

from gisdata.amounts import annual_amounts, main_heating
from gisdata.errors import listed
from gisdata.fuels import heating_kinds

_HEAT = "heat_demand_kwh"
# Litres and cubic metres, read as kWh, give about a tenth of the estimate.
_LEAST_SHARE_OF_ESTIMATE = 0.2
_GROUP_FACTOR = 2.5
_LEAST_GROUP_SIZE = 3


def in_unknown_unit(placed: pd.DataFrame, estimate_kwh: "pd.Series[float]") -> "pd.Series[bool]":
    """Mark the readings that state no unit and cannot be kWh, as most buildings with their heating get far too little.

    Args:
        placed: The result of `place_readings`.
        estimate_kwh: Each outline's estimated heat demand in kWh a year.
    """
    is_unstated = (placed["amount"] == _HEAT) & ~placed["is_unit_known"]
    heat_kwh = annual_amounts(placed, "building")[_HEAT]
    share = (heat_kwh / estimate_kwh)[placed.loc[is_unstated, "building"].unique()]
    share = share[(share > 0) & (estimate_kwh[share.index] > 0)]
    kind = heating_kinds(main_heating(placed, "building")).reindex(share.index).fillna("")
    too_low = share.index[share.groupby(kind).transform("median") < _LEAST_SHARE_OF_ESTIMATE]
    return (is_unstated & placed["building"].isin(too_low)).astype(bool)


def doubtful_readings(placed: pd.DataFrame, links: pd.DataFrame, estimate_kwh: "pd.Series[float]") -> list[str]:
    """Say where meters are added up, where a year is left out, and where one amount may be that of several rows."""
    heat = placed[placed["amount"] == _HEAT].dropna(subset="value")
    meters = heat.drop_duplicates(["building", "year", "row"])
    findings = []
    if several := meters.loc[meters.duplicated(["building", "year"]), "building"].nunique():
        findings.append(
            f"there are several demands for {several:,} building{'s' if several > 1 else ''}, which are added up. "
            'If they are of different years, add a column "year".'
        )
    of_year = heat.groupby(["building", "year"], dropna=False)["value"].transform("sum")
    is_idle = (of_year == 0) & (heat.groupby("building")["value"].transform("sum") > 0)
    if is_idle.any():
        findings.append(f"a year of 0 is left out of the mean in row {listed(heat['row'][is_idle].unique(), 5)}.")
    if len(rows := _sums_of_groups(heat, links, estimate_kwh)):
        findings.append(
            f"the amount in row {listed(rows, 5)} looks like the sum of several rows, but counts for its own. "
            'If it is one, list their addresses in one cell, merge the amount\'s cells, or add a column "group".'
        )
    return findings


def _sums_of_groups(heat: pd.DataFrame, links: pd.DataFrame, estimate_kwh: "pd.Series[float]") -> list[int]:
    """A CSV file has no merged cells: a group's sum stands in its first row alone, or again in each."""
    of_row_kwh = links["building"].map(estimate_kwh).groupby(links["row"]).sum()
    given_kwh = annual_amounts(heat, "row")[_HEAT].round().reindex(of_row_kwh.index)
    filled_down = given_kwh.ffill()
    groups = filled_down.ne(filled_down.shift()).cumsum()
    is_sum = (
        ~groups.duplicated()
        & (groups.groupby(groups).transform("size") >= _LEAST_GROUP_SIZE)
        & (given_kwh > _GROUP_FACTOR * of_row_kwh)
        & (of_row_kwh > 0)
    )
    return list(given_kwh.index[is_sum])
