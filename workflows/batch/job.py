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
    before, is_format_1 = record.get("settings", {}), record.get("format_version") == 1
    if is_format_1:
        before = _passed_on_unsaid(folder, before, settings) | before
    changes = {key: value for key, value in settings.items() if key not in before or before[key] != value}
    changes = dict.fromkeys(before.keys() - settings.keys(), REMOVED) | changes
    if changes or is_format_1:
        project.change(folder, changes)
        write_json(folder / _INHERITED, {"format_version": FORMAT_VERSION, "settings": settings})
    if is_new := any(project.status(folder).values()):
        try:
            project.run(folder, quiet=True)
        except HeatplanError as error:
            raise type(error)(
                f"{error}" + "\nIts folder still holds the earlier plan." * (folder / Output.PLAN).exists()
            ) from None
    return Outcome(DONE, summary=read_json(folder / Output.SUMMARY), is_new=is_new)


def _passed_on_unsaid(folder: Path, before: Mapping[str, Any], settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return what the region has to say in format 2, and did not have to in format 1.

    It counts as passed on, so that it replaces no figure of the town's own, and goes when the region drops it.
    """
    own = config_file.own_settings(folder / FILE_NAME)
    unsaid = SPELLED_OUT | pins_for(before)
    return {key: x for key, x in unsaid.items() if key in own and x in (own[key], settings.get(key, REMOVED))}
