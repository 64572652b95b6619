"""The defaults that follow from a user's other settings, such as the milestones from the target year."""

import math
import re
from collections.abc import Mapping
from datetime import MAXYEAR, MINYEAR
from typing import Any

from gisdata.defaults import TARGET_YEAR, default_settings, default_trends, pathway_key
from gisdata.names import GRID_POWER, HEAT_STORAGE
from gisdata.settings import Settings
from model.pathway.settings import PathwaySettings
from model.settings import Carrier, PlantTechnology
from pipeline.settings import STOCK_FIGURE
from workflows.config.schema import REMOVED

CURVE_KEY = "cost_curve_eur"
LINE_KEYS = ("cost_eur_per_building", "cost_eur_per_kw")
# Default technologies whose names a user was free to take in format 1, and their sections.
ADDED_IN_FORMAT_2 = {"green_gas_boiler": "on_site", "green_gas_peak_boiler": "plants", "electrode_boiler": "plants"}
# Default plants whose names a user was free to take in either format, and the carriers that came with them.
_SOURCE_PLANTS = {"deep_geothermal": "geothermal_heat", "bought_heat": "contract_heat", "solar_field": "sunlight"}
PIPE_COSTS = ("network.pipe_cost_eur_per_m", "network.pipe_cost_eur_per_m_kw")
SIZE_COSTS_KEY = "network.usual_size_costs"
# Two figures that are scaled by hand and rounded keep their proportion this well.
_PROPORTION_TOLERANCE = 0.005
# With any of these the hourly check asks what the plan has not answered.
_BEYOND_THE_PLAN = ("heat_storage", "resize_plants", "load_factor", "prices_file")


def target_year(given: Mapping[str, Any]) -> int:
    """Return the year that settings by dotted key plan for."""
    return year_or(given.get("policy.target_year"), TARGET_YEAR)


def year_or(value: Any, usual: int) -> int:
    """Read a year that is not validated yet. Validation says later what is wrong with one that cannot be read."""
    try:
        year = int(value)
    except (TypeError, ValueError, OverflowError):
        return usual
    return year if MINYEAR <= year <= MAXYEAR else usual


def implied_settings(given: Mapping[str, Any]) -> dict[str, Any]:
    """Return what to lay over the defaults, and under the `given` settings. Both are by dotted key."""
    implied: dict[str, Any] = {}
    rules = (_heaters, _taken_names, _own_entries, _own_figures, _network, _pipe_line, _subsidies, _dispatch, _pathway)
    for rule in rules:
        implied |= rule(given)
    return {key: value for key, value in implied.items() if key not in given}


def gives(given: Mapping[str, Any], key: str) -> bool:
    """Tell whether there is a value for a key, or any key inside it."""
    return given.get(key) is not None or any(other.startswith(f"{key}.") for other in given)


def names_under(given: Mapping[str, Any], section: str) -> list[str]:
    """Return the entries of a section for which there are settings."""
    inside = [key.removeprefix(f"{section}.") for key in given if key.startswith(f"{section}.")]
    return list(dict.fromkeys(key.partition(".")[0] for key in inside if "." in key))


def _heaters(given: Mapping[str, Any]) -> dict[str, Any]:
    """A cost line replaces the curve, a new heater with a curve needs no line, and backup heat needs grid power."""
    implied: dict[str, Any] = {}
    usual = default_settings()["on_site"]
    for name in names_under(given, "on_site"):
        heater = f"on_site.{name}"
        if any(gives(given, f"{heater}.{key}") for key in LINE_KEYS):
            implied[f"{heater}.{CURVE_KEY}"] = None
        if gives(given, f"{heater}.{CURVE_KEY}") and name not in usual:
            implied |= {f"{heater}.{key}": 0 for key in LINE_KEYS}
        if given.get(f"{heater}.carrier", GRID_POWER) != GRID_POWER:
            implied[f"{heater}.backup_heat_share"] = None
    return implied


def _taken_names(given: Mapping[str, Any]) -> dict[str, Any]:
    """A user's technology displaces a default of the same name in the other section."""
    implied = {}
    for name, section in (ADDED_IN_FORMAT_2 | dict.fromkeys(_SOURCE_PLANTS, "plants")).items():
        other = "plants" if section == "on_site" else "on_site"
        if gives(given, f"{other}.{name}.carrier") and not gives(given, f"{section}.{name}"):
            implied[f"{section}.{name}"] = REMOVED
    if gives(given, f"plants.{HEAT_STORAGE}"):
        implied["heat_storage.enabled"] = False
    return implied


