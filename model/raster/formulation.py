"""The raster model in Pyomo. It defines what a result is: the search only chooses which units and links it gets."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyomo.environ as pyo

from gisdata.names import GRID_POWER, INSULATION, PV, SOLAR_HEAT
from model.raster import ledger as accounts
from model.raster.grids import grouped, lay_grid
from model.raster.ledger import Limit
from model.raster.pooling import pool_grid, pool_plants
from model.raster.problem import Links, RasterProblem
from model.raster.units import Units, grids_of
from model.solving.arrays import Floats
from model.solving.solver import Program, Relation, gc_paused
from model.supply import constraints as supply
from model.supply.accounts import IMPORT, Ledger, Posting, weighted
from model.supply.power import balance_power, panel_kw_per_m2, panel_rate
from model.supply.technologies import annual_share


@dataclass(frozen=True)
class Goal:
    """What to minimise, as weights on the ledger's accounts, and within which limits."""

    ledger: Ledger
    weights: Floats
    limits: Sequence[Limit]


@dataclass(frozen=True)
class Formulation:
    """The Pyomo model of these units and of each grid's links, ready to solve."""

    problem: RasterProblem
    units: Units
    links: Mapping[str, Links]
    chp_groups: list[list[int]]
    model: pyo.ConcreteModel
    postings: list[Posting]
    program: Program


@gc_paused()
def formulate(
    problem: RasterProblem, goal: Goal, placed: Units, links: Mapping[str, Links] | None, *, pooled_chp: bool = False
) -> Formulation:
    """Compose the model. It is relaxed without `links`, and where each kind of CHP runs as one."""
    model, ledger = pyo.ConcreteModel(), goal.ledger
    model.heat, model.cells, model.power, model.grids = (*(pyo.Block() for _ in range(3)), pyo.Block(grids_of(problem)))
    units = pool_plants(placed) if links is None else placed
    is_chp = ~units.having("power_per_heat", 0)
    chp_groups = list(grouped(units.technology if pooled_chp else np.arange(len(units)), is_chp).values())

    supply.declare_units(model.heat, np.where(units["is_limited"], units["max_kw"], np.inf), len(problem.hours))
    supply.limit_heat_to_capacity(model.heat, units.availability)
    supply.limit_full_load_hours(model.heat, problem.hours, units["full_load_hours"])
    supply.build_above_minimum(model.heat, units["min_kw"], units["max_kw"])
    run_chp_by_block(model.heat, problem, units, chp_groups)
    postings = [
        *_post_units(model.heat, problem, ledger, units),
        *_heat_cells(model.cells, problem, ledger, units, model.heat),
        *_supply_power(model, problem, ledger, units, chp_groups),
    ]
    for name, block in model.grids.items():
        if links is None:
            postings += pool_grid(block, problem, ledger, name, units, model.heat, placed)
        else:
            postings += lay_grid(block, problem, ledger, name, units, model.heat, links[name])
    postings.append(_post_constants(model, problem, ledger))

    excess = {limit.key: limit.excess() for limit in goal.limits}
    supply.keep_regional_limits(model, dict.fromkeys(excess, 0), lambda key: weighted(postings, excess[key]))
    model.objective = pyo.Objective(expr=weighted(postings, goal.weights))
    return Formulation(problem, units, links or {}, chp_groups, model, postings, Program(model))


def run_chp_by_block(block: pyo.Block, problem: RasterProblem, units: Units, groups: list[list[int]]) -> None:
    """Run each group of CHP units by the blocks of the type days: RESRO (10) and (4).

    block_kw[g, b] <= sum(availability[u, period of b] * capacity_kw[u] for the units of g)
    sum(hours[b] * block_kw[g, b] for the blocks of t) = hours[t] * sum(heat_kw[units of g, t])

    A block's hours are its length times its entry in the type-day matrix.
    """
    period, blocks_of = problem.block_period.tolist(), grouped(problem.block_period)
    weights = (problem.blocks["hours"].to_numpy() / problem.hours[period]).tolist()
    block.block_kw = pyo.Var(range(len(groups)), range(len(period)), domain=pyo.NonNegativeReals)
    block.ready_kw = pyo.Var(range(len(groups)), block.steps, domain=pyo.NonNegativeReals)

    @block.Constraint(range(len(groups)), block.steps)
    def chp_is_ready(b: pyo.Block, g: int, t: int) -> Relation:
        return b.ready_kw[g, t] - sum(units.availability[u, t] * b.capacity_kw[u] for u in groups[g]) == 0

    @block.Constraint(range(len(groups)), range(len(period)))
    def chp_needs_capacity(b: pyo.Block, g: int, k: int) -> Relation:
        return b.block_kw[g, k] - b.ready_kw[g, period[k]] <= 0

    @block.Constraint(range(len(groups)), block.steps)
    def chp_heat_adds_up(b: pyo.Block, g: int, t: int) -> Relation:
        return sum(weights[k] * b.block_kw[g, k] for k in blocks_of[t]) - sum(b.heat_kw[u, t] for u in groups[g]) == 0


