"""The business cases of a plan's networks, which the stage `export` works out."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pandas as pd

from gisdata.formats.geopackage import read_layer
from gisdata.names import EXISTING
from gisdata.schemas import networks as schemas
from model.business.cases import business_cases, cash_flow_table, cash_flows
from model.business.cash_flow import CashFlow
from model.business.households import household_cases
from pipeline.buildings.heaters import heater_shares
from workflows.config.schema import Config
from workflows.inputs.business import business_terms
from workflows.project_files import Output
from workflows.stages.layers import planned_buildings

_OF_BUILDINGS = ["connection", "use", "floor_area_m2", "living_area_m2"]


@dataclass(frozen=True)
class Business:
    """The tables `BUSINESS_CASES`, `CASH_FLOW` and `HOUSEHOLDS`, and what the workbook's live sheets are made from."""

    cases: pd.DataFrame
    cash_flow: pd.DataFrame
    households: pd.DataFrame
    flows: dict[int, CashFlow]


def work_out_business(folder: Path, config: Config, buildings: pd.DataFrame | None = None) -> Business:
    """Return the cases of every network that the stage `optimise` has found.

    Args:
        folder: The project.
        config: Its settings.
        buildings: Its `planned_buildings`, if they have been read.
    """
    optimised = partial(read_layer, folder / Output.OPTIMISE)
    terms = business_terms(folder, config)
    members = optimised(schemas.NETWORK_BUILDINGS)
    members = members[members["in_network"]].reset_index(drop=True)
    described = pd.DataFrame(planned_buildings(folder) if buildings is None else buildings).set_index("building_id")
    described = described.loc[members["building_id"]].reset_index()
    members = members.join(described[_OF_BUILDINGS])
    assets, energy = optimised(schemas.NETWORK_ASSETS), optimised(schemas.NETWORK_ENERGY)
    flows = cash_flows(terms, optimised(schemas.NETWORK_TOTALS), members, assets, energy)

    assumed = {EXISTING + name: kind.assumed_share for name, kind in config.existing_heaters.kinds.items()}
    whole = members.assign(heat_kwh=described["heat_demand_kwh"], peak_kw=described["peak_kw"])
    households = household_cases(terms, whole, optimised(schemas.BUILDING_OPTIONS), heater_shares(described, assumed))
    return Business(business_cases(flows), cash_flow_table(flows), households, flows)
