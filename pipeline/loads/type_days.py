"""The raster model's time: heat by season or month, and power on two type days in each. Also a plan's power steps."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from gisdata.schemas import project as schemas
from gisdata.schemas.raster import PERIOD_STEPS, PERIODS, TYPE_DAYS
from pipeline.demand.climate import degree_days_by_day

# The seasons of table 4 in the German RESRO paper, and 250.2 working days spread evenly over them.
_SEASON_OF_MONTH = np.repeat(["winter", "spring", "summer", "autumn", "winter"], [2, 2, 4, 2, 2])
_MONTHS = np.array(["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"])
_WORKING_SHARE = 250.2 / 365
# Where a period's hours are cut into steps, as shares of them from the highest load down.
_STEP_ENDS = np.array([0.0003, 0.02, 0.1, 0.3, 0.6, 1])
# The load in each of those steps over the period's mean, in a town's winter with the weather of Mühldorf.
_USUAL_LOAD_FACTORS = np.array([1.76, 1.61, 1.4, 1.16, 1.0, 0.81])
_SUPPLY = ["wind_kw", "hydro_kw", "irradiance_w_per_m2"]
_PRICES = ["import_price_eur_per_kwh", "export_price_eur_per_kwh"]


def given_output_kw(hours: pd.DatetimeIndex, annual_kwh: float, by_month: Sequence[float]) -> "pd.Series[float]":
    """Spread a year's wind or hydro over its hours, evenly within each month.

    Args:
        annual_kwh: The year's output in kWh.
        by_month: The relative mean power of each month, from January.
    """
    weights = pd.Series(np.array(by_month, dtype=float)[hours.month - 1], hours)
    return weights * float(annual_kwh / weights.sum())


def periods_and_type_days(hours: pd.DataFrame, *, months: bool, southern: bool) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return `PERIODS` and hourly `TYPE_DAYS` of a year, which keep each period's sums of power and sun.

    The seasons and the number of working days are those of table 4 in the German RESRO paper, by Hausl and Biberacher.
    A period's temperature is weighted by degree days, since a heat pump works mostly on the colder days.

    Args:
        hours: A year by time, with `temperature_c`, `power_kw`, `wind_kw`, `hydro_kw`, `irradiance_w_per_m2`, and the
            import and export prices in EUR/kWh.
        months: Twelve periods in place of four seasons.
        southern: Shifts the seasons by six months, for the southern hemisphere.
    """
    times = pd.DatetimeIndex(hours.index)
    period = _period_of(times, months=months, southern=southern)
    heating = np.repeat(degree_days_by_day(hours["temperature_c"]), 24) / 24
    weight = pd.Series(heating + 1e-9, times)
    sums = pd.DataFrame({"hours": 1, "degree_days": heating, "weight": weight})
    sums["weighted_c"] = weight * hours["temperature_c"]
    periods = sums.groupby(period, sort=False).sum()
    periods["temperature_c"] = periods["weighted_c"] / periods["weight"]

    day = pd.Series(np.where(times.day_of_week < 5, "working day", "other day"), times, name="day")
    hour = pd.Series(times.hour, times, name="hour")
    layout = pd.MultiIndex.from_product(
        [periods.index, ["working day", "other day"], range(24)], names=["period", "day", "hour"]
    )
    days = hours[["power_kw"]].groupby([period, day, hour]).mean().reindex(layout).reset_index()
    days = days.join(hours[[*_SUPPLY, *_PRICES]].groupby([period, hour]).mean(), on=["period", "hour"])
    working = (periods["hours"] / 24 * _WORKING_SHARE).round(1)
    other = periods["hours"] / 24 - working
    days["hours"] = np.where(days["day"] == "working day", days["period"].map(working), days["period"].map(other))
    type_day_kwh = (days["power_kw"] * days["hours"]).groupby(days["period"]).sum()
    days["power_kw"] *= days["period"].map(hours["power_kw"].groupby(period).sum() / type_day_kwh).fillna(0)
    return PERIODS.conform(periods.reset_index()), TYPE_DAYS.conform(days)


def period_steps(hours: pd.DataFrame, *, months: bool, southern: bool) -> pd.DataFrame:
    """Return `PERIOD_STEPS` of a year. As in a plan, a step's temperature is weighted by heat."""
    period = _period_of(pd.DatetimeIndex(hours.index), months=months, southern=southern)
    heat_kw = hours["heat_kw"] + 1e-9
    of_period = heat_kw.groupby(period)
    higher_share = (of_period.rank(method="first", ascending=False) - 1) / of_period.transform("size")
    step = pd.Series(np.searchsorted(_STEP_ENDS, higher_share, side="right"), hours.index, name="step")
    factor = heat_kw / of_period.transform("mean")
    sums = pd.DataFrame({"hours": 1, "factor": factor, "weighted_c": factor * hours["temperature_c"]})
    sums = sums.groupby([period, step]).sum()
    steps = sums.assign(load_factor=sums["factor"] / sums["hours"], temperature_c=sums["weighted_c"] / sums["factor"])
    return PERIOD_STEPS.conform(steps.reset_index())


def usual_period_steps(periods: pd.DataFrame) -> pd.DataFrame:
    """Return `PERIOD_STEPS` where the hours are not known: the load spreads as usual, at the period's temperature."""
    shares = np.diff(_STEP_ENDS, prepend=0)
    spread = pd.DataFrame({"share": shares, "load_factor": _USUAL_LOAD_FACTORS / (_USUAL_LOAD_FACTORS @ shares)})
    steps = periods.merge(spread, how="cross")
    return PERIOD_STEPS.conform(steps.assign(hours=steps["hours"] * steps["share"]))


def _period_of(times: pd.DatetimeIndex, *, months: bool, southern: bool) -> "pd.Series[str]":
    seasons = np.roll(_SEASON_OF_MONTH, 6) if southern else _SEASON_OF_MONTH
    names = _MONTHS if months else seasons
    return pd.Series(names[times.month - 1], times, name="period")


def in_blocks(type_days: pd.DataFrame, block_h: int) -> pd.DataFrame:
    """Join the hours of each type day into blocks, which keep their sums."""
    keys = [type_days["period"], type_days["day"], type_days["hour"] // block_h * block_h]
    blocks = type_days[["power_kw", *_SUPPLY, *_PRICES]].mul(type_days["hours"], axis=0).groupby(keys, sort=False).sum()
    hours = type_days["hours"].groupby(keys, sort=False).sum()
    return TYPE_DAYS.conform(blocks.div(hours, axis=0).assign(hours=hours).reset_index())


def with_power(time_steps: pd.DataFrame, hours: pd.DataFrame, step_of_hour: "pd.Series[int]") -> pd.DataFrame:
    """Give a plan's steps the means of their hours' sun, wind, hydro and prices."""
    means = hours[[*_SUPPLY, *_PRICES]].groupby(step_of_hour.to_numpy()).mean()
    return schemas.PLAN_STEPS.conform(time_steps.join(means, on="step"))


def with_prices(table: pd.DataFrame, prices: Mapping[str, float]) -> pd.DataFrame:
    """Fill in the usual prices wherever a table has none. Such an export never earns more than the import costs."""
    bought, sold = _PRICES
    import_price = table[bought].fillna(prices[bought])
    return table.assign(**{bought: import_price, sold: table[sold].fillna(import_price.clip(upper=prices[sold]))})