def collect_solar_heat(block: pyo.Block, kw_per_m2: Floats) -> None:
    """Take no more solar heat than falls on the collectors: RESRO (11).

    solar_kw[c, t] <= efficiency * irradiance[t] * availability[c, t] * collector_m2[c]
    """

    @block.Constraint(list(block.solar_kw))
    def solar_heat_needs_sun(b: pyo.Block, c: int, t: int) -> Relation:
        return b.solar_kw[c, t] - float(kw_per_m2[c, t]) * b.collector_m2[c] <= 0


def _post_units(block: pyo.Block, problem: RasterProblem, ledger: Ledger, units: Units) -> list[Posting]:
    """Post each unit's own costs. All else follows from each technology's sum, which keeps the limits' rows short."""
    kinds, units_of = list(units.kinds.items()), grouped(units.technology)
    block.total_kw = pyo.Var(range(len(kinds)), block.steps)
    block.total_is_summed = pyo.Constraint(
        list(block.total_kw), rule=lambda b, k, t: b.total_kw[k, t] - sum(b.heat_kw[u, t] for u in units_of[k]) == 0
    )
    _sum_fuel(block, units, units_of)
    account = np.array([ledger.only(kind.account) for _, kind in kinds])[units.technology]
    heat_rates, fuel_rates = zip(*(accounts.running_rates(problem, ledger, *each) for each in kinds), strict=True)
    postings = [
        (block.capacity_kw, account * units["eur_per_kw"][:, None]),
        (block.total_kw, np.vstack(heat_rates)),
        (block.fuel_kw, np.vstack(fuel_rates)),
    ]
    if units["eur_per_kwh"].any():
        postings.append((block.heat_kw, np.kron(account * units["eur_per_kwh"][:, None], problem.hours[:, None])))
    return postings


def _sum_fuel(block: pyo.Block, units: Units, units_of: Mapping[int, list[int]]) -> None:
    """fuel_kw[k, t] = sum(fuel_per_heat[u, t] * heat_kw[u, t] for the units of k)"""
    block.fuel_kw = pyo.Var(range(len(units.kinds)), block.steps)

    @block.Constraint(list(block.fuel_kw))
    def fuel_is_summed(b: pyo.Block, k: int, t: int) -> Relation:
        per_heat = units.fuel_per_heat[units_of[k], t].tolist()
        if per_heat and math.isclose(min(per_heat), max(per_heat)):
            return b.fuel_kw[k, t] - per_heat[0] * b.total_kw[k, t] == 0
        return b.fuel_kw[k, t] - sum(each * b.heat_kw[u, t] for u, each in zip(units_of[k], per_heat, strict=True)) == 0


def _heat_cells(
    block: pyo.Block, problem: RasterProblem, ledger: Ledger, units: Units, heat: pyo.Block
) -> list[Posting]:
    """Meet each cell's demand, less what insulation saves: (3) of the 2009 model."""
    options, has_roof, hours = problem.supply, problem.column("roof_m2") > 0, problem.hours
    units_of = dict(grouped(units.cell, units.having("feeds", None)))
    sunny = np.flatnonzero(has_roof & (problem.demand_kwh > 0) & (options.solar_heat.enabled is not False)).tolist()
    saved_kw, floor_m2 = problem.saving_kw, problem.column("floor_area_m2")
    renovable = np.flatnonzero((floor_m2 * saved_kw.sum(axis=1) > 0) & (options.insulation.enabled is not False))
    block.steps = pyo.RangeSet(0, len(hours) - 1)
    block.insulated = pyo.Var(renovable.tolist(), bounds=(0, 1))
    block.collector_m2 = pyo.Var(sunny, domain=pyo.NonNegativeReals)
    block.solar_kw = pyo.Var(sunny, block.steps, domain=pyo.NonNegativeReals)
    block.pv_m2 = pyo.Var(np.flatnonzero(has_roof & (options.pv.enabled is not False)).tolist(), bounds=(0, None))
    peak_kw, load_kw = problem.column("peak_kw"), problem.load_kw
    saved_peak_kw = peak_kw * (saved_kw @ hours) / np.maximum(problem.demand_kwh, 1e-9)

    def entry(variable: pyo.Var, *index: int) -> Relation:
        return variable[index] if index[0] in variable or index in variable else 0

    supply.cover_design_load(
        block, heat, units_of, lambda c: float(peak_kw[c]) - float(saved_peak_kw[c]) * entry(block.insulated, c)
    )
    supply.make_heat_in_each_step(
        block,
        heat,
        units_of,
        lambda c, t: (
            float(load_kw[c, t]) - float(saved_kw[c, t]) * entry(block.insulated, c) - entry(block.solar_kw, c, t)
        ),
    )
    block_kwh = problem.blocks["hours"].to_numpy() * panel_kw_per_m2(options.solar_heat, problem.blocks)
    kw_per_m2 = np.bincount(problem.block_period, block_kwh, len(hours)) / hours
    collect_solar_heat(block, kw_per_m2 * problem.availability_of(SOLAR_HEAT))
    roof_m2 = problem.column("roof_m2").tolist()
    roofs = {c: roof_m2[c] for c in sorted({*block.collector_m2, *block.pv_m2})}
    supply.keep_local_limits(
        block, "roof_suffices", roofs, lambda c: entry(block.collector_m2, c) + entry(block.pv_m2, c)
    )
    _limit_ground_heat(block, problem, units, heat)

    insulation_eur = annual_share(options.insulation, options.finance) * options.insulation.cost_eur_per_m2 * floor_m2
    insulating = {"insulation": insulation_eur, accounts.output(INSULATION): saved_kw @ hours}
    solar = ledger.post(dict.fromkeys((accounts.output(SOLAR_HEAT), accounts.RENEWABLE), hours))
    return [
        (block.insulated, ledger.post(insulating)[renovable]),
        (block.collector_m2, np.tile(panel_rate(ledger, options, options.solar_heat), (len(sunny), 1))),
        (block.pv_m2, np.tile(panel_rate(ledger, options, options.pv), (len(block.pv_m2), 1))),
        (block.solar_kw, np.tile(solar, (len(sunny), 1))),
    ]


