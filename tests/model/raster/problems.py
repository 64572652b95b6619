"""Raster problems with round numbers, at the prices of `problems`.

A year has two periods of 1,000 hours, and all space heat falls into the first. Cells are 100 m wide and stand in a
row. Heat costs 0.10 EUR/kWh on site and 0.04 at a plant. Power is imported for 0.20, and a building pays 0.30.
"""

import numpy as np
import pandas as pd

from gisdata.schemas.raster import AVAILABILITY, RASTER_CELLS, STOCK, TYPE_DAYS
from model.raster.problem import RasterProblem
from model.raster.settings import RasterModelSettings
from model.raster.solve import solve_raster
from model.settings import SolverSettings
from pipeline.cells.raster import mean_buildings
from tests.model.plan.problems import pipes, plant, supply

_GRID = {"cost_eur_per_kw_m": 0, "upkeep_share": 0, "lifetime_years": 1, "full_load_hours": 2000}
_GAS = _GRID | {"street_cost_eur_per_m": 0, "supply_cost_eur_per_kw": 0}
_EMPTY_CELL = dict.fromkeys(list(RASTER_CELLS.columns)[2:], 0) | {"ground_heat_kwh": np.inf}
_QUIET_BLOCK = dict.fromkeys(list(TYPE_DAYS.columns)[2:], 0) | {"day": "a", "import_price_eur_per_kwh": 0.2}
HOMES = {"space_heat_kwh": 100_000, "peak_kw": 100}


def region(
    *cells, on_site=None, plants=None, policy=None, options=None, blocks=None, stock=(), availability=(), **settings
):
    """Without `plants` there is no network. Other keywords go to the section `raster`."""
    rows = [_EMPTY_CELL | {"cell_id": f"c{number}", "column": number} | cell for number, cell in enumerate(cells)]
    blocks = blocks or [{"period": "cold"}, {"period": "warm"}]
    biomass_kwh, network = settings.pop("biomass_kwh", np.inf), settings.pop("network", {})
    settings["heat_grid"] = _GRID | {"loss_share_per_m": 0} | settings.get("heat_grid", {})
    settings["gas_grid"] = _GAS | settings.get("gas_grid", {})
    periods = pd.DataFrame({"period": ["cold", "warm"], "hours": 1000.0, "degree_days": [1, 0], "temperature_c": 0})
    buildings, steps = settings.pop("buildings", None), settings.pop("steps", periods.assign(load_factor=1))
    return RasterProblem(
        cells=pd.DataFrame(rows),
        buildings=mean_buildings(pd.DataFrame(rows)) if buildings is None else buildings,
        periods=periods,
        steps=steps,
        blocks=pd.DataFrame([_QUIET_BLOCK | {"hours": 1000} | block for block in blocks]),
        stock=STOCK.fill(pd.DataFrame(stock)),
        availability=AVAILABILITY.fill(pd.DataFrame(availability)),
        cell_size_m=100,
        biomass_kwh=biomass_kwh,
        supply=supply(on_site, plants or {"works": plant()}, policy, **options or {}),
        network=pipes(enabled=plants is not None, **network),
        settings=RasterModelSettings(**{"min_plant_kw": 0, "plant_full_load_hours": 2000} | settings),
    )


def solve(*cells, **figures):
    return solve_raster(region(*cells, **figures), SolverSettings(gap=0))


def heat_kwh(result, **where):
    rows = result.supply
    for column, value in where.items():
        rows = rows[rows[column] == value]
    return rows.groupby("technology")["heat_kwh"].sum().to_dict()
