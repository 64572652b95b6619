"""The tables of a plan's separate networks: how sure each is, what it consists of, and whether it pays.

`network_id` counts from 1: the plan's networks from the longest, and then the possible ones from the most promising.
A town with neither has the one that comes nearest, with the outlook "none". Amounts are those of the target year.
"""

from dataclasses import dataclass

import pandas as pd

from gisdata.schemas import FLAG, INTEGER, NUMBER, OPTIONAL_INTEGER, TEXT, Schema, numbers, texts

_ID = {"network_id": INTEGER}

# optimise
# `possible_heat_kwh` could join a planned network. `saving_eur` is over its customers' own heating in a year, which
# would emit `on_site_co2_t`. `peak_kw` is the design load.
NETWORK_TOTALS = Schema(
    "network_totals",
    None,
    _ID
    | {"outlook": TEXT, "lawful": FLAG}
    | numbers("length_m", "new_length_m", "heat_kwh", "firm_heat_kwh", "possible_heat_kwh", "loss_kwh", "peak_kw")
    | numbers("annual_cost_eur", "saving_eur", "co2_t", "on_site_co2_t")
    | numbers("renewable_share", "biomass_share", "fossil_share"),
)
# A network's streets and buildings. Those that could only join a planned network are not `in_network`.
# `node_id` is the site that feeds a street of a planned network.
_MEMBER = _ID | {"outlook": TEXT, "in_network": FLAG}
NETWORK_STREETS = Schema("network_streets", None, {"edge_id": INTEGER} | _MEMBER | {"node_id": OPTIONAL_INTEGER})
# The `share` of a building connects, and takes `heat_kwh`. `peak_kw` is that share's too.
NETWORK_BUILDINGS = Schema(
    "network_buildings",
    None,
    {"building_id": TEXT} | _MEMBER | {"is_connected": FLAG} | numbers("share", "heat_kwh", "peak_kw"),
)
# The part of a planned network that each of its sites feeds.
SUPPLY_AREAS = Schema(
    "supply_areas",
    None,
    _ID
    | {"node_id": INTEGER, "outlook": TEXT, "building_count": INTEGER}
    | numbers("length_m", "heat_kwh", "firm_heat_kwh", "investment_eur", "annual_cost_eur", "saving_eur"),
)
# One of `ASSET_KINDS`. `investment_eur` is with planning, and 0 for what exists. `upkeep_eur` is for a year.
NETWORK_ASSETS = Schema(
    "network_assets",
    None,
    _ID
    | {"kind": TEXT, "node_id": OPTIONAL_INTEGER, "technology": TEXT, "existing": FLAG}
    | numbers("capacity_kw", "investment_eur", "lifetime_years", "upkeep_eur"),
)
# A year of each plant, and of the pumps. `energy_eur` buys the fuel and the source's heat, `running_eur` is other
# costs by the kWh, and `co2_eur` the CO2 price on all `co2_t`. `power_sales_eur` is positive.
NETWORK_ENERGY = Schema(
    "network_energy",
    None,
    _ID
    | {"node_id": OPTIONAL_INTEGER}
    | texts("technology", "carrier")
    | numbers("heat_kwh", "fuel_kwh", "energy_eur", "running_eur", "co2_eur", "power_sales_eur", "co2_t"),
)
# Each new heater that a whole building can have, without insulation or collectors. `investment_eur` is without
# planning, and `annual_cost_eur` is the full cost, with the CO2 price, less the yearly `grant_eur` that the plan has
# counted on. That is 0 unless it was asked to.
BUILDING_OPTIONS = Schema(
    "building_options",
    None,
    texts("building_id", "technology") | numbers("investment_eur", "fuel_kwh", "annual_cost_eur", "co2_t", "grant_eur"),
)
# The schema of each field of `NetworkTables`.
NETWORK_TABLES = {
    "totals": NETWORK_TOTALS,
    "streets": NETWORK_STREETS,
    "buildings": NETWORK_BUILDINGS,
    "assets": NETWORK_ASSETS,
    "energy": NETWORK_ENERGY,
    "supply_areas": SUPPLY_AREAS,
    "options": BUILDING_OPTIONS,
}


@dataclass(frozen=True)
class NetworkTables:
    """What the optimiser says of the networks, and of the heaters that they compete with."""

    totals: pd.DataFrame
    streets: pd.DataFrame
    buildings: pd.DataFrame
    assets: pd.DataFrame
    energy: pd.DataFrame
    supply_areas: pd.DataFrame
    options: pd.DataFrame


# export
# The operator's case. Prices are net of VAT, and are the mean over all that a customer pays in a year.
# `funding_gap_eur` is what the present value lacks before any subsidy, and `npv_eur` and `irr` are after it: where the
# subsidy just closes the gap, `npv_eur` is 0. `subsidy_eur` is the plain sum over the years. `subsidy_status` is
# "granted" or why not: "not_needed", "off", "abroad", "too_small", "too_fossil" or "too_hot".
BUSINESS_CASES = Schema(
    "business_cases",
    None,
    _ID
    | numbers("price_eur_per_mwh", "break_even_eur_per_mwh", "unsubsidised_break_even_eur_per_mwh")
    | numbers("subsidy_eur", "npv_eur", "irr", "funding_gap_eur", "least_take_up")
    | texts("subsidy_status"),
)
# What is paid is negative, and the other columns add up to `net_eur`.
CASH_FLOW = Schema(
    "cash_flow",
    None,
    _ID
    | {"year": INTEGER}
    | numbers("sales_eur", "fees_eur", "subsidy_eur", "investment_eur", "energy_eur", "upkeep_eur", "residual_eur")
    | {"net_eur": NUMBER},
)
# A year of a typical "house" or "apartments" of a network, with VAT and subsidy: on the network at the tariff, with its
# own best new `heater`, and with its `old_heater`.
HOUSEHOLDS = Schema(
    "households",
    None,
    _ID
    | texts("use", "heater", "old_heater")
    | {"building_count": INTEGER}
    | numbers("dwellings", "floor_area_m2", "heat_kwh", "network_eur", "heater_eur", "old_heater_eur"),
)
# `building_count` is of those that it counts on, and `customers` of those that connect. `verdict` is the outlook, or
# "existing" or "required". `source` is in English; the `main_` columns and `NETWORK_ENERGY` hold what it says.
# `largest_customers` is a list of names and addresses: "A; B".
NETWORKS = Schema(
    "networks",
    "MultiPolygon",
    _ID
    | {"name": TEXT}
    | dict(NETWORK_TOTALS.columns)
    | texts("verdict", "source", "main_technology", "main_site", "main_site_kind", "largest_customers")
    | {"site_count": INTEGER, "building_count": INTEGER}
    | numbers("customers", "line_density_kwh_per_m", "loss_share", "investment_eur")
    | dict(BUSINESS_CASES.columns),
)
NEAREST_NETWORK = Schema("nearest_network", "MultiPolygon", NETWORKS.columns)
# A possible network, or what could join the planned one that it `extends`, outside that one's area.
REVIEW_AREAS = Schema(
    "review_areas",
    "MultiPolygon",
    texts("name") | _ID | texts("extends") | numbers("length_m", "heat_kwh") | {"building_count": INTEGER},
)
PLAN_SUPPLY_AREAS = Schema("supply_areas", "MultiPolygon", texts("name", "site") | dict(SUPPLY_AREAS.columns))
