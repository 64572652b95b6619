"""The output of the raster model."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisdata.names import GRID_POWER, INSULATION, SOLAR_HEAT
from gisdata.schemas.raster import RASTER_FLOWS, RASTER_LINKS, RASTER_POWER, RASTER_SUPPLY
from model.raster.formulation import Formulation
from model.raster.ledger import HEAT_DEMAND, NOT_RENEWABLE, POWER_DEMAND, RENEWABLE, fuel
from model.raster.units import existing_grid_kw, loss_share_per_m
from model.solving.arrays import Floats
from model.solving.proof import Proof
from model.solving.solver import Solution
from model.supply.accounts import BIOMASS, CO2, COST_KINDS, EXPORT, IMPORT, Ledger, totals
from model.supply.power import read_power

# Smaller values are the solver's rounding.
_LEAST_KW = 1e-9


@dataclass(frozen=True)
class RasterResult:
    """A region's supply. The tables follow `gisdata.schemas.raster`, without geometry."""

    proof: Proof
    costs_eur: Mapping[str, float]
    figures: Mapping[str, float]
    fuel_kwh: Mapping[str, float]
    cells: pd.DataFrame
    """By cell: `pv_m2`, `collector_m2`, `insulated_share`, `ground_used_kwh`, and each grid's capacity."""
    units: pd.DataFrame
    supply: pd.DataFrame
    """Heat by cell, technology and period. It has the plants too, and what solar heat gives and insulation saves."""
    links: pd.DataFrame
    link_flows: pd.DataFrame
    power: pd.DataFrame


def read_result(formulation: Formulation, solution: Solution, ledger: Ledger, proof: Proof) -> RasterResult:
    """Turn a solution of the formulation into tables."""
    problem = formulation.problem
    units = formulation.units
    total = ledger.read(totals(formulation.postings, solution))
    heat_kw = np.maximum(solution.value(formulation.model.heat.heat_kw), 0).reshape(len(units), -1)
    table = pd.DataFrame(
        {
            "cell_id": problem.cells["cell_id"].to_numpy()[units.cell],
            "technology": np.array(list(units.kinds))[units.technology],
            "is_plant": units.is_plant,
            "existing": units["existing"] > 0,
            "capacity_kw": solution.value(formulation.model.heat.capacity_kw),
            "heat_kwh": heat_kw @ problem.hours,
            "power_kwh": heat_kw @ problem.hours * units["power_per_heat"],
            "drawn_kwh": heat_kw @ problem.hours * units["draw"],
        }
    )
    cells = _cells(formulation, solution)
    cells["ground_used_kwh"] = np.bincount(units.cell, (units.ground_per_heat * heat_kw) @ problem.hours, len(cells))
    links, link_flows = _links(formulation, solution)
    made_kwh = total[RENEWABLE] + total[NOT_RENEWABLE]
    figures = {name: total[name] for name in (HEAT_DEMAND, POWER_DEMAND, IMPORT, EXPORT, CO2, BIOMASS)}
    figures["renewable_share"] = total[RENEWABLE] / made_kwh if made_kwh else 0
    figures["import_share"] = total[IMPORT] / total[POWER_DEMAND] if total[POWER_DEMAND] else 0
    return RasterResult(
        proof=proof,
        costs_eur={kind: total[kind] for kind in COST_KINDS},
        figures=figures,
        fuel_kwh={name: total[fuel(name)] for name in problem.supply.carriers if total[fuel(name)] > 1e-6},
        cells=cells,
        units=table[table["capacity_kw"] > _LEAST_KW].reset_index(drop=True),
        supply=_supply(formulation, solution, table, heat_kw, cells["insulated_share"].to_numpy()),
        links=links,
        link_flows=link_flows,
        power=_power(formulation, solution, heat_kw),
    )


