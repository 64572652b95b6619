"""A plan's outlook as tables and as figures of the summary."""

from typing import Any

import pandas as pd

from gisdata.formats.geopackage import Layer
from gisdata.names import FIRM, MARGINAL, POSSIBLE
from gisdata.schemas import networks as schemas
from model.plan.outlook import COST_CHANGE, Outlook
from model.plan.problem import PlanProblem
from model.plan.tipping_points import RENOVATION
from workflows.config.inputs import renovation_settings, scaled_settings
from workflows.config.schema import Config


def outlook_layers(outlook: Outlook) -> list[Layer]:
    """Return the tables that the stage `optimise` stores."""
    return [Layer(schema, getattr(outlook.tables, name)) for name, schema in schemas.NETWORK_TABLES.items()]


def outlook_totals(outlook: Outlook, problem: PlanProblem, config: Config) -> dict[str, Any]:
    """Return the summary's `outlook`, `tipping_points` and `tipping_settings`."""
    tables = outlook.tables
    streets = tables.streets.merge(problem.edges[["edge_id", "length_m"]], on="edge_id")
    sums = {
        name: {
            "length_m": float(streets["length_m"][streets["outlook"] == name].sum()),
            "heat_kwh": float(tables.buildings["heat_kwh"][tables.buildings["outlook"] == name].sum()),
            "building_count": int((tables.buildings["outlook"] == name).sum()),
            "network_count": int((tables.totals["outlook"] == name).sum()),
        }
        for name in (FIRM, MARGINAL, POSSIBLE)
    }
    changes = {name: change for name, change in outlook.tipping_points.items() if change is not None}
    return {
        "outlook": sums | {"cost_change": COST_CHANGE, "complete": outlook.is_complete},
        "tipping_points": outlook.tipping_points,
        "tipping_settings": {name: settings_at(config, problem.buildings, name, x) for name, x in changes.items()},
    }


def settings_at(config: Config, buildings: pd.DataFrame, name: str, change: float) -> dict[str, float]:
    """Return the settings with which an input has changed by this share. For renovation it is the heat demand's."""
    if name != RENOVATION:
        return scaled_settings(config, name, change)
    demand_kwh, saved_kwh = buildings["heat_demand_kwh"].sum(), buildings["renovation_saving_kwh"].sum()
    present_space_heat_kwh = demand_kwh - buildings["hot_water_kwh"].sum() + saved_kwh
    return renovation_settings(config, (saved_kwh - change * demand_kwh) / present_space_heat_kwh)
