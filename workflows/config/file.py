"""Read and change `heatplan.yaml`, keeping the user's comments."""

import copy
import io
import json
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap
from ruamel.yaml.error import MarkedYAMLError

from gisdata.about import FORMAT_VERSION
from gisdata.errors import InputError, did_you_mean
from gisdata.formats.files import read_json_or_empty, read_text
from workflows.config.migrations.document import upgrade
from workflows.config.migrations.pins import pins_for
from workflows.config.paths import found_again, paths_in
from workflows.config.scenario_syntax import STUDY
from workflows.config.schema import FILE_KEYS, REMOVED, Config, flatten, put
from workflows.config.validation import default_config, validate_config
from workflows.config.yaml_limits import MOST_BYTES, UNREADABLE, require_modest
from workflows.config.yaml_text import with_additions
from workflows.project_files import BATCH_RECORD, Output

FILE_NAME = "heatplan.yaml"

_HEADER = """\
# A heatplan project. Change a value and run `heatplan run` on this folder again.
# Paths start at this folder. Any default cost or efficiency can be set here too; the
# sheet "settings" of results.xlsx lists every key with its value and source. For example:
#
#carriers:
#  electricity:
#    price_eur_per_kwh: 0.2
#on_site:
#  pellet_boiler:
#    enabled: false
#scenarios:                   # for `heatplan scenarios`
#  few customers:
#    network.connection_share: 0.4

"""
# The settings that most planners change, which a new file spells out.
_SHOWN = {
    "format_version": (),
    "title": (),
    "osm": ("file",),
    "area": ("place", "name", "boundary_file"),
    "crs": (),
    "buildings": ("file", "mode"),
    "building_data": ("file",),
    "calibration": ("total_kwh", "raster_file"),
    "streets": ("file", "method", "access_roads", "max_distance_m"),
    "raster": ("cell_size_m",),
    "weather": ("file", "source", "warming_k"),
    "loads": ("file", "steps"),
    "policy": ("target_year", "fossil_fuels", "co2_cap_t", "biomass_import_kwh"),
    "potentials": ("as_limits", "exclusion_file"),
    "sites": ("file",),
    "network": ("enabled", "connection_share", "existing_file", "required_file", "forbidden_file"),
    "business": ("price_eur_per_kwh", "connection_fee_eur", "take_up", "discount_rate"),
    "solver": ("time_limit_s", "gap"),
    "report": ("language",),
}


@dataclass(frozen=True)
class ConfigFile:
    """A valid config, and the text that gives it."""

    config: Config
    text: str
    notes: tuple[str, ...] = ()
    """What the text changes unasked."""


def load(path: Path, changes: Mapping[str, Any]) -> ConfigFile:
    """Return the file at `path`, or a new one, with `changes` by dotted key, in today's format. Nothing is written."""
    stored = _read(path) if path.exists() else _template()
    text = upgraded_text(stored, path)
    document = _parse(text, path)
    version = document.get("format_version", FORMAT_VERSION)
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format_version {version}, and this heatplan reads up to {FORMAT_VERSION}.\n"
            "Install a newer heatplan."
        )
    if changes.get("format_version") == 1:
        changes = {**pins_for(dict(flatten(changes))), **changes, "format_version": FORMAT_VERSION}
    for key, value in changes.items():
        _change(document, key, value)
    notes = _follow_files(document, path.parent, changes)

    def origin(key: str) -> str:
        changed = [given for given in changes if key and f"{given}.".startswith(f"{key}.")]
        return f"Option {changed[0]}" if changed else f"{path}{_line_of(_parse(stored, path), key)}"

    for key in document.keys() - STUDY:
        if str(key).startswith(("scena", "sweep", "szena")) and (offer := did_you_mean(str(key), STUDY)):
            raise InputError(f'{origin(key)}: "{key}" is not a setting.{offer}\nSee docs/scenarios.md.')
    config = validate_config(Config, {key: x for key, x in document.items() if key not in STUDY}, origin)
    return ConfigFile(config, _dumped(document) if changes or notes else text, notes)


def _change(document: dict[str, Any], key: str, value: Any) -> None:
    """Set one key. A section that aliases share is written out first, so that the others keep their values."""
    if key in document and value is not REMOVED:
        document[key] = value
        return
    section: Any = document
    for name in key.split(".")[:-1]:
        inner = section.get(name)
        if not isinstance(inner, dict):
            break
        is_merged = isinstance(section, CommentedMap) and name not in dict(section.non_merged_items())
        if is_merged or (isinstance(inner, CommentedMap) and inner.anchor.value):
            section[name] = _written_out(inner)
        section = section[name]
    put(document, key, value)


def _written_out(value: Any) -> Any:
    return {key: _written_out(inner) for key, inner in value.items()} if isinstance(value, dict) else value


def _follow_files(document: dict[str, Any], folder: Path, changes: Mapping[str, Any]) -> tuple[str, ...]:
    """Mend the saved paths of the files that have moved along with the project, and say so."""
    notes = []
    for key, old in list(flatten(document)):
        if key not in FILE_KEYS or key in changes:
            continue
        paths = [path for path in paths_in(old) if isinstance(path, str)]
        if found := {path: new for path in paths if (new := found_again(folder, path))}:
            _change(document, key, [found.get(path, path) for path in paths] if isinstance(old, list) else found[old])
            notes += [f"{path} is gone, so {key} is taken to be {new}" for path, new in found.items()]
    return tuple(notes)


