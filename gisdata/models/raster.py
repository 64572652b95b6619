"""Read the tables of the raster model."""

from collections.abc import Collection, Mapping

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisdata.errors import InputError, did_you_mean, listed
from gisdata.formats.tables import Table, first_row
from gisdata.models.fractions import fractions
from gisdata.schemas.raster import AVAILABILITY, PERIODS, RASTER_CELLS, STOCK, TYPE_DAYS

# The cells' amounts and potentials are 0 if empty.
_AMOUNTS = ("hot_water_kwh", "building_count", "floor_area_m2", "street_m", "connection_m")
_POTENTIALS = ("roof_m2", "waste_heat_kw", "water_heat_kw")
_OTHER_CELL_COLUMNS = ("heat_demand_kwh", "heat_loss_w_per_m2_k", "peak_kw", "ground_heat_kwh", "biomass_kwh")
_POWER = ("power_kw", "wind_kw", "hydro_kw", "irradiance_w_per_m2")
_PRICES = ("import_price_eur_per_kwh", "export_price_eur_per_kwh")
_USUAL_USAGE = 2000 / 8760
_HEATING_BASE_C = 18
_OFF_GRID_SHARE = 0.02


def read_periods(table: Table) -> pd.DataFrame:
    """Return `PERIODS`. Without a temperature, a period's follows from its degree days."""
    table.expect(["period", "days", "degree_days"], ["temperature_c"])
    if table.cells.empty:
        raise InputError(f"{table.place} lists no period.\nAdd a row for each season or month.")
    days = table.numbers("days", required=True, least=0.01, most=366)
    degree_days = table.numbers("degree_days", required=True)
    if days.sum() > 366.01:
        raise InputError(f"{table.place}: the days add up to {days.sum():g}.\nGive one year.")
    temperature_c = table.numbers("temperature_c", least=-70, most=70).fillna(_HEATING_BASE_C - degree_days / days)
    columns = {"period": table.unique_ids("period"), "hours": 24 * days, "degree_days": degree_days}
    return PERIODS.conform(pd.DataFrame(columns | {"temperature_c": temperature_c}))


def read_cells(table: Table, periods: pd.DataFrame, size_m: float) -> tuple[gpd.GeoDataFrame, float]:
    """Return `RASTER_CELLS`, and the region's biomass, which is infinite if no cell gives any."""
    required = ["cell_id"] if "geometry" in table.cells else ["cell_id", "x", "y"]
    table.expect(required, _AMOUNTS + _POTENTIALS + _OTHER_CELL_COLUMNS)
    cells = pd.DataFrame({name: table.numbers(name).fillna(0) for name in _AMOUNTS + _POTENTIALS})
    kelvin_hours = 24 * periods["degree_days"].sum()
    lost_kwh = table.numbers("heat_loss_w_per_m2_k") * table.numbers("floor_area_m2") * kelvin_hours / 1000
    demand_kwh = table.numbers("heat_demand_kwh").fillna(lost_kwh + cells["hot_water_kwh"])
    peak_kw = table.numbers("peak_kw").replace(0, np.nan).fillna(demand_kwh / (_USUAL_USAGE * periods["hours"].sum()))
    if (wrong := demand_kwh.isna()).any():
        remedy = "Enter 0 for none, or give floor_area_m2 and heat_loss_w_per_m2_k."
        raise table.error(first_row(wrong), "heat_demand_kwh is empty", remedy)
    if (wrong := cells["hot_water_kwh"] > demand_kwh).any():
        raise table.error(first_row(wrong), "hot_water_kwh is above heat_demand_kwh", "It is a part of that.")
    if (wrong := peak_kw * periods["hours"].sum() < demand_kwh * (1 - 1e-9)).any():
        raise table.error(first_row(wrong), "peak_kw cannot deliver the demand", "Check both units.")
    if not demand_kwh.any():
        raise InputError(f"{table.place} has no heat demand.\nGive heat_demand_kwh for one cell or more.")
    numbers, shapes = _on_grid(table, size_m)
    cells = cells.join(numbers).assign(
        cell_id=table.unique_ids("cell_id"),
        space_heat_kwh=demand_kwh - cells["hot_water_kwh"],
        peak_kw=peak_kw * (demand_kwh > 0),
        ground_heat_kwh=table.numbers("ground_heat_kwh", most=np.inf).fillna(np.inf),
    )
    biomass_kwh = table.numbers("biomass_kwh", most=np.inf)
    total_kwh = float(biomass_kwh.sum()) if biomass_kwh.notna().any() else np.inf
    return RASTER_CELLS.conform(gpd.GeoDataFrame(cells, geometry=shapes)), total_kwh


