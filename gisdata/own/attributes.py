"""Read the columns that a file of buildings and a table about buildings have in common."""

import difflib
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from gisdata.errors import listed
from gisdata.formats import notation
from gisdata.formats.hourly import HOURS_PER_YEAR
from gisdata.formats.tables import Table, first_row
from gisdata.own.addresses import ADDRESS_COLUMNS
from gisdata.own.connections import read_connections
from gisdata.schemas import project as schemas

# Each column, and the other names by which it is found without a mapping.
ATTRIBUTE_COLUMNS: dict[str, tuple[str, ...]] = {
    "building_id": ("id", "osm_way_id", "osm_id", "gml_id", "uuid"),
    **ADDRESS_COLUMNS,
    "use": ("nutzung",),
    "storeys": ("building:levels", "levels", "floors", "stories", "geschosse"),
    "height_m": ("height", "höhe", "hoehe"),
    "year_built": ("construction_year", "start_date", "baujahr"),
    "age_class": ("baualtersklasse",),
    "heating": ("present_heating", "heizung", "energieträger"),
    **dict.fromkeys((*schemas.AMOUNTS, "heat_demand_mwh", "connection", "air_heat_pump_fits"), ()),
}


def read_attributes(
    table: Table, names: Mapping[str, str], mapping: Mapping[str, str]
) -> tuple[pd.DataFrame, list[str]]:
    """Return `schemas.ATTRIBUTES` for each row, and what to warn of. `Table.find_columns` made `names` from `mapping`.

    An amount that is no number is an error. Storeys, heights and years are written in too many ways for that:
    an unusable one is left to the estimate, with a warning.
    """
    attributes: dict[str, Any] = {name: table.ids(names.get(name, ""), required=False) for name in ("use", "heating")}
    attributes |= {name: table.numbers(names.get(name, "")) for name in schemas.AMOUNTS}
    demand_mwh = table.numbers(names.get("heat_demand_mwh", ""))
    attributes["heat_demand_kwh"] = attributes["heat_demand_kwh"].fillna(1000 * demand_mwh)
    attributes["peak_kw"] = attributes["peak_kw"].replace(0, np.nan)  # a placeholder, unlike a demand of 0
    too_low = attributes["peak_kw"] * HOURS_PER_YEAR < attributes["heat_demand_kwh"]
    cause = f"{names.get('peak_kw')} is too small to deliver the heat demand within a year"
    table.refuse(too_low, cause, "Check that the peak is in kW, and the demand in kWh.")
    attributes["connection"], warnings = read_connections(table, names.get("connection", ""), "connection" in mapping)
    attributes["own_air_heat_pump_fits"] = table.answers(names.get("air_heat_pump_fits", ""))
    warnings += _misspelt(table, names)
    readers = {"storeys": notation.storeys, "height_m": notation.height_m}
    for name, read in (readers | dict.fromkeys(("year_built", "age_class"), notation.year)).items():
        text = table.text(names.get(name, ""))
        attributes[name] = read(text)
        if (unusable := text.notna() & attributes[name].isna()).any():
            row = first_row(unusable)
            warnings.append(
                f'{table.place}, {table.row_word} {row}: {names[name]} is "{text[row]}", which is not usable. '
                f"Such values ({unusable.sum():,} in all) count as unknown."
            )
    attributes["year_built"] = attributes["year_built"].fillna(attributes["age_class"])
    return pd.DataFrame(attributes)[list(schemas.ATTRIBUTES)].astype(schemas.ATTRIBUTES), warnings


def _misspelt(table: Table, names: Mapping[str, str]) -> list[str]:
    """Warn of unread columns that look like a demand, since leaving those out is what would hurt."""
    unread = [name for name in table.cells.columns if name not in (*names.values(), "geometry")]
    alike = [
        name
        for name in unread
        if (difflib.get_close_matches(name, ATTRIBUTE_COLUMNS, cutoff=0.85) or "kwh" in name or "mwh" in name)
        and table.text(name).notna().any()
    ]
    return [f"{table.place}: these columns are not read: {listed(alike)}. Map them if they matter."] if alike else []
