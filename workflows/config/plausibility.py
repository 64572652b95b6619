"""Find the settings that cannot be meant: a figure in the wrong unit, or two that contradict each other.

Only the impossible is refused. A cost of zero, or one that is prohibitive, is a fair question to ask.
"""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from gisdata.errors import did_you_mean
from gisdata.names import ASSET_KINDS, HEAT_STORAGE, NETWORK
from model.settings import Heater
from workflows.config.implied import CURVE_KEY, LINE_KEYS, gives
from workflows.config.paths import paths_in
from workflows.config.schema import Config, RasterConfig, is_file_key

# A heat pump that runs on gas makes up to 1.7 kWh of heat from a kWh, and one that runs on power up to 8.
_MOST_HEAT_PER_FUEL, _MOST_HEAT_PER_POWER = 2, 10
# Of the lower heating value: wet wood with flue gas condensation reaches 1.2.
_MOST_CHP_EFFICIENCY = 1.25
_KELVIN = 273.15
# Far beyond any prohibitive cost, and small enough that products of figures stay finite.
_LARGEST_NUMBER = 1e50
_SHARE_KEYS = (
    r"(_share|[._]rate|_saving|[._]factor|efficiency|concurrence|gap|_share_per_hour|power_share\.\d+"
    r"|saving_shares\.\w+)$"
)
_HEATERS = r"^(on_site|plants|existing_heaters\.kinds)\.\w+"


@dataclass(frozen=True)
class Mistake:
    """A key that cannot stay as it is, and the message that says why and what to do."""

    key: str
    message: str


@dataclass(frozen=True)
class _WrongUnit:
    """Values of these keys between `above` and `below` are in another unit, of which `per_unit` make the right one."""

    keys: str
    unit: str
    typed_in: str
    per_unit: float
    above: float
    below: float = math.inf


def _percent(keys: str, above: float) -> _WrongUnit:
    return _WrongUnit(keys, "a fraction", "%", 100, above)


_WRONG_UNITS = (
    _percent(r"^building_data\.efficiencies\.(heat_pump|electric)$", _MOST_HEAT_PER_POWER),
    _percent(r"^building_data\.efficiencies\.(?!heat_pump|electric)", _MOST_HEAT_PER_FUEL),
    _percent(r"^pathway\.other_heaters\.\w+\.efficiency$", _MOST_HEAT_PER_FUEL),
    _percent(rf"{_HEATERS}\.(efficiency|power_per_heat)$", _MOST_HEAT_PER_POWER),
    _percent(r"interest_rate$|discount_rate$|upkeep_share$", 0.999),
    _percent(r"^annuity_factor$", 2),
    _percent(r"^dispatch\.load_factor$|^demand\.age_classes\.\w+\.factor$", 20),
    _WrongUnit(r"co2_kg_per_kwh(\.\d+)?$|\.kg_per_kwh\.\w+$", "in kg per kWh", " g", 1000, 3),
    _WrongUnit(r"co2_price_eur_per_t(\.\d+)?$", "in euros per tonne", " EUR/kg", 0.001, 0, below=1),
    _WrongUnit(rf"{_HEATERS}\.running_cost_eur_per_kwh$", "in euros per kWh", " EUR/MWh", 1000, 1),
    _WrongUnit(r"^(network\.)?(service_pipe_)?loss_kw_per_m$", "in kW per metre", " W/m", 1000, 1),
    _WrongUnit(r"^plants\.\w+\.(reference|largest)_kw$", "in kW", " MW", 0.001, 0, below=50),
    _WrongUnit(r"^plants\.\w+\.smallest_kw$", "in kW", " MW", 0.001, 0, below=1),
    _WrongUnit(r"^business\..*_aid_eur_per_kwh$", "in euros per kWh", " cents", 100, 0.3),
    _WrongUnit(r"^business\.price_eur_per_kwh$", "in euros per kWh", " cents", 100, 1),
    _WrongUnit(r"^business\.base_price_eur_per_kw_year$", "in euros per kW", " cents", 100, 1000),
    _WrongUnit(r"^business\.connection_fee_eur$", "in euros", " thousand", 0.001, 0, below=100),
    _WrongUnit(r"^business\.connection_fee_eur$", "in euros", " cents", 100, 200_000),
    _WrongUnit(r"^business\..*\.max_grant_eur$", "in euros", " million", 0.000001, 0, below=1000),
    _WrongUnit(r"substation_pressure_bar$", "in bar", " kPa", 100, 25),
    _WrongUnit(r"^demand\.storey_height_m$", "in metres", " cm", 100, 50),
    _WrongUnit(r"^demand\.uses\.\w+\.peak_w_per_m2$", "in W per m2", " kW/m2", 0.001, 0, below=1),
)


