"""The options of a run, which wait with its results and enter `heatplan.yaml` when those are published."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from gisdata.about import FORMAT_VERSION
from gisdata.errors import InfeasibleError, InputError
from gisdata.formats.file_sets import UnpublishedError
from gisdata.formats.files import read_json_or_empty, read_text, write_json, write_text
from workflows.config.file import FILE_NAME, load, own_settings, plain_document, plain_text
from workflows.project_files import OPTIONS
from workflows.running.records import plan_id


@contextmanager
def on_trial(folder: Path, options: Mapping[str, Any]) -> Iterator[None]:
    """Let options wait for their results, and forget them if they are refused before those are published."""
    stopped_run = read_text(folder / OPTIONS) if has_held_plan(folder) else None
    _hold(folder, options)
    try:
        yield
    except (InputError, InfeasibleError) as error:
        if isinstance(error, UnpublishedError) or not (folder / OPTIONS).exists():
            raise
        if stopped_run:
            write_text(folder / OPTIONS, stopped_run)
        else:
            drop_options(folder)
        raise type(error)(f"{error}\nThe options of this run were not saved in {FILE_NAME}.") from None


def _hold(folder: Path, options: Mapping[str, Any]) -> None:
    """Store values by dotted key, with those that the file has for them and with the plan before."""
    own = own_settings(folder / FILE_NAME)
    content = {
        "format_version": FORMAT_VERSION,
        "options": dict(options),
        "in_file": {key: own.get(key) for key in options},
        "plan_id": read_json_or_empty(folder / OPTIONS).get("plan_id", plan_id(folder)),
    }
    write_json(folder / OPTIONS, json.loads(json.dumps(content, default=str)))


def held_options(folder: Path) -> dict[str, Any]:
    """Return the options that wait, but for those that the user has since changed in the file."""
    held = read_json_or_empty(folder / OPTIONS)
    if not held.keys() >= {"options", "in_file"} or not (folder / FILE_NAME).exists():
        return {}
    own = own_settings(folder / FILE_NAME)
    untouched = {key: value for key, value in held["options"].items() if own.get(key) == held["in_file"].get(key)}
    return {key: value for key, value in untouched.items() if key not in own or own[key] != value}


def document_with_options(folder: Path) -> dict[str, Any]:
    """Return `heatplan.yaml` as plain values, as it will be once the options that wait are saved."""
    path = folder / FILE_NAME
    if options := held_options(folder):
        return plain_text(load(path, options).text)
    return plain_document(path)


def has_held_plan(folder: Path) -> bool:
    """Tell whether a solve has ended since the options began to wait."""
    held = read_json_or_empty(folder / OPTIONS)
    return bool(held) and held.get("plan_id") != plan_id(folder)


def drop_options(folder: Path) -> None:
    """Forget the options that wait."""
    (folder / OPTIONS).unlink(missing_ok=True)
