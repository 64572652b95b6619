"""A network that can be worked out on paper.

Of 20 houses with 10 MWh and 10 kW each, the plan connects half. The pipes lose 20 MWh, and a MWh costs 50 EUR to make.
It is built in 2030 and runs for three years, with 5, 10 and 10 customers. The operator asks for 10%.

                               2030     2031     2032     2033
    sales, at 200 EUR/MWh             10,000   20,000   20,000
    fees, 400 each                     2,000    2,000
    pipes, for 4 years      -40,000
    plant, for 2 years      -10,000                    -10,000
    substations, 5 years              -5,000   -5,000
    energy                            -3,500   -6,000   -6,000
    upkeep                              -500     -500     -500
    residual value                                      20,000   1/4 of the pipes, 1/2 of the plant, 2/5 + 3/5 of 5,000
    without subsidy         -50,000    3,000   10,500   23,500
    grant, 20%               10,000      600      600            not on what the fees pay
"""

import numpy as np
import pandas as pd

from gisdata.schemas.networks import NETWORK_ASSETS, NETWORK_ENERGY
from model.business.cases import cash_flows
from model.business.subsidies import Terms
from workflows.config.schema import Config
from workflows.config.validation import validate_config
from workflows.inputs.business import with_price_trends

BY_HAND = {
    "network.connection_share": 0.5,
    "business.price_eur_per_kwh": 0.2,
    "business.connection_fee_eur": 400,
    "business.administration_eur_per_year": 0,
    "business.take_up": [0.25, 0.5],
    "business.first_year": 2030,
    "business.building_years": 1,
    "business.operating_years": 3,
    "business.discount_rate": 0.1,
    "business.subsidies.networks.grant_share": 0.2,
    "business.subsidies.networks.country": "DE",
    "business.subsidies.networks.min_customers": 10,
}
ASSETS = [
    {"kind": "pipes", "investment_eur": 40_000, "lifetime_years": 4},
    {"kind": "substations", "investment_eur": 10_000, "lifetime_years": 5},
    {"kind": "plant", "technology": "biomass_boiler", "investment_eur": 10_000, "lifetime_years": 2, "upkeep_eur": 500},
]
ENERGY = [{"technology": "biomass_boiler", "carrier": "wood_chips", "heat_kwh": 120_000, "energy_eur": 6000}]
HEAT_PUMP = {"technology": "large_heat_pump", "carrier": "electricity", "heat_kwh": 120_000, "fuel_kwh": 40_000}
WITH_HEAT_PUMP = [*ASSETS[:2], ASSETS[2] | {"technology": "large_heat_pump"}]


def terms_of(settings=None, country="DE"):
    config = validate_config(Config, BY_HAND | (settings or {}), str)
    return Terms(config.business, config, config.network, country)


def terms_with_trends(settings):
    config = validate_config(Config, BY_HAND | settings, str)
    return with_price_trends(terms_of(settings), config)


TERMS = terms_of()


def houses(count=20, share=0.5, **columns):
    usual = {"network_id": 1, "use": "house", "living_area_m2": 100.0, "connection": None, "is_connected": False}
    amounts = {"share": share, "heat_kwh": share * 10_000, "peak_kw": share * 10}
    return pd.DataFrame(usual | amounts | columns, index=range(count))


def table(schema, rows):
    usual = {name: 0 for name, kind in schema.columns.items() if kind == "float64"}
    usual |= {"network_id": 1, "node_id": 7, "technology": None, "existing": False, "capacity_kw": 100}
    return schema.conform(pd.DataFrame([usual | row for row in rows], columns=list(schema.columns)))


def flow_of(terms, buildings=None, assets=ASSETS, energy=ENERGY, renewable_share=1.0):
    totals = pd.DataFrame({"network_id": [1], "new_length_m": 600, "loss_kwh": 20_000.0})
    totals["renewable_share"] = renewable_share
    buildings = houses() if buildings is None else buildings
    return cash_flows(terms, totals, buildings, table(NETWORK_ASSETS, assets), table(NETWORK_ENERGY, energy))[1]


def random_settings(seed):
    rng = np.random.default_rng(seed)
    return {
        "business.price_eur_per_kwh": rng.uniform(0.05, 0.4),
        "business.base_price_eur_per_kw_year": rng.uniform(0, 30),
        "business.base_price_eur_per_year": rng.uniform(0, 100),
        "business.connection_fee_eur": rng.uniform(100, 1500),
        "business.administration_eur_per_year": rng.uniform(0, 100),
        "business.take_up": sorted(rng.uniform(0.1, 0.9, 3).tolist()),
        "business.building_years": int(rng.integers(0, 4)),
        "business.operating_years": int(rng.integers(3, 15)),
        "business.discount_rate": rng.uniform(0, 0.1),
        "business.subsidies.networks.max_grant_eur": rng.uniform(5000, 20_000),
        "business.section_km": rng.uniform(0.1, 0.8),
        "business.subsidies.networks.aid_years": 2,
        "business.subsidies.networks.gap_is_limit": bool(seed % 3),
    }
