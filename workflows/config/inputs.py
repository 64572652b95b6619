"""The settings behind each input that has a tipping point."""

from collections.abc import Iterable

from gisdata.names import GRID_POWER
from model.settings import Heater, OnSiteTechnology
from workflows.config.implied import CURVE_KEY, LINE_KEYS, PIPE_COSTS
from workflows.config.schema import Config

_CONNECTION_COSTS = ("service_pipe_cost_eur_per_m", "substation_cost_eur_per_building", "substation_cost_eur_per_kw")
_DIGITS = 5


def scaled_settings(config: Config, name: str, change: float) -> dict[str, float]:
    """Return the settings with which an input has changed by this share of itself."""
    settings = config.flat()
    return {key: _rounded(settings[key] * (1 + change)) for key in _keys(config)[name] if settings[key]}


def renovation_settings(config: Config, saved_share: float) -> dict[str, float]:
    """Return the settings with which renovation saves this share of today's space heat in every building."""
    rates = {"renovation.rate": config.renovation.rate, "pathway.renovation_rate": config.pathway.renovation_rate}
    return {"demand.renovation_saving": _rounded(saved_share)} | {key: 0 for key, rate in rates.items() if rate}


def heater_cost_keys(name: str, heater: OnSiteTechnology) -> list[str]:
    """Return the settings that give the investment in a building's heater, without its heating rod."""
    return [f"on_site.{name}.{key}" for key in (LINE_KEYS if heater.cost_curve_eur is None else [CURVE_KEY])]


def _keys(config: Config) -> dict[str, list[str]]:
    heaters, plants = config.new_heaters(), config.site_plants()
    kept = config.kept_heaters().values() if config.existing_heaters.enabled else ()
    return {
        "heater_cost": [
            *(key for name, heater in heaters.items() for key in heater_cost_keys(name, heater)),
            *(f"on_site.{name}.backup_cost_eur_per_kw" for name in heaters),
            "enclosures.cost_eur",
        ],
        "household_power_price": [f"carriers.{GRID_POWER}.price_eur_per_kwh"],
        "household_fuel_price": [f"carriers.{fuel}.price_eur_per_kwh" for fuel in _fuels([*heaters.values(), *kept])],
        "plant_power_price": [f"carriers.{GRID_POWER}.plant_price_eur_per_kwh"],
        "plant_fuel_price": [f"carriers.{fuel}.plant_price_eur_per_kwh" for fuel in _fuels(plants.values())],
        "co2_price": ["policy.co2_price_eur_per_t"],
        "pipe_cost": list(PIPE_COSTS),
        "plant_cost": [
            *(f"plants.{name}.cost_eur_per_kw" for name in plants),
            "heat_storage.cost_eur_per_kwh",
            "sites.cost_eur",
        ],
        "connection_cost": [f"network.{key}" for key in _CONNECTION_COSTS],
        "connection_share": ["network.connection_share"],
        "interest_rate": ["finance.interest_rate"],
    }


def _fuels(heaters: Iterable[Heater]) -> list[str]:
    return sorted({heater.carrier for heater in heaters} - {GRID_POWER})


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")
