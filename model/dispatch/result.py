"""A system's sizes and operation as tables."""

import numpy as np
import pandas as pd

from gisdata.schemas import dispatch as schemas
from model.dispatch.decisions import UNMET, Decisions
from model.dispatch.problem import LINK_KW, PROCESS_KW, STORAGE_KW, STORAGE_KWH
from model.solving.arrays import Floats

# Smaller shares of the peak demand are the solver's rounding.
_ROUNDING = 1e-8
_NAMED_BY = {"processes": "process", "links": "link", "storage": "storage", "commodities": "commodity"}


def read_result(x: Decisions) -> schemas.Operation:
    """Tabulate a solution. Typical periods are laid out over the horizon."""
    system = x.problem.system
    least_kw = _ROUNDING * float(np.abs(system.demand_kw).max(initial=1))
    charge_kw = x.charge_kw + np.maximum(-x.ideal_release_kw, 0)
    discharge_kw = x.discharge_kw + np.maximum(x.ideal_release_kw, 0)
    processes = _sized(x, system.processes, PROCESS_KW, x.throughput_kw)
    processes["throughput_kwh"] = x.per_year(x.throughput_kw)
    links = _sized(x, system.links, LINK_KW, x.sent_kw).assign(sent_kwh=x.per_year(x.sent_kw))
    storage = _sized(x, system.storage, STORAGE_KW, np.maximum(charge_kw, discharge_kw))
    storage["capacity_kwh"] = x.capacity[STORAGE_KWH]
    storage["new_kwh"] = x.capacity[STORAGE_KWH] - x.problem.capacities[STORAGE_KWH].existing
    storage["discharged_kwh"] = x.per_year(discharge_kw)
    storage["cycles"] = storage["discharged_kwh"] / storage["capacity_kwh"]
    series = _series(x, charge_kw, discharge_kw, least_kw)
    flows = series.loc[:, series.columns.get_level_values("kind") != schemas.LEVEL]
    tables = {
        "processes": processes[processes["capacity_kw"] > least_kw],
        "links": links[links["capacity_kw"] > least_kw],
        "storage": storage[storage["capacity_kwh"] > least_kw],
        "balance": (flows.sum() * x.problem.weight * x.problem.rules.step_hours).rename("per_year").reset_index(),
        "costs": _costs(x),
        "unmet": _unmet(x, 100 * least_kw),
    }
    conformed = {name: schemas.RESULT_TABLES[name].conform(table) for name, table in tables.items()}
    return schemas.Operation(**conformed, series=series)


def _sized(x: Decisions, table: pd.DataFrame, kind: str, kw: Floats) -> pd.DataFrame:
    peak_kw = kw.max(axis=1)
    capacity_kw = np.maximum(x.capacity[kind], peak_kw)
    new_kw = capacity_kw - x.problem.capacities[kind].existing
    return table.assign(capacity_kw=capacity_kw, new_kw=new_kw, peak_kw=peak_kw)


def _series(x: Decisions, charge_kw: Floats, discharge_kw: Floats, least_kw: float) -> pd.DataFrame:
    """Return the flows and levels that ever exceed `least_kw`, in the order of their commodities."""
    problem = x.problem
    system = problem.system
    flow_kind = np.where(problem.is_output, schemas.MADE, schemas.USED)
    is_weather = problem.is_kind(schemas.INTERMITTENT)[problem.flow_commodity, None]
    trade_kind = np.where(problem.is_kind(schemas.SELL), schemas.SOLD, schemas.EMITTED)
    trade_kind = np.where(problem.trade_sign > 0, schemas.BOUGHT, trade_kind)
    bought_kw = problem.trade_sign[:, None] * x.traded_kw
    surplus_kw = x.net_kw + bought_kw + x.shifted_kw + x.slack[UNMET] - (system.demand_kw + problem.loss_kw)

    def named(table: pd.DataFrame, kind: object, name: str = "commodity", site: str = "site") -> pd.DataFrame:
        return pd.DataFrame({"site": table[site], "commodity": table["commodity"], "kind": kind, "name": table[name]})

    parts = [
        (named(system.commodities, schemas.DEMAND), -system.demand_kw),
        (named(system.flows, flow_kind, "process"), np.where(is_weather, 0, x.flow_kw)),
        (named(system.commodities, trade_kind), bought_kw),
        (named(system.links, schemas.IMPORTED, "from_site", "to_site"), x.received_kw),
        (named(system.links, schemas.EXPORTED, "to_site", "from_site"), -x.sent_kw),
        (named(system.storage, schemas.DISCHARGED, "storage"), discharge_kw),
        (named(system.storage, schemas.CHARGED, "storage"), -charge_kw),
        (named(system.shifting, schemas.SHIFTED), x.down_kw - x.up_kw),
        (named(system.commodities, schemas.LOSS), -problem.loss_kw),
        (named(system.commodities, schemas.UNMET), x.slack[UNMET]),
        (named(system.commodities, schemas.SURPLUS), -np.maximum(surplus_kw, 0) * problem.has_balance[:, None]),
    ]
    names = pd.concat([*(names for names, _ in parts), named(system.storage, schemas.LEVEL, "storage")]).astype(str)
    content_kwh = x.content_kwh(np.arange(len(problem.calendar.steps)))
    values = np.vstack([*(kw[:, problem.calendar.step_of] for _, kw in parts), content_kwh])
    table = pd.DataFrame(values, pd.MultiIndex.from_frame(names), pd.Index(problem.calendar.steps, name="step"))
    is_used = (np.abs(values) > least_kw).any(axis=1)
    table = table[is_used].groupby(list(schemas.SERIES_NAMES), sort=False).sum()
    commodity = problem.commodity_of(table.index.to_frame())
    return pd.DataFrame(table.iloc[np.argsort(commodity, kind="stable")]).T + 0.0  # which turns -0 into 0


def _unmet(x: Decisions, least_kw: float) -> pd.DataFrame:
    calendar = x.problem.calendar
    row, step = np.nonzero((x.slack[UNMET] > least_kw)[:, calendar.step_of])
    modelled = (row, calendar.step_of[step])
    return x.problem.system.commodities.iloc[row].assign(
        step=calendar.steps[step], demand_kw=x.problem.system.demand_kw[modelled], unmet_kw=x.slack[UNMET][modelled]
    )


def _costs(x: Decisions) -> pd.DataFrame:
    rows = []
    for kind, eur in x.costs_eur.items():
        if kind in _NAMED_BY:
            table = getattr(x.problem.system, kind)
            names = {"site": table.iloc[:, 0], "name": table[_NAMED_BY[kind]]}
        else:
            names = {"site": "", "name": list(x.problem.rules.limits)}
        rows.append(pd.DataFrame(names | eur).assign(kind=kind))
    table = pd.concat(rows).groupby(["site", "kind", "name"], sort=False)[list(schemas.COST_KINDS)].sum()
    table = table[table.abs().sum(axis=1) > 1e-9]
    return table.assign(total=table.sum(axis=1)).add_suffix("_eur").reset_index()
