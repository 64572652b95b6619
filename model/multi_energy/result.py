"""A supply as tables."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gisdata.names import EMISSIONS
from gisdata.schemas import multi_energy as schemas
from model.multi_energy.decisions import INVESTMENT, RUNNING, UPKEEP, Assets, Decisions
from model.multi_energy.problem import HUBS, LINES, PLANTS, SOURCES
from model.multi_energy.rounding import NO_FLOW_KW
from model.solving.arrays import Floats, column
from model.solving.proof import Proof

DEMAND, LOSS, SURPLUS = "demand", "loss", "surplus"
_COST_KINDS = (INVESTMENT, UPKEEP, RUNNING)


@dataclass(frozen=True)
class MultiEnergyResult:
    """Tables with the columns in `gisdata.energy_schemas`, without geometry. They list only what is used."""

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
    """Tabulate decisions that are numbers."""
    problem, hours = x.problem, x.problem.hours
    eur = {kind: np.sum(list(parts.values()), axis=0) for kind, parts in x.costs_eur.items()}
    inflow_kw = x.entering_kw.max(axis=0).clip(0)
    edges = problem.edges.iloc[problem.line_edge]
    ends, line = edges[["from_node", "to_node"]].to_numpy(), np.arange(len(edges))
    fed_at = x.entering_kw.max(axis=2).argmax(axis=0)
    lines = _assets(x.lines, eur[LINES], inflow_kw.max(axis=1)).assign(
        from_node=ends[line, fed_at],
        to_node=ends[line, 1 - fed_at],
        length_m=edges["length_m"].to_numpy(),
        supplied_kwh=x.supply_kw @ hours,
        loss_kwh=(x.entering_kw.sum(axis=0) - x.supply_kw) @ hours,
    )
    hubs, plants = (
        _assets(assets, eur[kind], kw.max(axis=1)).assign(throughput_kwh=kw @ hours)
        for kind, assets, kw in ((HUBS, x.hubs, x.hub_kw), (PLANTS, x.plants, x.plant_kw))
    )
    sources = problem.sources.assign(
        peak_kw=x.source_kw.max(axis=1), energy_kwh=x.source_kw @ hours, annual_cost_eur=eur[SOURCES]
    )
    balance = _balance(x, lines)
    emitted = balance[(balance["commodity"].str.upper() == EMISSIONS) & balance["kind"].isin([HUBS, PLANTS, SOURCES])]
    return MultiEnergyResult(
        proof=proof,
        steps=problem.steps[["step", "hours"]].assign(
            **{f"{name}_scale": problem.scale[c] for c, name in enumerate(problem.names) if problem.peak_kw[c].any()}
        ),
        lines=lines[x.lines.in_service > 0.5],
        hubs=hubs[hubs["capacity_kw"] > NO_FLOW_KW],
        plants=plants[plants["capacity_kw"] > NO_FLOW_KW],
        sources=sources,
        flows=_flows(x, ends, inflow_kw),
        operation=_operation(x),
        balance=balance,
        costs=_costs(x),
        emissions=schemas.EMISSIONS.conform(emitted.assign(co2_t=emitted["per_year"] / 1000)),
    )


def _assets(assets: Assets, cost_eur: Floats, peak_kw: Floats) -> pd.DataFrame:
    """Give each the size that it needs, also where more would cost nothing."""
    existing_kw, min_kw = column(assets.table, "existing_kw"), column(assets.table, "min_kw")
    new_kw = np.where(peak_kw > existing_kw + NO_FLOW_KW, np.maximum(peak_kw - existing_kw, min_kw), 0)
    capacity_kw = np.maximum(peak_kw, new_kw)
    return assets.table.assign(capacity_kw=capacity_kw, new_kw=new_kw, annual_cost_eur=cost_eur)


def _names(x: Decisions) -> dict[str, "pd.Series[str]"]:
    problem = x.problem
    return {
        LINES: problem.lines["commodity"],
        HUBS: problem.hubs["process"],
        PLANTS: problem.plants["process"],
        SOURCES: problem.sources["commodity"],
    }


def _flows(x: Decisions, ends: NDArray[Any], inflow_kw: Floats) -> pd.DataFrame:
    """`from_node` is the end at which the line is fed in that step."""
    line, step = np.nonzero(inflow_kw > NO_FLOW_KW)
    end = x.entering_kw.argmax(axis=0)[line, step]
    return x.problem.lines.iloc[line][["commodity", "edge_id"]].assign(
        step=x.problem.steps["step"].to_numpy()[step],
        from_node=ends[line, end],
        to_node=ends[line, 1 - end],
        inflow_kw=inflow_kw[line, step],
        outflow_kw=(-x.entering_kw[1 - end, line, step]).clip(0),
        supply_kw=x.supply_kw[line, step].clip(0),
    )


def _operation(x: Decisions) -> pd.DataFrame:
    problem, names, parts = x.problem, _names(x), []
    for kind, place, kw in (
        (SOURCES, problem.sources["node_id"], x.source_kw),
        (PLANTS, problem.plants["node_id"], x.plant_kw),
        (HUBS, problem.hubs["edge_id"], x.hub_kw),
    ):
        row, step = np.nonzero(kw > NO_FLOW_KW)
        columns = {"name": names[kind].to_numpy()[row], "place": place.astype(str).to_numpy()[row], "kw": kw[row, step]}
        parts.append(pd.DataFrame(columns).assign(kind=kind, step=problem.steps["step"].to_numpy()[step]))
    return schemas.OPERATION.conform(pd.concat(parts))


def _balance(x: Decisions, lines: pd.DataFrame) -> pd.DataFrame:
    """What is made counts as positive and what is used as negative, so each commodity sums to 0."""
    problem, names, hours, parts = x.problem, _names(x), x.problem.hours, []
    surplus = (x.edge_surplus_kw.sum(axis=1) + x.node_surplus_kw().sum(axis=1)) @ hours
    for c, commodity in enumerate(problem.names):
        amounts = x.generated(c)
        emitted = amounts[SOURCES].sum()
        amounts[SOURCES] = amounts[SOURCES] + (problem.source_commodity == c) * (x.source_kw @ hours)
        rows = [pd.DataFrame({"kind": kind, "name": names[kind], "per_year": each}) for kind, each in amounts.items()]
        used = {
            DEMAND: problem.demand_kw[c].sum(axis=0) @ hours,
            LOSS: lines["loss_kwh"][problem.line_commodity == c].sum(),
            SURPLUS: surplus[c] + emitted,
        }
        rows.append(pd.DataFrame({"kind": list(used), "name": commodity, "per_year": -np.array(list(used.values()))}))
        parts.append(pd.concat(rows).assign(commodity=commodity))
    table = pd.concat(parts).groupby(["commodity", "kind", "name"], sort=False)["per_year"].sum().reset_index()
    return schemas.BALANCE.conform(table[table["per_year"].abs() > NO_FLOW_KW])


def _costs(x: Decisions) -> pd.DataFrame:
    names = _names(x)
    rows = pd.concat(pd.DataFrame({"kind": kind, "name": names[kind], **parts}) for kind, parts in x.costs_eur.items())
    table = rows.groupby(["kind", "name"], sort=False)[list(_COST_KINDS)].sum()
    table = table[table.abs().sum(axis=1) > NO_FLOW_KW].assign(total=lambda used: used.sum(axis=1))
    return schemas.COSTS.conform(table.add_suffix("_eur").reset_index())
