"""What a typical house and block of flats pay in a year: on the network, with a new heater, and with the old one.

All three have VAT, the prices of the target year, and investments less grants as annuities at the plan's interest.
"""

from typing import Any

import numpy as np
import pandas as pd

from gisdata.names import DWELLINGS, ENCLOSED, EXISTING, NETWORK
from gisdata.schemas.networks import HOUSEHOLDS
from model.business.subsidies import Terms, dwellings, household_grant_eur
from model.solving.arrays import KG_PER_T, Floats, column
from model.supply.technologies import annuity_factor

_MEANS = ["dwellings", "floor_area_m2", "heat_kwh", "network_eur", "heater_eur"]


def household_cases(terms: Terms, buildings: pd.DataFrame, options: pd.DataFrame, stock: pd.DataFrame) -> pd.DataFrame:
    """Return `HOUSEHOLDS`.

    Typical are the middle half of a network's houses, or blocks, by heat demand, and among them those whose best
    heater is the commonest. A row is their mean, and `typical_ids` lists them.

    Args:
        terms: The settings.
        buildings: Those that the networks count on, whole: with `network_id`, `building_id`, `use`, `floor_area_m2`,
            `living_area_m2`, `heat_kwh` and `peak_kw`.
        options: `BUILDING_OPTIONS`.
        stock: The share of each of the `buildings` that has each existing heater today, by technology.
    """
    homes = buildings[buildings["use"].isin(DWELLINGS)]
    homes = homes.assign(dwellings=dwellings(homes, terms.business.dwelling_m2))
    homes = homes.assign(network_eur=network_cost_eur(terms, homes))
    homes = homes.join(_best_heaters(terms, homes, options), on="building_id")
    rows = [_case(terms, group, stock.loc[group.index]) for _, group in homes.groupby(["network_id", "use"])]
    cases = HOUSEHOLDS.conform(pd.DataFrame(rows, columns=list(HOUSEHOLDS.columns)))
    cases["typical_ids"] = pd.Series([row["typical_ids"] for row in rows], dtype=object)
    return cases.sort_values(["network_id", "use"], ascending=[True, False], ignore_index=True)


def network_cost_eur(terms: Terms, homes: pd.DataFrame) -> Floats:
    """Return the tariff, and the fee spread over the years of operation. The substation is the operator's."""
    business, rules = terms.business, terms.business.subsidies.households
    with_vat = 1 + business.vat_rate
    base_eur = business.base_price_eur_per_kw_year * column(homes, "peak_kw") + business.base_price_eur_per_year
    tariff_eur = business.price_eur_per_kwh * column(homes, "heat_kwh") + base_eur
    fee_eur = np.full(len(homes), with_vat * business.connection_fee_eur)
    if terms.is_paid(rules) and terms.funds(rules, NETWORK):
        fee_eur -= household_grant_eur(rules, fee_eur, column(homes, "dwellings"))
    annuity = annuity_factor(terms.supply.finance.interest_rate, business.operating_years)
    return np.asarray(with_vat * tariff_eur + annuity * fee_eur)


def heater_grant_eur(terms: Terms, name: str, investment_eur: Floats, dwelling_count: Floats) -> Floats:
    """Return the yearly worth of the grant on a new heater, whose investment is without planning and VAT."""
    rules = terms.business.subsidies.households
    heater = terms.supply.on_site_by_result_name()[name]
    if not (terms.is_paid(rules) and terms.funds(rules, name.removesuffix(ENCLOSED), heater)):
        return np.zeros(len(investment_eur))
    cost_eur = (1 + terms.business.vat_rate) * (1 + heater.planning_share) * investment_eur
    annuity = annuity_factor(terms.supply.finance.interest_rate, heater.lifetime_years)
    return annuity * household_grant_eur(rules, cost_eur, dwelling_count)


def _best_heaters(terms: Terms, homes: pd.DataFrame, options: pd.DataFrame) -> pd.DataFrame:
    """Return, by `building_id`, the `heater` that costs its owner least, and its `heater_eur`."""
    options = options.merge(homes[["building_id", "dwellings"]].drop_duplicates("building_id"), on="building_id")
    heaters = terms.supply.on_site_by_result_name()
    cost_eur = np.zeros(len(options))
    for name, rows in options.groupby("technology"):
        net_eur = column(rows, "annual_cost_eur") + np.nan_to_num(column(rows, "grant_eur"))
        if not terms.pays_co2_price(heaters[str(name)].carrier):
            net_eur = net_eur - terms.supply.policy.co2_price_eur_per_t * column(rows, "co2_t")
        grant_eur = heater_grant_eur(terms, str(name), column(rows, "investment_eur"), column(rows, "dwellings"))
        cost_eur[rows.index] = (1 + terms.business.vat_rate) * net_eur - grant_eur
    priced = options[["building_id"]].assign(heater=options["technology"], heater_eur=cost_eur)
    return priced.sort_values("heater_eur", kind="stable").drop_duplicates("building_id").set_index("building_id")


def _case(terms: Terms, homes: pd.DataFrame, stock: pd.DataFrame) -> dict[str, Any]:
    quarter = (len(homes) + 1) // 4
    typical = homes.sort_values("heat_kwh", kind="stable").iloc[quarter : len(homes) - quarter]
    heater = next(iter(typical["heater"].mode()), None)
    if heater is not None:
        typical = typical[typical["heater"].isin([heater])]
    return (
        {"network_id": homes["network_id"].iloc[0], "use": homes["use"].iloc[0], "building_count": len(homes)}
        | {name: float(column(typical, name).mean()) for name in _MEANS}
        | {"heater": heater, "typical_ids": list(typical["building_id"])}
        | _old_heater(terms, typical, stock)
    )


def _old_heater(terms: Terms, typical: pd.DataFrame, stock: pd.DataFrame) -> dict[str, Any]:
    """Price the commonest of today's heaters, which is paid off. Who has a heat pump has already changed."""
    supply = terms.supply
    kinds = {EXISTING + name: kind for name, kind in supply.existing_heaters.kinds.items() if not kind.heat_source}
    counts = stock.reindex(columns=list(kinds)).sum()
    if not counts.any():
        return {}
    name = str(counts.idxmax())
    old = kinds[name]
    carrier = supply.carriers[old.carrier]
    fuel_eur_per_kwh = carrier.price_eur_per_kwh
    if terms.pays_co2_price(old.carrier):
        fuel_eur_per_kwh += supply.policy.co2_price_eur_per_t * carrier.co2_kg_per_kwh / KG_PER_T
    heat_eur = (fuel_eur_per_kwh / old.efficiency + old.running_cost_eur_per_kwh) * typical["heat_kwh"].mean()
    upkeep_eur = old.upkeep_eur_per_kw_year * typical["peak_kw"].mean()
    return {"old_heater": name, "old_heater_eur": (1 + terms.business.vat_rate) * (heat_eur + upkeep_eur)}
