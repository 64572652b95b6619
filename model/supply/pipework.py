"""What pipes and house connections cost, and what they lose."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from gisdata.names import CONNECTED, HAS_SUBSTATION
from model.settings import Finance, NetworkSettings, PipeSettings
from model.solving.arrays import Floats, column
from model.supply.technologies import annuity_factor
from model.supply.temperatures import network_supply_c

# The share of the land beside a street that buildings cover, in a village and in a city centre.
_VILLAGE_BUILT_SHARE, _CENTRE_BUILT_SHARE = 0.15, 0.5


class Losses(NamedTuple):
    """What a metre loses as the mean over the year."""

    trench_kw_per_m: float
    trench_share_per_m: float
    """On top of that, as a share of the pipe's capacity."""
    service_pipe_kw_per_m: float


def yearly_losses(network: NetworkSettings, steps: pd.DataFrame) -> Losses:
    """Scale the losses by how much warmer the water is than the ground, which has the air's mean temperature."""
    scale = 1.0
    if network.loss_reference_k is not None:
        water_c = (network_supply_c(network, steps) + network.return_temperature_c) / 2
        warmer_k = np.average(water_c - column(steps, "temperature_c"), weights=column(steps, "hours"))
        scale = max(float(warmer_k), 0) / network.loss_reference_k
    return Losses(
        scale * network.loss_kw_per_m, scale * network.loss_share_per_m, scale * network.service_pipe_loss_kw_per_m
    )


def trench_cost_factor(built_share: Floats, network: NetworkSettings) -> Floats:
    """Return by how much its surroundings and planning multiply the investment in each trench."""
    ends = [network.village_cost_factor, network.centre_cost_factor]
    return (1 + network.planning_share) * np.interp(built_share, [_VILLAGE_BUILT_SHARE, _CENTRE_BUILT_SHARE], ends)


def cost_factors(edges: pd.DataFrame) -> Floats:
    """Return each edge's `cost_factor`. A user's own tables have none, and their costs hold as given."""
    return column(edges, "cost_factor") if "cost_factor" in edges else np.ones(len(edges))


def annual_pipe_costs(edges: pd.DataFrame, settings: PipeSettings, annuity: float) -> tuple[Floats, Floats]:
    """Return each edge's annual cost if it has a pipe, and per kW of it: Dorfner's thesis (3.68) and (3.69).

    fixed_eur = (annuity * cost_factor * pipe_cost_eur_per_m + upkeep_eur_per_m_year) * length_m
    capacity_eur = annuity * cost_factor * pipe_cost_eur_per_m_kw * length_m

    Args:
        edges: With `length_m`, `existing` and optionally `cost_factor`. An existing pipe costs only its upkeep.
        settings: The costs in the formulas.
        annuity: The share of the investment that is paid each year.
    """
    fixed_eur, eur_per_kw = pipe_investment_line(edges, settings)
    return annuity * fixed_eur + settings.upkeep_eur_per_m_year * column(edges, "length_m"), annuity * eur_per_kw


def pipe_investment_line(edges: pd.DataFrame, settings: PipeSettings) -> tuple[Floats, Floats]:
    """Return the investment in each edge by the settings' line: its fixed part, and that per kW."""
    charged_m = column(edges, "length_m") * cost_factors(edges) * ~edges["existing"].to_numpy(dtype=bool)
    return settings.pipe_cost_eur_per_m * charged_m, settings.pipe_cost_eur_per_m_kw * charged_m


def connection_investments_eur(buildings: pd.DataFrame, network: NetworkSettings) -> tuple[Floats, Floats]:
    """Return the investments in substations and in service pipes for each row's buildings, with planning.

    A row has `building_count`, `peak_kw` and `connection_m`. If its `connection` is "existing", both are there.
    """
    is_new = (
        ~buildings["connection"].isin([CONNECTED, HAS_SUBSTATION]).to_numpy() if "connection" in buildings else True
    )
    factor = (1 + network.planning_share) * is_new
    service_pipes_eur = network.service_pipe_cost_eur_per_m * column(buildings, "connection_m")
    return factor * _substations_eur(buildings, network), factor * service_pipes_eur


def annual_connection_eur(buildings: pd.DataFrame, network: NetworkSettings, finance: Finance) -> Floats:
    """Return their annuities, and the substations' upkeep."""
    substations_eur, service_pipes_eur = connection_investments_eur(buildings, network)
    return (
        annuity_factor(finance.interest_rate, network.substation_lifetime_years) * substations_eur
        + annuity_factor(finance.interest_rate, network.lifetime_years) * service_pipes_eur
        + substation_upkeep_eur(buildings, network)
    )


def substation_upkeep_eur(buildings: pd.DataFrame, network: NetworkSettings) -> Floats:
    """Return the yearly upkeep of each row's substations, new or existing."""
    return network.substation_upkeep_share * _substations_eur(buildings, network)


def _substations_eur(buildings: pd.DataFrame, network: NetworkSettings) -> Floats:
    count, peak_kw = column(buildings, "building_count"), column(buildings, "peak_kw")
    return network.substation_cost_eur_per_building * count + network.substation_cost_eur_per_kw * peak_kw