def unusable_values(given: Mapping[str, Any]) -> Iterator[Mistake]:
    """Yield the values, among settings that are not validated yet, with which nothing can be computed or opened."""
    for key, value in given.items():
        numbers = [x for x in (value if isinstance(value, list) else [value]) if isinstance(x, int | float)]
        if any(_LARGEST_NUMBER < abs(number) < math.inf for number in numbers):
            yield Mistake(key, f"{key} is beyond {_LARGEST_NUMBER:g}.\nGive a smaller number, or null for no limit.")
        if is_file_key(key) and any(re.search(r"[\x00-\x1f]", str(path)) for path in paths_in(value)):
            cause = "in double quotes, a backslash and a letter stand for a sign such as a line break"
            yield Mistake(key, f"{key} is {value!r}: {cause}.\nPut the path in single quotes.")


def wrong_units(settings: Mapping[str, Any]) -> Iterator[Mistake]:
    """Yield the figures, among valid settings by dotted key, that only make sense in another unit."""
    for key, value in settings.items():
        if isinstance(value, bool) or not isinstance(value, int | float):
            continue
        if key.endswith("lifetime_years") and value >= 1900:
            yield Mistake(key, f"{key} is {value:g}, but it should be a number of years.\nWrite it as in 20.")
        for rule in _WRONG_UNITS:
            if rule.above < value < rule.below and re.search(rule.keys, key):
                advice = f"write {value:g}{rule.typed_in} as {value / rule.per_unit:g}"
                yield Mistake(key, f"{key} is {value:g}, but it should be {rule.unit}: {advice}.")


def how_to_write(key: str, value: object, most: float | None) -> str | None:
    """Say how to write a value that is no number, or above the `most` of its key, if its unit is the likely cause."""
    if isinstance(value, str) and (match := re.fullmatch(r"(\d+(\.\d+)?) ?%", value)):
        return f"write {match[1]}% as {float(match[1]) / 100:g}" if re.search(_SHARE_KEYS, key) else None
    if most is None or not isinstance(value, int | float):
        return None
    if re.search(_SHARE_KEYS, key) and value > 1 and value / 100 <= most:
        return f"write {value:g}% as {value / 100:g}"
    if re.search(r"_c(\.\w+)?$", key) and 0 <= value - _KELVIN <= most:
        return f"write {value:g} K as {value - _KELVIN:.0f}, in degrees Celsius"
    return None


def contradictions(config: RasterConfig, given: Mapping[str, Any]) -> Iterator[Mistake]:
    """Yield the settings that do not go with others. `given` are the user's own, by dotted key."""
    for key, heater in config.heaters_by_key().items():
        yield from _efficiency(config, key, heater)
    for name in config.on_site:
        curve = f"on_site.{name}.{CURVE_KEY}"
        for line in (f"on_site.{name}.{key}" for key in LINE_KEYS):
            if gives(given, curve) and gives(given, line):
                yield Mistake(
                    line,
                    f"{line} belongs to a cost line and {curve} to a curve, and a heater has only one of them.\n"
                    "Remove the line's figures, or set the curve to null.",
                )
    yield from _plants(config)
    yield from _network(config, given)
    if isinstance(config, Config):
        yield from _buildings(config, given)
        yield from _renovation(config, given)
        yield from _sweeps(config)
        yield from _subsidies(config, given)


def _renovation(config: Config, given: Mapping[str, Any]) -> Iterator[Mistake]:
    renovation = config.renovation
    yield from _unknown_ages(config, given, "renovation.saving_shares", renovation.saving_shares)
    others = {
        "demand.renovation_saving": config.demand.renovation_saving,
        "pathway.renovation_rate": config.pathway.renovation_rate,
    }
    for key, value in others.items():
        if value and renovation.rate:
            yield Mistake(
                key,
                f"{key} is {value:g} and renovation.rate is {renovation.rate:g}, and both say how much is renovated.\n"
                f"Remove {key}, and give the rate as renovation.rate: it holds for the plan and its pathway.",
            )
    if renovation.least_kwh_per_m2 > renovation.most_kwh_per_m2:
        yield Mistake(
            "renovation.least_kwh_per_m2" if "renovation.least_kwh_per_m2" in given else "renovation.most_kwh_per_m2",
            f"renovation.least_kwh_per_m2 is {renovation.least_kwh_per_m2:g}, which is above "
            f"renovation.most_kwh_per_m2, {renovation.most_kwh_per_m2:g}.\nGive both in kWh per m2 and year.",
        )


def _unknown_ages(config: Config, given: Mapping[str, Any], section: str, names: Iterable[str]) -> Iterator[Mistake]:
    ages = config.demand.age_classes
    for name in names:
        key = f"{section}.{name}"
        if key in given and name not in ages:
            yield Mistake(key, f"{key} names no age class.\nTake one of demand.age_classes: {', '.join(ages)}.")


def _subsidies(config: Config, given: Mapping[str, Any]) -> Iterator[Mistake]:
    subsidies = config.business.subsidies
    choices = {
        "networks": (subsidies.networks, [*config.plants, *(kind for kind in ASSET_KINDS if kind != "plant")]),
        "households": (subsidies.households, [*config.on_site, NETWORK]),
    }
    for section, (programme, known) in choices.items():
        key = f"business.subsidies.{section}.not_for"
        for name in programme.not_for:
            if key in given and name not in known:
                yield Mistake(key, f'{key} has "{name}".{did_you_mean(name, known)}\nIt can have: {", ".join(known)}.')


