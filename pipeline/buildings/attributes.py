"""Carry what the user knows over to the buildings."""

import geopandas as gpd
import pandas as pd

from gisdata.amounts import annual_amounts, main_heating
from gisdata.errors import InputError
from gisdata.fuels import heating_kinds
from gisdata.schemas import project as schemas
from pipeline.buildings.shares import with_shares

_HOURS_PER_YEAR = 8760
# Where no amount tells, a building's main heater is the last of these that it has: stoves come first.
_STOVES_FIRST = ("coal", "biomass", "electric", "oil", "gas", "heat_pump", "district_heating")
_RANK_OF_HEATING = {kind: rank for rank, kind in enumerate(_STOVES_FIRST)}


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


def place_readings(
    readings: pd.DataFrame, links: pd.DataFrame, outlines: gpd.GeoDataFrame, estimate_kwh: "pd.Series[float]"
) -> pd.DataFrame:
    """Return a line for each reading and `building`, with that building's share of the value.

    A cell that is merged over several rows is one reading, which all their buildings share.

    Args:
        readings: `schemas.READINGS`, converted.
        links: `Matches.links`, from `match_rows`.
        estimate_kwh: Each outline's estimated heat demand in kWh a year.
    """
    numbered = readings.assign(reading=readings.groupby(["column", "cell_row"]).ngroup())
    pairs = numbered.merge(links[["row", "building"]], on="row").drop_duplicates(["reading", "building"])
    placed = with_shares(pairs, "reading", outlines, estimate_kwh)
    return placed.assign(value=placed["value"] * placed["share"], fuel_kwh=placed["fuel_kwh"] * placed["share"])


def with_rows(
    outlines: gpd.GeoDataFrame, rows: pd.DataFrame, links: pd.DataFrame, placed: pd.DataFrame
) -> gpd.GeoDataFrame:
    """Give the outlines the attributes of their rows, which take precedence over their own.

    Args:
        rows: `schemas.BUILDING_DATA`.
        links: `Matches.links`, from `match_rows`.
        placed: The result of `place_readings`.
    """
    # Each meter's row may repeat the floor area of its building, while each flat's row has its own.
    subject = pd.DataFrame(rows)[["building_id", *schemas.ADDRESS]].reindex(placed["row"]).set_axis(placed.index)
    is_repeat = subject.join(placed[["building", "amount", "year", "value"]]).duplicated()
    counted = placed[~(is_repeat & (placed["amount"] == "floor_area_m2"))]

    given = _descriptions(rows, links, placed).join(annual_amounts(counted, "building"))
    given["heating"] = main_heating(placed, "building").reindex(given.index).fillna(given["heating"])
    given = given.reindex(outlines.index)
    return outlines.assign(**{name: given[name].fillna(outlines[name]) for name in schemas.ATTRIBUTES})


def _descriptions(rows: pd.DataFrame, links: pd.DataFrame, placed: pd.DataFrame) -> pd.DataFrame:
    """Return `schemas.DESCRIPTION` by building, whatever the order of the rows.

    The latest year counts, then a row about this building alone, then the row with the most heat.
    """
    linked = links.join(pd.DataFrame(rows)[["year", *schemas.DESCRIPTION]], on="row")
    heat_kwh = placed[placed["amount"] == "heat_demand_kwh"].groupby("row")["value"].sum().round(3)
    linked = linked.assign(
        is_alone=~linked["row"].duplicated(keep=False),
        heat_kwh=linked["row"].map(heat_kwh),
        heating_rank=heating_kinds(linked["heating"]).map(_RANK_OF_HEATING).astype(float),
    )
    order = ["year", "is_alone", "heat_kwh", "heating_rank", *schemas.DESCRIPTION]
    return linked.sort_values(order, na_position="first").groupby("building")[list(schemas.DESCRIPTION)].last()
