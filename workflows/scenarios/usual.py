"""The sweeps of a project that names none: the inputs that are hard to know, and that move a plan most."""

from collections.abc import Iterable
from typing import Any

from gisdata.names import GRID_POWER
from pipeline.demand.renovation_settings import MOST_RATE, MOST_SAVING_SHARE
from workflows.config.implied import PIPE_COSTS
from workflows.config.inputs import heater_cost_keys
from workflows.config.schema import Config

_LOWER, _HIGHER = "-30%", "+30%"
_COOLER_K = 10
_FASTER_RATE = 0.02
# A cooler network could not heat a building.
_LEAST_SUPPLY_C = 40
# Half of a lower price would be taken for one per kg.
_LEAST_CO2_EUR_PER_T = 2


def usual_sweeps(config: Config) -> dict[str, Any]:
    """Return the sweeps as `heatplan.yaml` would have them. An input that the project does not use has none."""
    has_fossil = config.policy.fossil_fuels
    enclosures = ["enclosures.cost_eur", "enclosures.cost_share"] if config.enclosures.enabled else []
    plants = [f"plants.{name}.cost_eur_per_kw" for name, each in config.new_plants().items() if each.heat_source]
    wood = [name for name, each in config.carriers.items() if each.biomass]
    relative = {
        "electricity price": (_prices([GRID_POWER]), [_LOWER, _HIGHER]),
        "heat pump cost": (_heat_pump_costs(config), [_LOWER, _HIGHER]),
        # These two make room for the two scenarios on fossil fuels.
        "enclosure cost": (enclosures, [_HIGHER] if has_fossil else [_LOWER, _HIGHER]),
        "large heat pump cost": (plants, [_LOWER] if has_fossil else [_LOWER, _HIGHER]),
        "pipe cost": (list(PIPE_COSTS), [_LOWER, _HIGHER]),
        "wood price": (_prices(wood), [_HIGHER]),
    }
    if has_fossil:
        relative["gas price"] = (_prices(["gas"]), [_HIGHER])
    if has_fossil and config.policy.co2_price_eur_per_t >= _LEAST_CO2_EUR_PER_T:
        relative["CO2 price"] = (["policy.co2_price_eur_per_t"], ["-50%"])
    sweeps: dict[str, Any] = {
        name: {"keys": keys, "values": values} for name, (keys, values) in relative.items() if keys
    }
    share = config.network.connection_share
    shares = {round(min(max(share + step, 0.05), 1), 4) for step in (-0.2, 0.2)} - {share}
    sweeps["connection share"] = {"keys": ["network.connection_share"], "values": sorted(shares)}
    return sweeps | _more_renovation(config)


def _more_renovation(config: Config) -> dict[str, Any]:
    """Raise the setting by which the project states its renovation, unless that would change nothing."""
    if config.demand.renovation_saving:
        saving = round(min(1 - 0.7 * (1 - config.demand.renovation_saving), MOST_SAVING_SHARE), 4)
        sweep = {"keys": ["demand.renovation_saving"], "values": [saving]}
        return {"renovation": sweep} if saving > config.demand.renovation_saving else {}
    renovation = config.renovation_in_plan()
    rate = round(min(renovation.rate + _FASTER_RATE, MOST_RATE), 4)
    if rate == renovation.rate or renovation.share == 1 or config.policy.target_year <= config.pathway.first_year:
        return {}
    key = "pathway.renovation_rate" if config.pathway.renovation_rate else "renovation.rate"
    return {"renovation rate": {"keys": [key], "values": [rate]}}


def cooler_network(config: Config) -> dict[str, float]:
    """Return the network's temperatures, each 10 K lower, so that a pipe carries as much as before."""
    network = config.network
    if network.supply_temperature_c - _COOLER_K < _LEAST_SUPPLY_C or network.return_temperature_c < _COOLER_K:
        return {}
    celsius = {"supply": network.supply_temperature_c, "return": network.return_temperature_c}
    if network.mild_supply_temperature_c is not None:
        celsius["mild_supply"] = min(network.mild_supply_temperature_c, network.supply_temperature_c)
    return {f"network.{name}_temperature_c": value - _COOLER_K for name, value in celsius.items()}


def _prices(carriers: Iterable[str]) -> list[str]:
    return [f"carriers.{name}.{key}" for name in carriers for key in ("price_eur_per_kwh", "plant_price_eur_per_kwh")]


def _heat_pump_costs(config: Config) -> list[str]:
    heat_pumps = {name: heater for name, heater in config.new_heaters().items() if heater.heat_source}
    return [key for name, heater in heat_pumps.items() for key in heater_cost_keys(name, heater)]