def _sweeps(config: Config) -> Iterator[Mistake]:
    key = "loop.battery_price_shares"
    count = len(set(config.loop.battery_price_shares))
    if count > config.limits.scenarios:
        yield Mistake(
            key,
            f"{key} has {count:,} values, and the limit is {config.limits.scenarios:,}.\n"
            "Give fewer, or raise limits.scenarios in a project.",
        )


def _efficiency(config: RasterConfig, key: str, heater: Heater) -> Iterator[Mistake]:
    carrier = config.carriers[heater.carrier]
    is_fuel = carrier.fossil or carrier.biomass or carrier.biogenic
    if is_fuel and heater.efficiency > _MOST_HEAT_PER_FUEL:
        yield Mistake(
            f"{key}.efficiency",
            f"{key}.efficiency is {heater.efficiency:g}, which is more heat than a fuel holds.\n"
            "Give it as a fraction: write 90% as 0.9.",
        )
    if key == "plants.electrode_boiler" and not heater.heat_source and heater.efficiency > 1.1:
        yield Mistake(
            f"{key}.efficiency",
            f"{key}.efficiency is {heater.efficiency:g}, which is more heat than its power holds.\n"
            "Give it as a fraction: write 99% as 0.99. A heat pump is another technology.",
        )
    total = heater.efficiency * (1 + heater.power_per_heat)
    if heater.power_per_heat and not heater.heat_source and total > _MOST_CHP_EFFICIENCY:
        yield Mistake(
            key,
            f"{key}.efficiency is {heater.efficiency:g} and its power_per_heat {heater.power_per_heat:g}, so heat and "
            f"power would be {total:.0%} of the fuel.\n"
            "The efficiency counts the heat alone: write 50% heat and 40% power as 0.5, with a power_per_heat of 0.8.",
        )


def _plants(config: RasterConfig) -> Iterator[Mistake]:
    for name, plant in config.plants.items():
        key = f"plants.{name}"
        if plant.source and not plant.heat_source and plant.efficiency > 1:
            yield Mistake(
                f"{key}.efficiency",
                f"{key}.efficiency is {plant.efficiency:g}, which is more heat than its source gives.\n"
                "Give it as a fraction: write 95% as 0.95.",
            )
    if HEAT_STORAGE in config.plants and config.heat_storage.enabled:
        yield Mistake(
            "heat_storage.enabled",
            f"heat_storage.enabled is true, and the results could not tell the tank from plants.{HEAT_STORAGE}.\n"
            "Give that technology another name.",
        )


def _network(config: RasterConfig, given: Mapping[str, Any]) -> Iterator[Mistake]:
    network = config.network
    supply_c, return_c = network.supply_temperature_c, network.return_temperature_c
    if return_c >= supply_c:
        yield Mistake(
            "network.return_temperature_c" if "network.return_temperature_c" in given else "network",
            f"network.return_temperature_c is {return_c:g}, which is not below network.supply_temperature_c, "
            f"{supply_c:g}.\nGive a colder return, or a warmer supply.",
        )
    mild = "network.mild_supply_temperature_c"
    mild_c = network.mild_supply_temperature_c
    if mild in given and mild_c is not None and not return_c < mild_c <= supply_c:
        yield Mistake(
            mild,
            f"{mild} is {mild_c:g}, but it should lie above the return, {return_c:g}, and at most at the supply, "
            f"{supply_c:g}.\nCorrect it, or set it to null for a constant supply temperature.",
        )
    if network.village_cost_factor > network.centre_cost_factor:
        yield Mistake(
            "network.village_cost_factor" if "network.village_cost_factor" in given else "network.centre_cost_factor",
            f"network.village_cost_factor is {network.village_cost_factor:g}, which is above "
            f"network.centre_cost_factor, {network.centre_cost_factor:g}.\n"
            "A trench costs most in a centre. For one cost everywhere, give both the same value.",
        )


def _buildings(config: Config, given: Mapping[str, Any]) -> Iterator[Mistake]:
    circuits = config.heating_circuits
    yield from _unknown_ages(config, given, "heating_circuits.supply_c", circuits.supply_c)
    key = "heating_circuits.mild_supply_c"
    warmest_c = max(circuits.unknown_age_supply_c, *circuits.supply_c.values())
    if key in given and circuits.mild_supply_c > warmest_c:
        yield Mistake(
            key,
            f"{key} is {circuits.mild_supply_c:g}, which is above the {warmest_c:g} that any house needs on the "
            "coldest day.\nLower it, or raise heating_circuits.supply_c.",
        )
    for name, use in config.demand.uses.items():
        key = f"demand.uses.{name}.hot_water_kwh_per_m2"
        if key in given and use.hot_water_kwh_per_m2 > use.heat_kwh_per_m2:
            yield Mistake(
                key,
                f"{key} is {use.hot_water_kwh_per_m2:g}, which is above its heat_kwh_per_m2, {use.heat_kwh_per_m2:g}.\n"
                "That is space heat and hot water together, so raise it.",
            )
