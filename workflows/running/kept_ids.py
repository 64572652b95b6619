"""The ids that buildings keep although their source has given them new ones."""

from collections.abc import Mapping
from pathlib import Path

from gisdata.about import FORMAT_VERSION
from gisdata.errors import InputError
from gisdata.formats.files import read_json, write_json
from workflows.project_files import KEPT_IDS


def read_kept_ids(folder: Path) -> dict[str, str]:
    """Return the id to keep for each id in the source."""
    path = folder / KEPT_IDS
    try:
        return dict(read_json(path)["ids"]) if path.exists() else {}
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is damaged.\nRestore it, or delete it to give redrawn buildings new ids.") from None


def write_kept_ids(folder: Path, ids: Mapping[str, str]) -> None:
    """Store the ids."""
    write_json(folder / KEPT_IDS, {"format_version": FORMAT_VERSION, "ids": dict(sorted(ids.items()))})
