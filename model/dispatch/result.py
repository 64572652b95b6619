"""A system's sizes and operation as tables."""

import numpy as np
import pandas as pd

from gisdata.schemas import dispatch as schemas
from gisdata.schemas.dispatch import COST_KINDS, RESULT_TABLES, SERIES_NAMES, Operation
from model.dispatch.decisions import UNMET, Decisions
from model.dispatch.problem import LINK_KW, PROCESS_KW, STORAGE_KW, STORAGE_KWH
from model.solving.arrays import Floats, column

# Smaller shares of the peak demand are the solver's rounding.
_ROUNDING = 1e-8
_NAMED_BY = {"processes": "process", "links": "link", "storage": "storage", "commodities": "commodity"}


def least_kw(x: Decisions) -> float:
    """Return the smallest flow that counts."""
    return _ROUNDING * float(np.abs(x.problem.system.demand_kw).max(initial=1))


def read_result(x: Decisions) -> Operation:
    """Tabulate decisions that are numbers. Typical periods are laid out over the horizon."""
    problem, system = x.problem, x.problem.system
    charge_kw, discharge_kw = _storage_flows(x)
    content_kwh = x.content_kwh(np.arange(len(problem.calendar.steps)))
    storage = _sized(x, system.storage, STORAGE_KW, np.maximum(charge_kw, discharge_kw)).assign(
        capacity_kwh=x.capacity[STORAGE_KWH],
        new_kwh=x.capacity[STORAGE_KWH] - problem.capacities[STORAGE_KWH].existing,
        discharged_kwh=x.per_year(discharge_kw),
    )
    series = _series(x, content_kwh)
    flows = series.loc[:, series.columns.get_level_values("kind") != schemas.LEVEL]
    tables = {
        "processes": _sized(x, system.processes, PROCESS_KW, x.throughput_kw).assign(
            throughput_kwh=x.per_year(x.throughput_kw)
        ),
        "links": _sized(x, system.links, LINK_KW, x.sent_kw).assign(sent_kwh=x.per_year(x.sent_kw)),
        "storage": storage.assign(cycles=storage["discharged_kwh"] / storage["capacity_kwh"]),
    }
    tables = {
        name: table[table["capacity_kwh" if name == "storage" else "capacity_kw"] > least_kw(x)]
        for name, table in tables.items()
    }
    tables["balance"] = (flows.sum() * problem.weight * problem.rules.step_hours).rename("per_year").reset_index()
    tables |= {"costs": _costs(x), "unmet": _unmet(x)}
    return Operation(**{name: RESULT_TABLES[name].conform(table) for name, table in tables.items()}, series=series)


def _storage_flows(x: Decisions) -> tuple[Floats, Floats]:
    plain_kw = x.released_kw * x.problem.is_plain_storage[:, None]
    return x.storage.charge_kw + np.maximum(-plain_kw, 0), x.storage.discharge_kw + np.maximum(plain_kw, 0)


def _sized(x: Decisions, table: pd.DataFrame, kind: str, kw: Floats) -> pd.DataFrame:
    peak_kw = kw.max(axis=1)
    capacity_kw = np.maximum(x.capacity[kind], peak_kw)
    return table.assign(
        capacity_kw=capacity_kw, new_kw=capacity_kw - x.problem.capacities[kind].existing, peak_kw=peak_kw
    )


def _series(x: Decisions, content_kwh: Floats) -> pd.DataFrame:
    problem, system, step_of = x.problem, x.problem.system, x.problem.calendar.step_of
    commodities, flows, links, storage = system.commodities, system.flows, system.links, system.storage
    charge_kw, discharge_kw = _storage_flows(x)
    traded = np.select(
        [problem.trade_sign > 0, problem.is_kind(schemas.SELL)], [schemas.BOUGHT, schemas.SOLD], schemas.EMITTED
    )
    fed = ~problem.is_kind(schemas.INTERMITTENT)[problem.flow_commodity]

    def named(table: pd.DataFrame, kind: object, name: str = "commodity", site: str = "site") -> pd.DataFrame:
        return pd.DataFrame({"site": table[site], "commodity": table["commodity"], "kind": kind, "name": table[name]})

    parts = [
        (named(commodities, schemas.DEMAND), -system.demand_kw),
        (named(flows, np.where(problem.is_output, schemas.MADE, schemas.USED), "process"), x.flow_kw * fed[:, None]),
        (named(commodities, traded), problem.trade_sign[:, None] * x.traded_kw),
        (named(links, schemas.IMPORTED, "from_site", "to_site"), x.received_kw),
        (named(links, schemas.EXPORTED, "to_site", "from_site"), -x.sent_kw),
        (named(storage, schemas.DISCHARGED, "storage"), discharge_kw),
        (named(storage, schemas.CHARGED, "storage"), -charge_kw),
        (named(system.shifting, schemas.SHIFTED), x.shifts.down_kw - x.shifts.up_kw),
        (named(commodities, schemas.LOSS), -np.outer(column(commodities, "loss_kw"), np.ones(len(system.steps)))),
        (named(commodities, schemas.UNMET), x.relief[UNMET]),
        (named(commodities, schemas.SURPLUS), -np.maximum(x.left_over_kw, 0) * problem.has_balance[:, None]),
    ]
    names = pd.concat([*(names for names, _ in parts), named(storage, schemas.LEVEL, "storage")]).astype(str)
    values = np.vstack([*(kw[:, step_of] for _, kw in parts), content_kwh])
    is_used = (np.abs(values) > least_kw(x)).any(axis=1)
    table = pd.DataFrame(
        values[is_used], pd.MultiIndex.from_frame(names[is_used]), pd.Index(problem.calendar.steps, name="step")
    )
    table = table.groupby(list(SERIES_NAMES), sort=False).sum()
    place = pd.MultiIndex.from_frame(commodities[["site", "commodity"]]).get_indexer(
        pd.MultiIndex.from_frame(table.index.to_frame()[["site", "commodity"]])
    )
    return table.iloc[np.argsort(place, kind="stable")].T + 0.0


def _unmet(x: Decisions) -> pd.DataFrame:
    calendar, system = x.problem.calendar, x.problem.system
    row, step = np.nonzero((x.relief[UNMET] > 100 * least_kw(x))[:, calendar.step_of])
    modelled = (row, calendar.step_of[step])
    return system.commodities.iloc[row].assign(
        step=calendar.steps[step], demand_kw=system.demand_kw[modelled], unmet_kw=x.relief[UNMET][modelled]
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
    table = pd.concat(rows).groupby(["site", "kind", "name"], sort=False)[list(COST_KINDS)].sum()
    return table.assign(total=table.sum(axis=1))[table.abs().sum(axis=1) > 1e-9].add_suffix("_eur").reset_index()
