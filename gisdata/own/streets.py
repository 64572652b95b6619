"""Read the user's own streets."""

from pathlib import Path
from typing import get_args

import geopandas as gpd
import pandas as pd

from gisdata.errors import InputError
from gisdata.formats.tables import Table
from gisdata.formats.vector_files import choose_layer, lacks_geometry, read_located, set_aside
from gisdata.names import OWN_STREET, Highway
from gisdata.own.buildings import OwnFeatures
from gisdata.own.settings import StreetFile
from gisdata.schemas import TEXT
from gisdata.schemas import project as schemas

_WHAT = "streets file"
_COLUMNS = {"name": ("street", "strasse", "straße"), "highway": (), "bridge": ("brücke",), "tunnel": ()}
_NO = ("no", "nein", "non", "nee", "0", "false", "falsch", "faux", "-", "f", "n")


def read_streets(path: Path, settings: StreetFile) -> OwnFeatures:
    """Return `schemas.STREET_LINES`, a row for each part of a line. `bridge` is empty if the file does not tell."""
    layer = choose_layer(path, _WHAT, "Line", settings.layer)
    located = read_located(path, _WHAT, layer, settings.crs, section="streets", swap_axes=settings.swap_axes)
    table = located.table
    names = table.find_columns(_COLUMNS, dict[str, str](settings.columns.items()), "streets.columns")
    highway = table.text(names.get("highway", ""))
    columns = {
        "osm_id": "feature " + table.cells.index.to_series().astype(TEXT),
        "highway": highway.where(highway.isin([*get_args(Highway), "motorway", "motorway_link"]), OWN_STREET),
        "name": table.text(names.get("name", "")),
    }
    columns |= {flag: _yes_or_no(table, names[flag]) for flag in ("bridge", "tunnel") if flag in names}
    streets = gpd.GeoDataFrame(columns, geometry=table.cells["geometry"])
    parts = streets.explode().explode()
    lines = parts[(parts.geom_type == "LineString") & (parts.bounds.diff(2, axis=1).max(axis=1) > 0)]
    if lines.empty:
        raise InputError(f"{table.place} holds no lines.\nGive the streets as their centre lines.")
    is_bare = lacks_geometry(table)
    is_lost = ~streets.index.to_series().isin(lines.index)
    dropped = streets[is_lost].assign(
        feature_id=streets["osm_id"][is_lost],
        kind="street",
        reason=is_bare[is_lost].map({True: "it has no geometry", False: "it is not a line"}),
        geometry=streets[is_lost].representative_point(),
    )
    warnings = located.warnings + set_aside(table, is_bare, "without geometry", names.get("name", ""))
    warnings += set_aside(table, is_lost & ~is_bare, "that are no lines", names.get("name", ""))
    return OwnFeatures(schemas.STREET_LINES.fill(lines), schemas.DROPPED.conform(dropped), warnings, located.origin)


def _yes_or_no(table: Table, column: str) -> "pd.Series[str]":
    text = table.ids(column, required=False).str.lower().fillna("no")
    return text.mask(text.isin(_NO), "no")
