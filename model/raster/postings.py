"""What each variable of the raster model adds to the costs, emissions and other accounts."""

import numpy as np
import pyomo.environ as pyo

from gisdata.names import INSULATION, PV, SOLAR_HEAT
from model.raster.ledger import HEAT_DEMAND, NOT_RENEWABLE, ONE, POWER_DEMAND, RENEWABLE, output, running_rates
from model.raster.problem import RasterProblem
from model.raster.units import Units, grid_eur_per_kw
from model.supply.accounts import IMPORT, Ledger, Posting
from model.supply.power import panel_rate
from model.supply.technologies import annual_share


def post_units(heat: pyo.Block, problem: RasterProblem, ledger: Ledger, units: Units) -> list[Posting]:
    """Post each unit's own costs, and the running costs and emissions of each technology's sum.

    sum(eur_per_kw[u] * capacity_kw[u]) + sum(hours[t] * eur_per_kwh[u] * heat_kw[u, t])
    + sum(heat_rate[k, t] * total_kw[k, t] + fuel_rate[k, t] * fuel_kw[k, t])
    """
    account = np.array([ledger.only(kind.account) for kind in units.kinds.values()])[units.technology]
    heat_rate, fuel_rate = zip(*(running_rates(problem, ledger, *each) for each in units.kinds.items()), strict=True)
    postings = [
        (heat.capacity_kw, account * units["eur_per_kw"][:, None]),
        (heat.total_kw, np.vstack(heat_rate)),
        (heat.fuel_kw, np.vstack(fuel_rate)),
    ]
    if units["eur_per_kwh"].any():
        postings.append((heat.heat_kw, np.kron(account * units["eur_per_kwh"][:, None], problem.hours[:, None])))
    return postings


def post_cells(cells: pyo.Block, problem: RasterProblem, ledger: Ledger) -> list[Posting]:
    """Post the costs of insulation, collectors and PV, and the heat that the first two save and give."""
    supply = problem.supply
    eur_per_m2 = annual_share(supply.insulation, supply.finance) * supply.insulation.cost_eur_per_m2
    insulation_eur = eur_per_m2 * problem.column("floor_area_m2")
    insulating = ledger.post({"insulation": insulation_eur, output(INSULATION): problem.saving_kw @ problem.hours})
    solar = ledger.post({output(SOLAR_HEAT): problem.hours, RENEWABLE: problem.hours})
    return [
        (cells.insulated, insulating[list(cells.insulated)]),
        (cells.collector_m2, np.tile(panel_rate(ledger, supply, supply.solar_heat), (len(cells.collector_m2), 1))),
        (cells.pv_m2, np.tile(panel_rate(ledger, supply, supply.pv), (len(cells.pv_m2), 1))),
        (cells.solar_kw, np.tile(solar, (len(cells.collector_m2), 1))),
    ]


def post_power(power: pyo.Block, problem: RasterProblem, ledger: Ledger, trade: list[Posting]) -> list[Posting]:
    """Post the `trade` of the power balance, whose import counts as not renewable, and the output of PV."""
    (import_kw, import_rate), export = trade
    return [
        (import_kw, import_rate + ledger.post({NOT_RENEWABLE: import_rate @ ledger.only(IMPORT)})),
        export,
        (power.pv_kw, ledger.post({output(PV): problem.blocks["hours"], RENEWABLE: problem.blocks["hours"]})),
    ]


def post_grid(grid: pyo.Block, problem: RasterProblem, ledger: Ledger, *, is_pooled: bool) -> Posting:
    """Post the cost of a grid's new capacity in each cell. A pool pays what the cheapest cell would."""
    eur_per_kw = grid_eur_per_kw(problem, grid.index())
    eur_per_kw = eur_per_kw.min(keepdims=True) if is_pooled else eur_per_kw[list(grid.new_kw)]
    return grid.new_kw, ledger.post({"pipes": eur_per_kw})


def post_constants(one: pyo.Var, problem: RasterProblem, ledger: Ledger) -> Posting:
    """Post the given demand, wind and hydro, on a variable that is fixed to 1."""
    amounts = {
        ONE: 1,
        HEAT_DEMAND: problem.demand_kwh.sum(),
        POWER_DEMAND: problem.blocks["hours"] @ problem.blocks["power_kw"],
        RENEWABLE: problem.blocks["hours"] @ (problem.blocks["wind_kw"] + problem.blocks["hydro_kw"]),
    }
    return one, ledger.post(amounts)[None]
