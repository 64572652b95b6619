"""Find how far batteries lower each district's peak, and hand that to the networks: thesis section 4.4.5."""

from dataclasses import replace

import numpy as np
import pandas as pd

from gisdata.schemas import dispatch as kinds
from gisdata.schemas.dispatch import Operation
from model.dispatch.settings import StorageOption
from model.loop.carry_over import Carried
from model.loop.districts import Districts
from model.multi_energy.problem import MultiEnergyProblem
from model.solving.arrays import Floats, column

_HALVINGS = 50
_LEAST_KWH = 1


def firm_peak_kw(load_kw: Floats, size_kwh: Floats, power_kw: Floats, battery: StorageOption) -> Floats:
    """Return, for each row of hourly load, the lowest draw from the grid to which a battery can hold it, year on year.

    The battery gives what lies above that level, and refills as soon as there is room below it.
    """
    one_way, lost_kwh = np.sqrt(battery.efficiency), battery.loss_share_per_hour * size_kwh[:, None]
    enough = load_kw.max(axis=1)
    short = np.maximum(enough - power_kw, 0)
    for _ in range(_HALVINGS):
        level = (enough + short) / 2
        above_kw = np.maximum(load_kw - level[:, None], -power_kw[:, None])
        spent_kwh = np.tile(np.where(above_kw > 0, above_kw / one_way, above_kw * one_way) + lost_kwh, 2).cumsum(axis=1)
        lacking_kwh = spent_kwh - np.minimum.accumulate(spent_kwh, axis=1)
        holds = (lacking_kwh.max(axis=1) <= size_kwh) & (spent_kwh[:, -1] <= 0)
        enough, short = np.where(holds, level, enough), np.where(holds, short, level)
    return np.asarray(enough)


def peak_reductions(carried: Carried, operation: Operation, battery: StorageOption, *, firm: bool) -> pd.DataFrame:
    """Return each district's `battery_kwh`, its steps' `peak_kw` of power demand, and the `reduction_share` of that.

    The thesis takes the mean share of the load that comes from the battery, which it calls optimistic.
    """
    districts, power = carried.districts, carried.year.power
    row, series = districts.problem.names.get_loc(power), operation.series.T.reset_index()
    series = series[series["commodity"] == power]

    def by_district(chosen: "pd.Series[bool]") -> Floats:
        sums = series[chosen].groupby("site")[list(operation.series.index)].sum()
        return sums.reindex(districts.names, fill_value=0).to_numpy(dtype=float)

    is_heater = (series["kind"] == kinds.USED) & series["name"].isin(carried.supply.hubs["process"])
    load_kw, peak_kw = (
        carried.demand_kw[row] - by_district(is_heater),
        districts.total(districts.problem.demand_kw[row].max(axis=1)),
    )
    built = operation.storage.set_index("site").reindex(districts.names)[["capacity_kwh", "capacity_kw"]].fillna(0)
    size_kwh = column(built, "capacity_kwh") * (column(built, "capacity_kwh") >= _LEAST_KWH)
    if firm:
        power_kw = column(built, "capacity_kw") if battery.cost_eur_per_kw else np.full(len(built), np.inf)
        less_kw = load_kw.max(axis=1) - firm_peak_kw(load_kw, size_kwh, power_kw, battery)
        # What the hours rise above the steps' peak is shaved first, and no peak falls below the mean.
        less_kw -= np.maximum(carried.demand_kw[row].max(axis=1) - peak_kw, 0)
        scale, hours = districts.problem.scale[row], districts.problem.hours
        share = np.minimum(
            less_kw / np.where(peak_kw > 0, peak_kw, 1), 1 - scale @ hours / (scale.max() * (scale > 0) @ hours)
        )
    else:
        given_kw = by_district(series["kind"] == kinds.DISCHARGED)
        share = (np.minimum(given_kw, load_kw) / np.where(load_kw > 0, load_kw, 1)).mean(axis=1)
    share = np.where(size_kwh > 0, share.clip(0, 1), 0)
    return pd.DataFrame(
        {"district": districts.names, "battery_kwh": size_kwh, "peak_kw": peak_kw, "reduction_share": share}
    )


def with_lower_peaks(districts: Districts, commodity: str, share: Floats, *, keep_energy: bool) -> MultiEnergyProblem:
    """Lower each edge's peak by its district's share. To keep the energy, the other steps rise, up to the new peak."""
    problem, row = districts.problem, districts.problem.names.get_loc(commodity)
    peak_kw, scale = problem.peak_kw.copy(), problem.scale.copy()
    peak_kw[row] *= 1 - share[districts.of_edge]
    if keep_energy:
        own, top = scale[row], scale[row].max()
        factors = np.unique(top / own[own > 0])
        hours = np.minimum(np.outer(factors, own), top) @ problem.hours
        wanted = own @ problem.hours * problem.peak_kw[row].sum() / peak_kw[row].sum()
        scale[row] = np.minimum(np.interp(wanted, hours, factors) * own, top)
    return replace(problem, peak_kw=peak_kw, scale=scale)
