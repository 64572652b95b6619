"""The parameters that come with a model's own tables, and the options that win over them."""

from collections.abc import Callable, Mapping
from typing import Any

import geopandas as gpd
import pandas as pd
from pyproj import CRS
from pyproj.exceptions import CRSError

from gisdata.errors import InputError
from gisdata.formats.table_sets import PARAMETERS_FILE, TableSet
from gisdata.settings import Settings
from workflows.config import file as config_file
from workflows.config.options import parse_value
from workflows.config.schema import flatten


def stored_parameters(tables: TableSet) -> tuple[dict[str, Any], str]:
    """Return the parameters by dotted key, and where they stand. A file beside a workbook may belong to another."""
    path = tables.folder / PARAMETERS_FILE
    if not tables.is_one_file and path.is_file():
        return dict(flatten(config_file.read_document(path))), str(path)
    where = f"{tables.path}, parameters"
    stored = {key: parse_value(key, text, f"{where}, {key}") for key, text in tables.parameters().items() if text}
    return stored, where


def parameters_sheet(parameters: Settings) -> pd.DataFrame:
    """Return a row for each parameter."""
    values = flatten(parameters.model_dump(mode="json"))
    return pd.DataFrame([(key, str(x) if isinstance(x, list) else x) for key, x in values], columns=["key", "value"])


def origin_of(settings: Mapping[str, Any], where: str) -> Callable[[str], str]:
    """Return a function that says where a key was written: in one of the options, or else at `where`."""

    def origin(key: str) -> str:
        is_option = any(f"{key}.".startswith(f"{other}.") or other.startswith(key) for other in settings if key)
        return f"Option {key}" if is_option else where

    return origin


def in_crs(table: gpd.GeoDataFrame, named: str | None, own: CRS | None) -> gpd.GeoDataFrame:
    """Return the table in the input's coordinate system, if it has one.

    Args:
        named: The parameter `crs`, which is for tables with plain x and y.
        own: The system of the input's main layer, which wins.
    """
    try:
        crs = own or (CRS.from_user_input(named) if named else None)
    except CRSError:
        message = f'crs is "{named}", which is not a known coordinate system.\nWrite it as in EPSG:25832.'
        raise InputError(message) from None
    if not crs:
        return table
    return table.to_crs(crs) if table.crs else table.set_crs(crs)
