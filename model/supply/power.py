"""The region's power balance, with PV, import and export. A step is a block of a type day, or one of a plan's."""

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from gisdata.names import GRID_POWER
from model.solving.arrays import Floats
from model.solving.solver import Relation, Solution
from model.supply.accounts import EXPORT, IMPORT, POWER_SALES, Ledger, Posting, emitting
from model.supply.constraints import Link
from model.supply.settings import Panels, Supply
from model.supply.technologies import annual_share

FLOWS = ("pv_kw", "import_kw", "export_kw")


def panel_kw_per_m2(panels: Panels, steps: pd.DataFrame) -> Floats:
    """Return the mean output of a square metre in each step."""
    return np.asarray(panels.efficiency * steps["irradiance_w_per_m2"] / 1000, dtype=float)


def panel_rate(ledger: Ledger, supply: Supply, panels: Panels) -> Floats:
    """Return the accounts of a square metre."""
    return ledger.post({"solar": annual_share(panels, supply.finance) * panels.cost_eur_per_m2})


def uncovered_kw(steps: pd.DataFrame) -> Floats:
    """Return the power demand without heating, less the given wind and hydro."""
    return (steps["power_kw"] - steps["wind_kw"] - steps["hydro_kw"]).to_numpy(dtype=float)


def trade_rates(ledger: Ledger, supply: Supply, steps: pd.DataFrame) -> tuple[Floats, Floats]:
    """Return the accounts of a kW that is imported, and of one that is exported, through each step."""
    hours = steps["hours"].to_numpy(dtype=float)
    import_eur, export_eur = (hours * steps[f"{way}_price_eur_per_kwh"].to_numpy() for way in ("import", "export"))
    return (
        ledger.post({"power_import": import_eur, IMPORT: hours} | emitting(supply, GRID_POWER, hours)),
        ledger.post({POWER_SALES: -export_eur, EXPORT: hours}),
    )


def balance_power(
    block: pyo.Block, ledger: Ledger, supply: Supply, steps: pd.DataFrame, *, pv_m2: Link, heating_kw: Link
) -> list[Posting]:
    """Meet the power demand in every step: RESRO (5) and (12). `heating_kw` is heaters' demand less CHP's output.

    pv_kw[t] + wind_kw[t] + hydro_kw[t] + import_kw[t] - export_kw[t] = power_kw[t] + heating_kw(t)
    pv_kw[t] <= efficiency * irradiance[t] * pv_m2(t)
    """
    block.steps = pyo.RangeSet(0, len(steps) - 1)
    for flow in FLOWS:
        block.add_component(flow, pyo.Var(block.steps, domain=pyo.NonNegativeReals))
    pv_kw_per_m2 = panel_kw_per_m2(supply.pv, steps)
    uncovered = uncovered_kw(steps)

    @block.Constraint(block.steps)
    def pv_needs_sun(b: pyo.Block, t: int) -> Relation:
        return b.pv_kw[t] <= pv_kw_per_m2[t] * pv_m2(t)

    @block.Constraint(block.steps)
    def power_is_balanced(b: pyo.Block, t: int) -> Relation:
        return b.pv_kw[t] + b.import_kw[t] - b.export_kw[t] == uncovered[t] + heating_kw(t)

    return list(zip((block.import_kw, block.export_kw), trade_rates(ledger, supply, steps), strict=True))


def read_power(block: pyo.Block, steps: pd.DataFrame, solution: Solution) -> pd.DataFrame:
    """Return the steps with what PV gives and what is traded."""
    return steps.assign(**{flow: np.maximum(solution.value(block.component(flow)), 0) for flow in FLOWS})