def _limit_ground_heat(block: pyo.Block, problem: RasterProblem, units: Units, heat: pyo.Block) -> None:
    weights = units.ground_per_heat * problem.hours / problem.hours.sum()
    limit_kw = problem.column("ground_heat_kwh") / problem.hours.sum()
    users = grouped(units.cell, weights.any(axis=1) & np.isfinite(limit_kw)[units.cell])
    supply.keep_local_limits(
        block,
        "ground_suffices",
        {c: limit_kw[c] for c in users},
        lambda c: sum(w * heat.heat_kw[u, t] for u in users[c] for t, w in enumerate(weights[u].tolist())),
    )


def _supply_power(
    model: pyo.ConcreteModel, problem: RasterProblem, ledger: Ledger, units: Units, chp_groups: list[list[int]]
) -> list[Posting]:
    """Heat pumps take their power evenly through a period: RESRO (6), with the heat divided by the COP."""
    heat, power, period = model.heat, model.power, problem.block_period.tolist()
    kinds, available = list(units.kinds.values()), problem.availability_of(PV)
    on_power = [k for k, kind in enumerate(kinds) if kind.carrier == GRID_POWER]
    made = [kinds[units.technology[group[0]]].power_per_heat for group in chp_groups]
    power.ready_m2 = pyo.Var(heat.steps)
    power.pv_is_summed = pyo.Constraint(
        heat.steps,
        rule=lambda b, t: b.ready_m2[t] - sum(float(available[c, t]) * m2 for c, m2 in model.cells.pv_m2.items()) == 0,
    )

    def heating_kw(b: int) -> Relation:
        used_kw = sum(heat.fuel_kw[k, period[b]] for k in on_power)
        return used_kw - sum(per_heat * heat.block_kw[g, b] for g, per_heat in enumerate(made))

    (imported, import_rates), exported = balance_power(
        power, ledger, problem.supply, problem.blocks, pv_m2=lambda b: power.ready_m2[period[b]], heating_kw=heating_kw
    )
    import_rates += ledger.post({accounts.NOT_RENEWABLE: import_rates @ ledger.only(IMPORT)})
    of_pv = ledger.post(dict.fromkeys((accounts.output(PV), accounts.RENEWABLE), problem.blocks["hours"]))
    return [(imported, import_rates), exported, (power.pv_kw, of_pv)]


def _post_constants(model: pyo.ConcreteModel, problem: RasterProblem, ledger: Ledger) -> Posting:
    blocks = problem.blocks
    model.one = pyo.Var()
    model.one_is_one = pyo.Constraint(expr=model.one == 1)
    amounts = {
        accounts.ONE: 1,
        accounts.HEAT_DEMAND: problem.demand_kwh.sum(),
        accounts.POWER_DEMAND: blocks["hours"] @ blocks["power_kw"],
        accounts.RENEWABLE: blocks["hours"] @ (blocks["wind_kw"] + blocks["hydro_kw"]),
    }
    return model.one, ledger.post(amounts)[None]
