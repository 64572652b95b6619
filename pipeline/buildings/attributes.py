"""Carry what the user knows over to the buildings."""

from collections.abc import Mapping
from typing import Any

import geopandas as gpd
import pandas as pd

from gisdata.errors import InputError
from gisdata.schemas import TEXT
from gisdata.schemas import project as schemas

_HEATING_WORDS = {
    "heat_pump": r"pump|\bwp\b",
    "district_heating": r"district|network|fern|nahw",
    "gas": r"(?<!ver)gas|lpg",
    "oil": r"(?<!b)oil|öl|oel",
    "biomass": "biomass|wood|pellet|holz|hackschn",
    "coal": "coal|kohle|koks",
    "electric": "electr|elektr|strom|nachtspeicher",
}
_USUAL_FULL_LOAD_HOURS = 2000
_HOURS_PER_YEAR = 8760


def heating_kinds(words: "pd.Series[str]") -> "pd.Series[str]":
    """Return the kind of heating that each text names. It is empty where the text fits none, or several."""
    lower = words.str.lower()
    fits = pd.DataFrame({kind: lower.str.contains(pattern, na=False) for kind, pattern in _HEATING_WORDS.items()})
    fits["electric"] &= ~fits["heat_pump"]
    kinds: pd.Series[str] = fits.astype(bool).idxmax(axis=1).astype(TEXT)
    return kinds.where(fits.sum(axis=1) == 1)


def with_heat_of_fuel(
    attributes: gpd.GeoDataFrame, labels: "pd.Series[str]", efficiencies: Mapping[Any, float]
) -> gpd.GeoDataFrame:
    """Turn `fuel_kwh` into `heat_demand_kwh` where that is empty. `labels` name the rows in a message."""
    efficiency = heating_kinds(attributes["heating"]).map(dict(efficiencies)).astype(float)
    heat_kwh = attributes["heat_demand_kwh"].fillna(attributes["fuel_kwh"] * efficiency)
    unknown = attributes[attributes["fuel_kwh"].notna() & heat_kwh.isna()]
    if len(unknown):
        heating = unknown["heating"].fillna("").iloc[0]
        raise InputError(
            f'{labels[unknown.index[0]]}: fuel_kwh is given, but its heating "{heating}" does not tell how much heat '
            f"that makes.\nEnter one of {', '.join(efficiencies)} as heating, or give heat_demand_kwh."
        )
    return attributes.assign(heat_demand_kwh=heat_kwh)


def require_enough_peak(outlines: pd.DataFrame) -> None:
    """Refuse a peak that cannot deliver its building's demand, once all files and rows are joined."""
    short = outlines[outlines["peak_kw"] * _HOURS_PER_YEAR < outlines["heat_demand_kwh"]]
    if len(short):
        first = short.iloc[0]
        raise InputError(
            f"Building {first['building_id']} is given {first['heat_demand_kwh']:,.0f} kWh a year and a peak of "
            f"{first['peak_kw']:,.1f} kW, which cannot deliver that.\nCorrect one, or leave the peak empty."
        )


def require_agreement(outlines: pd.DataFrame, rows: pd.DataFrame, links: pd.DataFrame) -> None:
    """Refuse rows of one building and year that disagree on its connection or its place for an air heat pump."""
    linked = links.join(rows[["row", "year", *schemas.DECISIONS]].rename(columns={"row": "label"}), on="row")
    linked["air_heat_pump_fits"] = linked["own_air_heat_pump_fits"].map({1: "yes", 0: "no"})
    for column in ("connection", "air_heat_pump_fits"):
        said = linked.dropna(subset=column).drop_duplicates(["building", "year", column])
        said = said[said.duplicated(["building", "year"], keep=False)].sort_values(["building", "year", "row"])
        if len(said):
            first, second = said.iloc[0], said.iloc[1]
            raise InputError(
                f'{first["label"]} gives {column} as "{first[column]}", and {second["label"]} as "{second[column]}". '
                f"Both are about building {outlines['building_id'][first['building']]}.\n"
                "Make them agree, or leave one empty."
            )


def with_rows(outlines: gpd.GeoDataFrame, rows: pd.DataFrame, links: pd.DataFrame) -> gpd.GeoDataFrame:
    """Give the outlines the attributes of their rows, which take precedence over their own.

    Demands of one year add up, as several meters do, and years are averaged. For any other attribute, and for the
    floor area, the latest row counts.

    Args:
        rows: `schemas.BUILDING_DATA`.
        links: `Matches.links`, from `match_rows`.
    """
    linked = links.join(pd.DataFrame(rows)[["year", *schemas.ATTRIBUTES]], on="row").sort_values("year", kind="stable")
    linked = linked.reset_index(drop=True)
    linked[list(schemas.AMOUNTS)] = linked[list(schemas.AMOUNTS)].mul(linked["share"], axis=0)
    # Where only some of a building's meters have a peak, the others add a usual one.
    has_both = linked[["heat_demand_kwh", "peak_kw"]].notna().all(axis=1)
    usual_kw = linked["heat_demand_kwh"] / _USUAL_FULL_LOAD_HOURS
    any_has_both = has_both.groupby([linked["building"], linked["year"]], dropna=False).transform("any")
    linked["peak_kw"] = linked["peak_kw"].fillna(usual_kw.where(any_has_both))
    metered = [name for name in schemas.AMOUNTS if name != "floor_area_m2"]
    attributes = linked.groupby("building")[list(schemas.ATTRIBUTES)].last()
    by_year = linked.groupby(["building", "year"], dropna=False)[metered].sum(min_count=1)
    attributes[metered] = by_year.groupby("building").mean()
    attributes = attributes.reindex(outlines.index)
    return outlines.assign(**{name: attributes[name].fillna(outlines[name]) for name in schemas.ATTRIBUTES})
