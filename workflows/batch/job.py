"""Plan one municipality of a batch."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gisdata.about import FORMAT_VERSION
from gisdata.errors import HeatplanError
from gisdata.formats.files import read_json, read_json_or_empty, write_json
from workflows import project
from workflows.config import file as config_file
from workflows.config.file import FILE_NAME
from workflows.config.migrations.pins import SPELLED_OUT, pins_for
from workflows.config.schema import REMOVED
from workflows.project_files import Output
from workflows.running.jobs import DONE, Outcome

_INHERITED = "inherited.json"


def plan_member(folder: Path, settings: Mapping[str, Any]) -> Outcome:
    """Pass on the region's settings that have changed since the last run, which leaves the town's own as they are."""
    record = read_json_or_empty(folder / _INHERITED) if (folder / FILE_NAME).exists() else {}
    before = record.get("settings", {})
    is_format_1 = record.get("format_version") == 1
    if is_format_1:
        before = _inherited_defaults(folder, before, settings) | before
    changes = {key: value for key, value in settings.items() if key not in before or before[key] != value}
    changes = dict.fromkeys(before.keys() - settings.keys(), REMOVED) | changes
    if changes or is_format_1:
        project.change(folder, changes)
        write_json(folder / _INHERITED, {"format_version": FORMAT_VERSION, "settings": settings})
    is_new = any(project.status(folder).values())
    if is_new:
        try:
            project.run(folder, quiet=True)
        except HeatplanError as error:
            note = "\nIts folder still holds the earlier plan." if (folder / Output.PLAN).exists() else ""
            raise type(error)(f"{error}{note}") from None
    return Outcome(DONE, summary=read_json(folder / Output.SUMMARY), is_new=is_new)


def _inherited_defaults(folder: Path, before: Mapping[str, Any], settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return the region's settings that were defaults in format 1, and that format 2 has to spell out.

    They count as passed on, so that they replace no figure of the town's own, and go when the region drops them.
    """
    own = config_file.own_settings(folder / FILE_NAME)
    defaults = SPELLED_OUT | pins_for(before)
    return {key: x for key, x in defaults.items() if key in own and x in (own[key], settings.get(key, REMOVED))}
