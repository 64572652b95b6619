"""Read the settings that come from outside a YAML file: from `--set`, from a cell, or from Python."""

import re
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

from ruamel.yaml import YAML

from gisdata.errors import InputError, shortened
from model.dispatch import settings as dispatch
from model.loop.settings import LoopSettings
from model.multi_energy import settings as multi_energy
from model.network.settings import NetworkParameters
from model.pathway import settings as pathway
from workflows.config.key_tree import types_of
from workflows.config.schema import Config, is_file_key
from workflows.config.yaml_limits import MOST_DEPTH, UNREADABLE, require_modest

# The sections in which the key of an option can start, in one command or another.
_ROOTS = (
    Config,
    NetworkParameters,
    LoopSettings,
    dispatch.DispatchSettings,
    dispatch.TableParameters,
    multi_energy.MultiEnergySettings,
    multi_energy.TableParameters,
    pathway.PathwaySettings,
    pathway.TableParameters,
)


def parse_assignment(assignment: str) -> tuple[str, Any]:
    """Read `KEY=VALUE`."""
    key, equals, text = (part.strip() for part in assignment.partition("="))
    if not equals or not key:
        raise InputError(f'--set "{assignment}" has no KEY=VALUE.\nWrite it as in --set policy.co2_cap_t=5000.')
    return key, parse_value(key, text, f"Option {key}")


def parse_value(key: str, text: str, where: str) -> Any:
    """Read a value that stands alone. Text stays as it is typed, and the rest is read as in the file."""
    _require_shallow({key: text})
    types = [kind for root in _ROOTS for kind in types_of(root, key)]
    has_words = tuple[str, ...] in types
    is_name = (str in types or has_words) and not is_file_key(key) and not key.endswith("crs")
    if text in ("", "null") or (text.lower() in ("none", "null", "~") and not is_name):
        return None
    if quoted := re.fullmatch(r"'([^']*)'|\"([^\"]*)\"", text):
        return quoted[0][1:-1]
    if str in types or (has_words and not text.startswith("[")):
        return text
    try:
        require_modest(text, where)
        value = YAML(typ="base" if has_words else "safe", pure=True).load(text)
    except UNREADABLE:
        return text
    return value if isinstance(value, bool | int | float | list) else text


def given_settings(settings: object) -> Mapping[str, Any]:
    """Return the argument `settings` of a public function, once it is known to be values by key."""
    if settings is None:
        return {}
    if not isinstance(settings, Mapping) or not all(isinstance(key, str) for key in settings):
        raise InputError(
            f"settings is {shortened(settings)}, but it should be a dictionary of values by key.\n"
            'Write it as in {"osm.file": "town.osm.pbf", "policy.co2_cap_t": 5000}.'
        )
    _require_shallow(settings)
    return {key: _plain(value) for key, value in settings.items()}


def _plain(value: Any) -> Any:
    """Turn paths, and the numbers and arrays of numpy, into what YAML and JSON can hold."""
    if isinstance(value, Mapping):
        return {_plain(name): _plain(inner) for name, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    if isinstance(value, PurePath):
        return str(value)
    return value.tolist() if hasattr(value, "tolist") else value


def _require_shallow(value: object, key: str = "", depth: int = 0) -> None:
    if depth > MOST_DEPTH:
        raise InputError(f"Option {key[:60]} is nested too deeply: the limit is {MOST_DEPTH} levels.\nCorrect it.")
    if isinstance(value, Mapping):
        for name, inner in value.items():
            _require_shallow(inner, key or str(name), depth + 1 + str(name).count("."))
    elif isinstance(value, list | tuple):
        for inner in value:
            _require_shallow(inner, key, depth + 1)
