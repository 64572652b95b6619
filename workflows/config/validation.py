"""Lay the user's settings over the defaults, and explain in plain words what is wrong with them."""

import copy
import difflib
import re
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from gisdata.defaults import TARGET_YEAR, default_settings
from gisdata.errors import InputError, did_you_mean
from gisdata.settings import Settings
from workflows.config.implied import implied_settings, target_year
from workflows.config.plausibility import contradictions, how_to_write, wrong_units
from workflows.config.schema import Config, RasterConfig, flatten, put

Model = TypeVar("Model", bound=Settings)
AnyConfig = TypeVar("AnyConfig", bound=RasterConfig)

# An example of a key, for the sections that are empty by default. The pathway's others are by year.
_USUAL_KEYS = {"columns": "address", "uses": "house", "kg_per_kwh": "gas", "pollutants": "NOx.cost_eur_per_t"}


@cache
def default_config(year: int = TARGET_YEAR) -> Config:
    """Return the config of a project that sets nothing but its target year."""
    return validate_config(Config, {"policy.target_year": year}, lambda _: "The defaults")


def usual_settings(config: RasterConfig) -> dict[str, Any]:
    """Return, by dotted key, the values that are not the user's own: the defaults of the config's target year."""
    year = config.policy.target_year
    return dict(flatten(default_settings(year))) | default_config(year).flat() | {"policy.target_year": TARGET_YEAR}


def validate_config(model: type[AnyConfig], settings: Mapping[Any, Any], origin: Callable[[str], str]) -> AnyConfig:
    """Return what `settings` make of the defaults of their target year. `origin` says where a key was written."""
    given = dict(flatten(settings))
    defaults = {key: x for key, x in default_settings(target_year(given)).items() if key in model.model_fields}
    implied = {key: x for key, x in implied_settings(given).items() if key.partition(".")[0] in defaults}
    config = validate(model, defaults, implied | given, origin)
    if mistake := next(contradictions(config, given), None):
        raise InputError(f"{origin(mistake.key)}: {mistake.message}")
    return config


def validate(
    model: type[Model], defaults: Mapping[str, Any], settings: Mapping[Any, Any], origin: Callable[[str], str]
) -> Model:
    """Lay settings over defaults, and check the outcome.

    Args:
        model: The schema to check against.
        defaults: Nested values that are valid on their own.
        settings: The user's values, nested or by dotted key.
        origin: Says for a dotted key where it was written, such as a file and its line. A message starts with that.
    """
    merged = copy.deepcopy(dict(defaults))
    tree = model.model_validate(defaults).model_dump(mode="json")
    known = dict(flatten(tree))
    for key, value in flatten(settings):
        # A heading with nothing under it changes nothing, and an emptied column mapping is none.
        section = key.rpartition(".")[0]
        is_in_mapping = section.endswith((".columns", ".uses", ".max_fuel_kwh")) and _is_section(tree, section)
        if value is not None or not (_is_section(tree, key) or is_in_mapping):
            put(merged, key, value)
    try:
        valid = model.model_validate(merged)
    except ValidationError as error:
        problems = error.errors()
        first = min(problems, key=lambda problem: problem["type"] != "extra_forbidden")
        key = ".".join(str(part) for part in first["loc"] if part != "[key]")
        raise InputError(f"{origin(key)}: {_explain(key, first, problems, known)}") from None
    if mistake := next(wrong_units(dict(flatten(valid.model_dump(mode="json")))), None):
        raise InputError(f"{origin(mistake.key)}: {mistake.message}")
    return valid


def _is_section(tree: Any, key: str) -> bool:
    for part in key.split("."):
        tree = tree.get(part) if isinstance(tree, dict) else None
    return isinstance(tree, dict)


def _explain(key: str, problem: ErrorDetails, problems: list[ErrorDetails], known: Mapping[str, Any]) -> str:
    given = problem["input"]
    section, _, leaf = key.rpartition(".")
    if problem["loc"][-1:] == ("[key]",) and problem["type"] != "literal_error":
        return f'"{key}" is not a setting.\nUnder {section} can stand years from 1990 to 2100, as in {section}.2030.'
    if problem["loc"][-1:] == ("[key]",):
        names = re.findall(r"'(\w+)'", problem["msg"])
        offer = did_you_mean(f"{section}.{given}", [f"{section}.{name}" for name in names])
        return f'"{key}" is not a setting.{offer}\nUnder {section} can stand: {", ".join(names)}.'
    if problem["type"] == "extra_forbidden":
        whole_key = next(flatten({key: given}), (key,))[0]
        return f'"{whole_key}" is not a setting.{_nearest(whole_key, known)}\nThe manual in docs/ lists all settings.'
    if problem["type"] == "missing" and isinstance(problem["loc"][-1], str):
        missing = [str(other["loc"][-1]) for other in problems if other["loc"][:-1] == problem["loc"][:-1]]
        siblings = {other.rpartition(".")[0] for other in known}
        return (
            f'"{section}" is not among the defaults.{did_you_mean(section, siblings)}\n'
            f"To add it as a new entry, also give: {', '.join(missing)}."
        )
    if problem["type"] in ("model_type", "dict_type"):
        usual_key = _USUAL_KEYS.get(leaf, "2030" if key.startswith("pathway.") else "carrier")
        example = next((other for other in known if other.startswith(f"{key}.")), f"{key}.{usual_key}")
        return f'"{key}" is a section, and cannot be "{given}".\nSet a key inside it, such as {example}.'
    if problem["type"] == "tuple_type" or (problem["type"] == "missing" and isinstance(problem["loc"][-1], int)):
        return (
            f"{key} is {given!r}, but it should be a list.\nWrite it in square brackets, as in [a, b] or [[1600, 0.8]]."
        )
    cause = re.sub("^Input", "it", problem["msg"].removeprefix("Value error, ")).split(", unable to parse")[0]
    if isinstance(given, Mapping):
        return f"{key}: {cause}." if key else f"{cause}."
    if isinstance(given, str) and re.fullmatch(r"[\d.]+,\d+", given):
        cause += ", with a point for decimals and no thousands separator"
    if advice := how_to_write(key, given, problem.get("ctx", {}).get("le")):
        cause += f": {advice}"
    usual = known.get(key)
    remedy = "Correct it, or remove it" + (" to use the default." if usual is None else f" to use {usual}.")
    return f"{key} is {'empty' if given is None else repr(given)}, but {cause[0].lower()}{cause[1:]}.\n{remedy}"


def _nearest(key: str, known: Mapping[str, Any]) -> str:
    """Offer the nearest key, also where the right name stands in the wrong section."""
    same_name = [other for other in known if other.rpartition(".")[2] == key.rpartition(".")[2]]
    nearest = difflib.get_close_matches(key, same_name or known, n=1, cutoff=0)
    return f' Did you mean "{nearest[0]}"?'
