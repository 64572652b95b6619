"""The business cases of a plan's networks, which the stage `export` works out."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from gisdata.formats.cell_sheets import CellSheet
from gisdata.names import EXISTING
from gisdata.schemas.networks import NetworkTables
from model.business.cases import business_cases, cash_flow_table, cash_flows
from model.business.cash_flow import CashFlow
from model.business.households import household_cases
from pipeline.buildings.heaters import heater_shares
from workflows.config.schema import Config
from workflows.inputs.business import business_terms, with_price_trends
from workflows.outputs.business_sheets.overview import business_sheets

_OF_BUILDINGS = ["connection", "use", "floor_area_m2", "living_area_m2"]


@dataclass(frozen=True)
class Business:
    """The tables `BUSINESS_CASES`, `CASH_FLOW` and `HOUSEHOLDS`, and what the workbook's live sheets are made from."""

    cases: pd.DataFrame
    cash_flow: pd.DataFrame
    households: pd.DataFrame
    flows: dict[int, CashFlow]


def work_out_business(folder: Path, config: Config, networks: NetworkTables, buildings: pd.DataFrame) -> Business:
    """Return the cases of every network that the stage `optimise` has found. The `buildings` are as it planned them."""
    terms = with_price_trends(business_terms(folder, config), config)
    members = networks.buildings[networks.buildings["in_network"]].reset_index(drop=True)
    described = pd.DataFrame(buildings).set_index("building_id").loc[members["building_id"]].reset_index()
    members = members.join(described[_OF_BUILDINGS])
    flows = cash_flows(terms, networks.totals, members, networks.assets, networks.energy)

    assumed = {EXISTING + name: kind.assumed_share for name, kind in config.existing_heaters.kinds.items()}
    whole = members.assign(heat_kwh=described["heat_demand_kwh"], peak_kw=described["peak_kw"])
    households = household_cases(terms, whole, networks.options, heater_shares(described, assumed))
    return Business(business_cases(flows), cash_flow_table(flows), households, flows)


def with_business_sheets(
    workbook: Mapping[str, pd.DataFrame], business: Business, tables: Mapping[str, pd.DataFrame]
) -> dict[str, pd.DataFrame | CellSheet]:
    """Return the workbook with the live overview after its summary, and the networks' own sheets at its end."""
    layers = tables["networks"], tables["nearest_network"]
    names = {number: name for layer in layers for number, name in zip(layer["network_id"], layer["name"], strict=True)}
    live = list(business_sheets(business.flows, names).items())
    plain = list(workbook.items())
    return dict([*plain[:1], *live[:1], *plain[1:], *live[1:]])
