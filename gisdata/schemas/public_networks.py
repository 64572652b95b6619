"""The tables of `networks` as a staged plan has them, and as they may be published."""

from dataclasses import replace

from gisdata.schemas import FLAG, INTEGER, OPTIONAL_INTEGER, Schema, networks

_YEARS = {"build_year": OPTIONAL_INTEGER, "complete_year": OPTIONAL_INTEGER}
STAGED_NETWORKS = networks.NETWORKS.plus(**_YEARS)
STAGED_SUPPLY_AREAS = networks.PLAN_SUPPLY_AREAS.plus(**_YEARS)

# A column is published only if it is listed, so that a new one gives nothing away unseen.
_PUBLISHED = (
    "network_id", "name", "outlook", "verdict", "lawful", "source", "main_technology", "main_site_kind", "site_count",
    "length_m", "new_length_m", "heat_kwh", "firm_heat_kwh", "loss_kwh", "loss_share", "peak_kw",
    "line_density_kwh_per_m", "building_count", "customers", "build_year", "complete_year",
    "annual_cost_eur", "saving_eur", "investment_eur", "co2_t", "on_site_co2_t",
    "renewable_share", "biomass_share", "fossil_share",
    "price_eur_per_mwh", "break_even_eur_per_mwh", "unsubsidised_break_even_eur_per_mwh", "subsidy_eur",
    "subsidy_status", "npv_eur", "irr", "funding_gap_eur", "least_take_up",
)  # fmt: skip
NETWORKS = Schema("networks", "MultiPolygon", {name: STAGED_NETWORKS.columns[name] for name in _PUBLISHED})
NETWORKS = NETWORKS.plus(address_count=INTEGER, includes_others=FLAG)
NEAREST_NETWORK = replace(NETWORKS, name=networks.NEAREST_NETWORK.name)
_OF_SUPPLY_AREAS = (
    "name", "network_id", "outlook", "building_count", "length_m", "heat_kwh", "investment_eur", "annual_cost_eur",
    "saving_eur", "build_year", "complete_year",
)  # fmt: skip
SUPPLY_AREAS = Schema(
    "supply_areas",
    "MultiPolygon",
    {name: STAGED_SUPPLY_AREAS.columns[name] for name in _OF_SUPPLY_AREAS} | {"address_count": INTEGER},
)
REVIEW_AREAS = networks.REVIEW_AREAS.plus(address_count=INTEGER)
CASH_FLOW = networks.CASH_FLOW
HOUSEHOLDS = networks.HOUSEHOLDS.plus(address_count=INTEGER)
