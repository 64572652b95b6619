"""The result of the multi-energy model, as tables."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisdata.names import EMISSIONS
from gisdata.schemas import multi_energy as schemas
from model.multi_energy.decisions import INVESTMENT, RUNNING, UPKEEP, Assets, Decisions
from model.multi_energy.problem import HUBS, LINES, PLANTS, SOURCES, MultiEnergyProblem
from model.multi_energy.rounding import NO_FLOW_KW
from model.solving.arrays import KG_PER_T, Floats, Indices, column
from model.solving.proof import Proof

DEMAND, LOSS, SURPLUS = "demand", "loss", "surplus"


@dataclass(frozen=True)
class MultiEnergyResult:
    """Tables with the columns in `gisdata.schemas.multi_energy`, without geometry. They list only what is used."""

    proof: Proof
    steps: pd.DataFrame
    lines: pd.DataFrame
    hubs: pd.DataFrame
    plants: pd.DataFrame
    sources: pd.DataFrame
    flows: pd.DataFrame
    operation: pd.DataFrame
    balance: pd.DataFrame
    costs: pd.DataFrame
    emissions: pd.DataFrame


def read_result(x: Decisions, proof: Proof) -> MultiEnergyResult:
    """Return the tables of a solution, whose numbers `x` holds."""
    problem = x.problem
    eur = {kind: np.sum(list(parts.values()), axis=0) for kind, parts in x.costs_eur.items()}
    inflow_kw = x.entering_kw.max(axis=0).clip(0)
    lines = _sized(x.lines, eur[LINES], inflow_kw).assign(
        **_direction(problem, np.arange(len(problem.lines)), x.entering_kw.max(axis=2).argmax(axis=0)),
        length_m=problem.edges["length_m"].to_numpy()[problem.line_edge],
        supplied_kwh=x.supply_kw @ problem.hours,
        loss_kwh=(x.entering_kw.sum(axis=0) - x.supply_kw) @ problem.hours,
    )
    hubs = _sized(x.hubs, eur[HUBS], x.hub_kw).assign(throughput_kwh=x.hub_kw @ problem.hours)
    plants = _sized(x.plants, eur[PLANTS], x.plant_kw).assign(throughput_kwh=x.plant_kw @ problem.hours)
    scales = {f"{name}_scale": problem.scale[c] for c, name in enumerate(problem.names) if problem.peak_kw[c].any()}
    balance = _balance(x, lines)
    emitted = balance[(balance["commodity"].str.upper() == EMISSIONS) & balance["kind"].isin([HUBS, PLANTS, SOURCES])]
    return MultiEnergyResult(
        proof=proof,
        steps=problem.steps[["step", "hours"]].assign(**scales),
        lines=lines[x.lines.in_service > 0.5],
        hubs=hubs[hubs["capacity_kw"] > NO_FLOW_KW],
        plants=plants[plants["capacity_kw"] > NO_FLOW_KW],
        sources=problem.sources.assign(
            peak_kw=x.source_kw.max(axis=1), energy_kwh=x.source_kw @ problem.hours, annual_cost_eur=eur[SOURCES]
        ),
        flows=_flows(x, inflow_kw),
        operation=_operation(x),
        balance=balance,
        costs=_costs(x),
        emissions=schemas.EMISSIONS.conform(emitted.assign(co2_t=emitted["per_year"] / KG_PER_T)),
    )


def _sized(assets: Assets, cost_eur: Floats, kw: Floats) -> pd.DataFrame:
    """Give each asset the size that its flow `kw` needs, also where more would cost nothing."""
    existing_kw = column(assets.table, "existing_kw")
    min_kw = column(assets.table, "min_kw")
    peak_kw = kw.max(axis=1)
    new_kw = np.where(peak_kw > existing_kw + NO_FLOW_KW, np.maximum(peak_kw - existing_kw, min_kw), 0)
    return assets.table.assign(capacity_kw=np.maximum(peak_kw, new_kw), new_kw=new_kw, annual_cost_eur=cost_eur)


def _direction(problem: MultiEnergyProblem, line: Indices, fed_at: Indices) -> dict[str, Indices]:
    """Return the ids of the nodes at which these lines are fed, and of those at their other ends."""
    ends = problem.edges[["from_node", "to_node"]].to_numpy()[problem.line_edge]
    return {"from_node": ends[line, fed_at], "to_node": ends[line, 1 - fed_at]}


def _names(x: Decisions, kind: str) -> "pd.Series[str]":
    """Return the process of each hub or plant, or the commodity of each line or source."""
    table: pd.DataFrame = getattr(x.problem, kind)
    return table["process" if kind in (HUBS, PLANTS) else "commodity"]


def _flows(x: Decisions, inflow_kw: Floats) -> pd.DataFrame:
    """Return each line's flow in each step. `from_node` is the end at which it is then fed."""
    line, step = np.nonzero(inflow_kw > NO_FLOW_KW)
    end = x.entering_kw.argmax(axis=0)[line, step]
    return x.problem.lines.iloc[line][["commodity", "edge_id"]].assign(
        step=x.problem.steps["step"].to_numpy()[step],
        **_direction(x.problem, line, end),
        inflow_kw=inflow_kw[line, step],
        outflow_kw=(-x.entering_kw[1 - end, line, step]).clip(0),
        supply_kw=x.supply_kw[line, step].clip(0),
    )


