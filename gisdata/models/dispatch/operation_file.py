"""Save a result of the dispatch model, and load it again."""

import json
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from gisdata.about import FORMAT_VERSION, provenance
from gisdata.errors import InputError
from gisdata.formats.files import require_file
from gisdata.schemas.dispatch import RESULT_TABLES, SERIES_NAMES, Operation

FILE_NAME = "operation.npz"
LOOP_FOLDER = "hourly"


@dataclass(frozen=True)
class SavedOperation(Operation):
    """A result with what its plots need to know."""

    title: str
    step_hours: float
    from_osm: bool


def write_operation(path: Path, saved: SavedOperation) -> None:
    """Write the series as arrays, and all else as JSON beside them. Loading such a file runs no code."""
    about = {
        **provenance(from_osm=saved.from_osm),
        "title": saved.title,
        "step_hours": saved.step_hours,
        "tables": {name: getattr(saved, name).to_dict("list") for name in RESULT_TABLES},
        "series": list(saved.series.columns),
    }
    text = np.frombuffer(json.dumps(about).encode(), dtype=np.uint8)
    steps = saved.series.index.to_numpy()
    np.savez_compressed(path, about=text, steps=steps, series=saved.series.to_numpy(dtype=float))


def read_operation(path: Path) -> SavedOperation:
    """Read such a file, or the one in a folder of results; also those of the loop."""
    if (path / LOOP_FOLDER).is_dir() and not (path / FILE_NAME).exists():
        path /= LOOP_FOLDER
    if path.is_dir():
        path /= FILE_NAME
    require_file(path, "saved result")
    try:
        with path.open("rb") as file, np.lib.npyio.NpzFile(file, allow_pickle=False) as arrays:
            about = json.loads(arrays["about"].tobytes())
            if about["format_version"] > FORMAT_VERSION:
                raise InputError(f"{path} was written by heatplan {about['heatplan_version']}.\nUpdate heatplan.")
            names = pd.MultiIndex.from_frame(pd.DataFrame(about["series"], columns=list(SERIES_NAMES)))
            return SavedOperation(
                **{name: schema.fill(pd.DataFrame(about["tables"][name])) for name, schema in RESULT_TABLES.items()},
                series=pd.DataFrame(arrays["series"], pd.Index(arrays["steps"], name="step"), names),
                title=about["title"],
                step_hours=about["step_hours"],
                from_osm="attribution" in about,
            )
    except (zipfile.BadZipFile, zlib.error, KeyError, ValueError, EOFError):
        raise InputError(
            f"{path} is damaged, or no result of the dispatch model.\nName a folder that solve dispatch wrote."
        ) from None
