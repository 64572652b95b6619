"""Plan one municipality of a batch."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gisdata.about import FORMAT_VERSION
from gisdata.errors import HeatplanError
from gisdata.files import read_json, write_json
from workflows import project
from workflows.config_file import FILE_NAME
from workflows.jobs import DONE, Outcome
from workflows.stages.table import Output
from workflows.validation import REMOVED

_INHERITED = "inherited.json"


def plan_member(folder: Path, settings: Mapping[str, Any]) -> Outcome:
    """Pass on the region's settings that have changed since the last run, which leaves the town's own as they are."""
    try:
        before = read_json(folder / _INHERITED)["settings"] if (folder / FILE_NAME).exists() else {}
    except (OSError, ValueError, TypeError, KeyError):
        before = {}
    changes = {key: value for key, value in settings.items() if key not in before or before[key] != value}
    if changes := dict.fromkeys(before.keys() - settings.keys(), REMOVED) | changes:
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