def upgraded_text(text: str, path: Path) -> str:
    """Return the text of the file at `path` in today's format. One without a version is as old as its results."""
    if re.search(rf"^format_version: {FORMAT_VERSION}\s", text, re.MULTILINE):  # spares most files a slow parse
        return text
    old = _parse(text, path)
    is_format_1 = old["format_version"] in (1, "1") if "format_version" in old else _has_only_format_1(path.parent)
    if not is_format_1:
        return text
    new = _parse(text, path)
    upgrade(new)
    with suppress(InputError):
        edited = with_additions(text, old, new, "added for format 2")
        if dict(flatten(_parse(edited, path))) == dict(flatten(new)):
            return edited
    return _dumped(new)  # keeps the comments, but not the indentation


def plain_document(path: Path) -> dict[str, Any]:
    """Return a valid file as plain Python values, without its comments."""
    return plain_text(upgraded_text(_read(path), path))


def plain_text(text: str) -> dict[str, Any]:
    """Do the same for the text of a valid file of today's format."""
    return copy.deepcopy(_plain(text))


@lru_cache(maxsize=2)
def _plain(text: str) -> dict[str, Any]:
    """Every scenario starts from the same text."""
    return dict(YAML(typ="safe").load(text) or {})


def own_settings(path: Path) -> dict[str, Any]:
    """Return what a valid file sets, by dotted key and without its scenarios."""
    return settings_in(plain_document(path))


def settings_in(document: Mapping[str, Any]) -> dict[str, Any]:
    """Do the same for a file's plain values."""
    return dict(flatten({key: value for key, value in document.items() if key not in STUDY}))


def from_settings(settings: Mapping[str, Any], origin: Callable[[str], str]) -> ConfigFile:
    """Return a file that has these dotted keys and nothing else."""
    config = validate_config(Config, settings, origin)
    document = {"format_version": FORMAT_VERSION}
    for key, value in settings.items():
        if value is not None or not any(other.startswith(f"{key}.") for other in settings):
            put(document, key, value)
    return ConfigFile(config, _dumped(document))


def _dumped(document: Mapping[str, Any]) -> str:
    text = io.StringIO()
    _yaml().dump(document, text)
    return text.getvalue()


def read_document(path: Path) -> dict[str, Any]:
    """Read a YAML file of settings."""
    return _parse(_read(path), path)


def _read(path: Path) -> str:
    if (size := path.stat().st_size) > MOST_BYTES:
        raise InputError(
            f"{path} has {size / 1e6:,.1f} MB, and the limit for a file of settings is {MOST_BYTES / 1e6:g} MB.\n"
            "Shorten its lists and sweeps. Data belongs in a file of its own."
        )
    return read_text(path)


def _yaml() -> YAML:
    yaml = YAML()
    yaml.width = 4096
    yaml.preserve_quotes = True
    yaml.representer.add_representer(
        type(None), lambda dumper, _: dumper.represent_scalar("tag:yaml.org,2002:null", "null")
    )
    return yaml


def _parse(text: str, path: Path) -> dict[str, Any]:
    try:
        require_modest(text, str(path))
        document = _yaml().load(text)
    except UNREADABLE as error:
        marked = isinstance(error, MarkedYAMLError) and error.problem_mark
        where = f", line {marked.line + 1}" if marked else ""
        cause = str(getattr(error, "problem", None) or error).splitlines()[0]
        raise InputError(
            f"{path}{where}: this is not valid YAML ({cause}).\n"
            "Check that line and the one above: indent with spaces, write each key once as `key: value`, "
            "and put Windows paths, and text with signs such as [ { : # *, in single quotes."
        ) from None
    if document is None:
        document = _yaml().load(f"{text}\nformat_version: {FORMAT_VERSION}\n")
    if not isinstance(document, dict):
        raise InputError(f"{path} holds no settings.\nWrite each as `key: value`, with a space after the colon.")
    return document


def _line_of(document: Any, key: str) -> str:
    """Return ", line N" for the deepest part of a dotted key that the file has."""
    line = ""
    for part in [key] if key in document else key.split("."):
        positions = getattr(getattr(document, "lc", None), "data", None) or {}
        if not isinstance(document, dict) or part not in positions:
            break
        line = f", line {positions[part][0] + 1}"
        document = document[part]
    return line


def _template() -> str:
    config = default_config()
    lines = []
    for section, keys in _SHOWN.items():
        lines += [f"{section}:"] if keys else [_entry(config, section, "")]
        lines += [_entry(getattr(config, section), key, "  ") for key in keys]
    return _HEADER + "\n".join(lines) + "\n"


def _entry(section: Any, key: str, indent: str) -> str:
    value = getattr(section, key)
    text = value if isinstance(value, str) else json.dumps(value).removesuffix(".0")
    comment = type(section).model_fields[key].description.replace("`", "")
    return f"{indent}{key}: {text}".ljust(30) + f"# {comment}"


def _has_only_format_1(folder: Path) -> bool:
    """Tell whether a folder has results or records, and all of them are of format 1."""
    paths = (folder / Output.SUMMARY, folder / BATCH_RECORD, *folder.glob("stages/*.json"))
    return {read_json_or_empty(path).get("format_version") for path in paths} - {None} == {1}