def _operation(x: Decisions) -> pd.DataFrame:
    parts = []
    for kind, kw in {SOURCES: x.source_kw, PLANTS: x.plant_kw, HUBS: x.hub_kw}.items():
        place = getattr(x.problem, kind)["edge_id" if kind == HUBS else "node_id"].astype(str)
        row, step = np.nonzero(kw > NO_FLOW_KW)
        columns = {"name": _names(x, kind).to_numpy()[row], "place": place.to_numpy()[row], "kw": kw[row, step]}
        parts.append(pd.DataFrame(columns).assign(kind=kind, step=x.problem.steps["step"].to_numpy()[step]))
    return schemas.OPERATION.conform(pd.concat(parts))


def _balance(x: Decisions, lines: pd.DataFrame) -> pd.DataFrame:
    """Return the year's balance. What is made is positive and what is used negative, so each commodity sums to 0."""
    problem = x.problem
    edge_surplus_kw = x.supplied_kw + x.hub_net_kw - problem.demand_kw
    node_surplus_kw = x.sourced_kw + x.plant_net_kw - x.sent_kw
    surplus = (edge_surplus_kw.sum(axis=1) + node_surplus_kw.sum(axis=1)) @ problem.hours
    parts = []
    for c, commodity in enumerate(problem.names):
        made = x.generated(c)
        used = {
            DEMAND: problem.demand_kw[c].sum(axis=0) @ problem.hours,
            LOSS: lines["loss_kwh"][problem.line_commodity == c].sum(),
            SURPLUS: surplus[c] + made[SOURCES].sum(),
        }
        made[SOURCES] = made[SOURCES] + (problem.source_commodity == c) * (x.source_kw @ problem.hours)
        rows = [pd.DataFrame({"kind": kind, "name": _names(x, kind), "per_year": made[kind]}) for kind in made]
        rows.append(pd.DataFrame({"kind": list(used), "name": commodity, "per_year": -np.array(list(used.values()))}))
        parts.append(pd.concat(rows).assign(commodity=commodity))
    table = pd.concat(parts).groupby(["commodity", "kind", "name"], sort=False)["per_year"].sum().reset_index()
    return schemas.BALANCE.conform(table[table["per_year"].abs() > NO_FLOW_KW])


def _costs(x: Decisions) -> pd.DataFrame:
    rows = pd.concat(pd.DataFrame({"kind": kind, "name": _names(x, kind), **eur}) for kind, eur in x.costs_eur.items())
    table = rows.groupby(["kind", "name"], sort=False)[[INVESTMENT, UPKEEP, RUNNING]].sum()
    table = table[table.abs().sum(axis=1) > NO_FLOW_KW].assign(total=lambda used: used.sum(axis=1))
    return schemas.COSTS.conform(table.add_suffix("_eur").reset_index())
