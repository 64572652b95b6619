"""Annual costs and efficiencies of technologies."""

import numpy as np
import pandas as pd

from model.arrays import Floats, column
from model.settings import Asset, Finance, Heater, NetworkSettings, PipeSettings

_KELVIN = 273.15
# In the heating season, brine from a borehole and river or sewage water are this much colder than the year's mean air.
_BELOW_MEAN_K = {"ground": 5, "water": 2}
# No compressor turns a smaller lift into a better efficiency.
_LEAST_LIFT_K = 15


def annuity_factor(interest_rate: float, lifetime_years: float) -> float:
    """Return the share of an investment that is paid each year: i / (1 - (1 + i)^-n)."""
    if interest_rate < 1e-9:
        return 1 / lifetime_years
    return float(interest_rate / (1 - (1 + interest_rate) ** -lifetime_years))


def annual_costs(asset: Asset, finance: Finance, **investments_eur: float) -> dict[str, float]:
    """Return the columns of annuity and upkeep, for an investment per each unit, such as `kw`."""
    shares = {"cost": annuity_factor(finance.interest_rate, asset.lifetime_years), "upkeep": asset.upkeep_share}
    return {
        f"{part}_eur_per_{unit}": share * eur for part, share in shares.items() for unit, eur in investments_eur.items()
    }


def annual_share(asset: Asset, finance: Finance) -> float:
    """Return the annuity and the upkeep, as a share of the investment."""
    return annuity_factor(finance.interest_rate, asset.lifetime_years) + asset.upkeep_share


def connection_investments_eur(buildings: pd.DataFrame, network: NetworkSettings) -> tuple[Floats, Floats]:
    """Return the investments in substations and in service pipes for each row's buildings."""
    count, peak_kw, length_m = (column(buildings, name) for name in ("building_count", "peak_kw", "connection_m"))
    substations_eur = network.substation_cost_eur_per_building * count + network.substation_cost_eur_per_kw * peak_kw
    return substations_eur, network.service_pipe_cost_eur_per_m * length_m


def annual_connection_eur(buildings: pd.DataFrame, network: NetworkSettings, finance: Finance) -> Floats:
    """Return their annual cost."""
    substations_eur, service_pipes_eur = connection_investments_eur(buildings, network)
    substation_share = (
        annuity_factor(finance.interest_rate, network.substation_lifetime_years) + network.substation_upkeep_share
    )
    pipe_share = annuity_factor(finance.interest_rate, network.lifetime_years)
    return np.asarray(substation_share * substations_eur + pipe_share * service_pipes_eur, dtype=float)


def source_limit_kw(plant: Heater, places: pd.DataFrame) -> Floats:
    """Return the most of a plant technology that each place can hold, by its waste heat or its water."""
    name = plant.source_column()
    return column(places, name) if name else np.full(len(places), np.inf)


def annual_pipe_costs(edges: pd.DataFrame, settings: PipeSettings, annuity: float) -> tuple[Floats, Floats]:
    """Return each edge's annual cost if it has a pipe, and per kW of it: thesis (3.68) and (3.69).

    An existing pipe costs only its upkeep.
    """
    length_m = edges["length_m"].to_numpy(dtype=float)
    new_m = length_m * ~edges["existing"].to_numpy(dtype=bool)
    fixed_eur = annuity * settings.pipe_cost_eur_per_m * new_m + settings.upkeep_eur_per_m_year * length_m
    return fixed_eur, annuity * settings.pipe_cost_eur_per_m_kw * new_m


def efficiency_by_step(technology: Heater, steps: pd.DataFrame) -> Floats:
    """Return heat per kWh of the carrier in each step.

    For a heat pump: efficiency * T_supply / (T_supply - T_source), in kelvin, and at least 1, where its
    heating rod takes over.
    """
    if technology.heat_source is None or technology.supply_temperature_c is None:
        return np.full(len(steps), technology.efficiency)
    source_c = steps["temperature_c"].to_numpy()
    if below_k := _BELOW_MEAN_K.get(technology.heat_source):
        source_c = np.full(len(steps), np.average(source_c, weights=steps["hours"]) - below_k)
    lift_k = np.maximum(technology.supply_temperature_c - source_c, _LEAST_LIFT_K)
    cop: Floats = np.maximum(technology.efficiency * (technology.supply_temperature_c + _KELVIN) / lift_k, 1)
    return cop