def _cells(formulation: Formulation, solution: Solution) -> pd.DataFrame:
    block = formulation.model.cells
    variables = {"pv_m2": block.pv_m2, "collector_m2": block.collector_m2, "insulated_share": block.insulated}
    variables |= {f"{name}_kw": grid.new_kw for name, grid in formulation.model.grids.items()}
    cells = pd.DataFrame(0.0, range(len(formulation.problem.cells)), list(variables))
    for name, variable in variables.items():
        cells.loc[list(variable), name] = np.maximum(solution.value(variable), 0)
    for name in formulation.model.grids:
        cells[f"{name}_kw"] += existing_grid_kw(formulation.problem, name)
    return cells.assign(cell_id=formulation.problem.cells["cell_id"].to_numpy())


def _supply(
    formulation: Formulation, solution: Solution, units: pd.DataFrame, heat_kw: Floats, insulated: Floats
) -> pd.DataFrame:
    problem = formulation.problem
    block = formulation.model.cells
    solar_kw = np.zeros(problem.load_kw.shape)
    solar_kw[list(block.collector_m2)] = solution.value(block.solar_kw).reshape(-1, len(problem.hours))
    of_cells = [problem.cells[["cell_id"]].assign(technology=name, is_plant=False) for name in (SOLAR_HEAT, INSULATION)]
    rows = pd.MultiIndex.from_frame(pd.concat([units[["cell_id", "technology", "is_plant"]], *of_cells]))
    kw = np.vstack([heat_kw, solar_kw, insulated[:, None] * problem.saving_kw])
    by_period = pd.DataFrame(kw * problem.hours, rows, pd.Index(problem.periods["period"]))
    long = by_period.groupby(level=rows.names, sort=False).sum().melt(value_name="heat_kwh", ignore_index=False)
    return RASTER_SUPPLY.conform(long[long["heat_kwh"] > 1e-6].reset_index())


def _links(formulation: Formulation, solution: Solution) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the links that are built, and their flows by period."""
    if not formulation.links:
        no_links = pd.DataFrame(columns=list(RASTER_LINKS.columns)).astype(dict(RASTER_LINKS.columns))
        return no_links, RASTER_FLOWS.fill(pd.DataFrame())
    problem = formulation.problem
    ids = problem.cells["cell_id"].to_numpy()
    tables, flows = [], []
    for name, links in formulation.links.items():
        grid = formulation.model.grids[name]
        kwh = np.maximum(solution.value(grid.flow_kw), 0).reshape(len(links), len(problem.hours)) * problem.hours
        table = pd.DataFrame({"grid": name, "from_cell": ids[links.tail], "to_cell": ids[links.head]})
        by_period = pd.DataFrame(kwh, pd.MultiIndex.from_frame(table), pd.Index(problem.periods["period"]))
        flows.append(by_period.melt(value_name="flow_kwh", ignore_index=False).reset_index())
        table["length_m"] = links.length_m
        table["capacity_kw"] = solution.value(grid.link_kw)
        table["flow_kwh"] = kwh.sum(axis=1)
        table["loss_kwh"] = table["flow_kwh"] * loss_share_per_m(problem, name) * links.length_m
        tables.append(table[table["capacity_kw"] > 1e-6])
    built = pd.concat(tables, ignore_index=True).astype(dict(RASTER_LINKS.columns))
    return built, RASTER_FLOWS.conform(pd.concat(flows).query("flow_kwh > 1e-6"))


def _power(formulation: Formulation, solution: Solution, heat_kw: Floats) -> pd.DataFrame:
    blocks = read_power(formulation.model.power, formulation.problem.blocks, solution)
    units = formulation.units
    heating_kw = units.having("carrier", GRID_POWER) @ (units.fuel_per_heat * heat_kw)
    per_heat = units["power_per_heat"][[group[0] for group in formulation.chp_groups]]
    chp_kw = per_heat @ solution.value(formulation.model.heat.block_kw).reshape(len(per_heat), len(blocks))
    return RASTER_POWER.conform(blocks.assign(heating_kw=heating_kw[formulation.problem.block_period], chp_kw=chp_kw))