def _own_entries(given: Mapping[str, Any]) -> dict[str, Any]:
    """A plant or carrier that is given in full takes nothing from the default of its name.

    A plant that runs on that default's carrier, which the user has not defined, is the default with other figures.
    """
    implied = {}
    for plant, carrier in _SOURCE_PLANTS.items():
        if _gives_in_full(given, f"carriers.{carrier}", Carrier):
            implied[f"carriers.{carrier}"] = REMOVED
        elif given.get(f"plants.{plant}.carrier") == carrier:
            continue
        if _gives_in_full(given, f"plants.{plant}", PlantTechnology):
            implied[f"plants.{plant}"] = REMOVED
    return implied


def _gives_in_full(given: Mapping[str, Any], entry: str, model: type[Settings]) -> bool:
    return all(gives(given, f"{entry}.{key}") for key, field in model.model_fields.items() if field.is_required())


def _own_figures(given: Mapping[str, Any]) -> dict[str, Any]:
    """A figure of the user's wins over the country's even where it equals the default, which its value cannot tell."""
    keys = sorted(key for key in given if re.fullmatch(STOCK_FIGURE, key))
    return {"demand.own_figures": keys} if keys else {}


def _network(given: Mapping[str, Any]) -> dict[str, Any]:
    """The supply temperature stays constant if its value for mild weather would not be above the return."""
    return_c = given.get("network.return_temperature_c")
    if isinstance(return_c, int | float) and return_c >= default_settings()["network"]["mild_supply_temperature_c"]:
        return {"network.mild_supply_temperature_c": None}
    return {}


def _pipe_line(given: Mapping[str, Any]) -> dict[str, Any]:
    """Both pipe costs, in another proportion than the defaults', are a line of the user's own."""
    try:
        per_m, per_m_kw = (float(given[key]) for key in PIPE_COSTS)
    except (KeyError, TypeError, ValueError, OverflowError):
        return {}
    usual_per_m, usual_per_m_kw = (default_settings()["network"][key.partition(".")[2]] for key in PIPE_COSTS)
    is_scaled = math.isclose(per_m / usual_per_m, per_m_kw / usual_per_m_kw, rel_tol=_PROPORTION_TOLERANCE)
    return {} if is_scaled else {SIZE_COSTS_KEY: False}


def _subsidies(given: Mapping[str, Any]) -> dict[str, Any]:
    """A grant of the user's own holds wherever the area lies."""
    programmes = [f"business.subsidies.{name}" for name in ("networks", "households")]
    return {f"{programme}.country": None for programme in programmes if gives(given, f"{programme}.grant_share")}


def _dispatch(given: Mapping[str, Any]) -> dict[str, Any]:
    """The hourly check adds storage only beyond the plan's own question, and then at the figures of the plan's tank."""
    keys = [f"heat_storage.{key}" for key in default_settings()["heat_storage"]]
    implied = {f"dispatch.{key}": given[key] for key in keys if gives(given, key)}
    if any(given.get(f"dispatch.{key}") is not False and gives(given, f"dispatch.{key}") for key in _BEYOND_THE_PLAN):
        implied["dispatch.add_storage"] = True
    return implied


def _pathway(given: Mapping[str, Any]) -> dict[str, Any]:
    """A trend follows its source up to the target year. Beside a figure of the user's, only its start is kept."""
    fields = PathwaySettings.model_fields
    target = target_year(given)
    today = year_or(given.get("pathway.first_year"), fields["first_year"].default)
    # A target year that has come leaves the plan valid, and is refused where a pathway is asked for.
    last = max(target, today + 1)
    milestones = [year for year in fields["milestones"].default if today < year < last]
    implied: dict[str, Any] = {"pathway.milestones": [*milestones, last]}
    own = given.get("pathway.milestones")
    if isinstance(own, list | tuple) and own:
        last = year_or(own[-1], last)
    for key, path in default_trends().items():
        trend = pathway_key(key)
        is_own = gives(given, key) or gives(given, trend)
        for year in path:
            if year > target or year >= last or (is_own and year != min(path)):
                implied[f"{trend}.{year}"] = REMOVED
    return implied