def _on_grid(table: Table, size_m: float) -> tuple[pd.DataFrame, gpd.GeoSeries]:
    """Return each cell's column and row, counted from the first cell, and its square."""
    crs = None
    if "geometry" in table.cells:
        shapes = gpd.GeoSeries(table.cells["geometry"])
        crs = shapes.crs
        if crs and crs.axis_info[0].unit_name != "metre":
            raise InputError(f"{table.place} is not in metres.\nSave it in the coordinate system of its grid.")
        xy = shapes.centroid.get_coordinates().reindex(shapes.index)
    else:
        xy = pd.DataFrame({axis: table.numbers(axis, required=True, least=-1e8, most=1e8) for axis in "xy"})
    steps = (xy - xy.iloc[0]) / size_m
    numbers = steps.round()
    if (wrong := ~((steps - numbers).abs() <= _OFF_GRID_SHARE).all(axis=1) | numbers.duplicated()).any():
        cause = f"the cell has no place of its own on a grid of {size_m:g} m through the first"
        raise table.error(first_row(wrong), cause, "Give each cell's middle in metres, and set raster.cell_size_m.")
    middles = xy.to_numpy()
    squares = shapely.box(*(middles - size_m / 2).T, *(middles + size_m / 2).T)
    return numbers.set_axis(["column", "row"], axis=1), gpd.GeoSeries(squares, index=xy.index, crs=crs)


def read_type_days(table: Table | None, periods: pd.DataFrame) -> pd.DataFrame:
    """Return `TYPE_DAYS`, with empty prices. Without a table there is no power demand and no sun."""
    if table is None:
        return TYPE_DAYS.fill(periods.assign(day="any day", hour=0, **dict.fromkeys(_POWER, 0)))
    table.expect(["period", "day", "days", "hour"], [*_POWER, *_PRICES])
    rows = pd.DataFrame(
        {
            "period": _known(table, "period", list(periods["period"]), required=True),
            "day": table.ids("day"),
            "hour": table.numbers("hour", required=True, most=23) // 1,
            **{name: table.numbers(name, required=name in table.cells).fillna(0) for name in _POWER},
            **{name: table.numbers(name, least=-2, most=2) for name in _PRICES},
        }
    )
    _refuse_repeats(table, rows[["period", "day", "hour"]])
    days = table.numbers("days", required=True, least=0.01, most=366)
    of_day = rows.groupby(["period", "day"])["hour"]
    block_h = 24 / of_day.transform("size")
    if (uneven := rows["hour"] != block_h * (of_day.rank() - 1)).any():
        cause = "the type day's rows do not cover its 24 hours in equal blocks"
        raise table.error(first_row(uneven), cause, "Give the hour at which each block starts, from 0.")
    rows["hours"] = days * block_h
    given_days = rows.groupby("period")["hours"].sum().reindex(periods["period"], fill_value=0) / 24
    if len(off := periods[~np.isclose(24 * given_days, periods["hours"], rtol=1e-6)]):
        name, hours = off.iloc[0][["period", "hours"]]
        raise InputError(
            f'{table.place}: the type days of "{name}" stand for {given_days[name]:g} days, '
            f"and it has {hours / 24:g}.\nCorrect the column days."
        )
    return TYPE_DAYS.conform(rows)


def read_stock(table: Table | None, known: Mapping[str, Collection[str]]) -> pd.DataFrame:
    """Return `STOCK`. `known` has the values that `cell_id` and `technology` can take."""
    if table is None:
        return STOCK.fill(pd.DataFrame())
    amounts = list(STOCK.columns)[2:]
    table.expect(["technology"], ["cell_id", *amounts])
    rows = _keys(table, known, ["cell_id", "technology"])
    numbers = {name: table.numbers(name, most=np.inf if name == "max_kw" else 1e15) for name in amounts}
    return STOCK.conform(rows.assign(**numbers))


def read_availability(table: Table | None, known: Mapping[str, Collection[str]]) -> pd.DataFrame:
    """Return `AVAILABILITY`. `known` has the values that each key can take."""
    if table is None:
        return AVAILABILITY.fill(pd.DataFrame())
    table.expect(["technology", "availability"], ["cell_id", "period"])
    rows = _keys(table, known, ["cell_id", "technology", "period"])
    return AVAILABILITY.conform(rows.assign(availability=fractions(table, "availability", required=True)))


def _keys(table: Table, known: Mapping[str, Collection[str]], columns: list[str]) -> pd.DataFrame:
    keys = pd.DataFrame({name: _known(table, name, known[name], required=name == "technology") for name in columns})
    _refuse_repeats(table, keys)
    return keys


def _known(table: Table, column: str, names: Collection[str], *, required: bool) -> "pd.Series[str]":
    ids = table.ids(column, required=required)
    if (unknown := ids.notna() & ~ids.isin(list(names))).any():
        given = ids[unknown].iloc[0]
        remedy = f"It can be {listed(names, 30)}.{did_you_mean(given, names)}"
        raise table.error(first_row(unknown), f'{column} "{given}" is not known', remedy)
    return ids


def _refuse_repeats(table: Table, keys: pd.DataFrame) -> None:
    if (again := keys.duplicated()).any():
        raise table.error(first_row(again), f"an earlier row has the same {listed(keys.columns)}", "Join the two rows.")
