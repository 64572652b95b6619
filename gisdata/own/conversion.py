"""Turn readings in any unit, and of any fuel, into kWh of heat, kW and m2."""

import pandas as pd

from gisdata.amounts import KWH_PER_M2, annual_amounts, main_heating
from gisdata.errors import InputError, listed
from gisdata.fuels import fuels_of, heating_kinds
from gisdata.own import units
from gisdata.own.amount_columns import FUEL, HEAT
from gisdata.own.settings import BuildingData
from gisdata.schemas import TEXT
from gisdata.schemas import project as schemas

_SIZES = units.ENERGY | units.POWER | units.AREA | units.VOLUME | units.MASS | {KWH_PER_M2: 1}
_MOST_PROBLEMS_NAMED = 5


def converted(readings: pd.DataFrame, settings: BuildingData) -> pd.DataFrame:
    """Give each of `schemas.READINGS` its `value`, or else a `problem`. Fuel becomes heat, and keeps its `fuel_kwh`.

    value = given * size of the unit [* heating value of the fuel] [* floor area of the row] [* efficiency]
    """
    unit = readings["unit"]
    value = (readings["given"] * unit.map(_SIZES).astype(float)).where(readings["problem"].isna())
    is_area = readings["amount"] == "floor_area_m2"
    is_specific = unit == KWH_PER_M2
    floor_m2 = value[is_area].groupby(readings["row"]).mean()
    value = value.mask(is_specific, value * readings["row"].map(floor_m2))
    # An amount per m2 is shared by the rows that share its floor area, whether or not its own cell is merged.
    row_of_area = readings["row"].map(readings[is_area].groupby("row")["cell_row"].first()).fillna(readings["row"])
    value *= _heating_value(readings, settings)
    is_fuel = (readings["amount"] == FUEL).astype(bool)
    efficiency = heating_kinds(readings["heating"]).map(dict(settings.efficiencies)).astype(float)
    heat_kwh = value.mask(is_fuel, value * efficiency).mask(readings["given"] == 0, 0)

    heating = '"' + readings["heating"].fillna("") + '"'
    problem = pd.Series(pd.NA, index=readings.index, dtype=TEXT)
    problem[value.isna()] = "no heating value is known for " + heating + " in " + unit
    problem[value.isna() & is_specific] = "it is per m2, and the row has no floor area"
    problem[is_fuel & efficiency.isna()] = "its heating " + heating + " does not tell how much heat that makes"
    problem[is_fuel & readings["heating"].isna()] = "its row names no heating, which tells how much heat a fuel makes"
    return readings.assign(
        amount=readings["amount"].replace(FUEL, HEAT),
        cell_row=readings["cell_row"].mask(is_specific, row_of_area).astype(readings["cell_row"].dtype),
        value=heat_kwh,
        fuel_kwh=value.where(is_fuel),
        problem=readings["problem"].fillna(problem.where(heat_kwh.isna())),
        is_unconverted=readings["problem"].isna() & heat_kwh.isna(),
    )


def _heating_value(readings: pd.DataFrame, settings: BuildingData) -> "pd.Series[float]":
    """Return the kWh in a m3 or a kg of each reading's fuel, and 1 for a reading in any other unit."""
    fuel = fuels_of(readings["heating"])
    factor = pd.Series(1.0, index=readings.index)
    for key, measures in {"kwh_per_m3": units.VOLUME, "kwh_per_kg": units.MASS}.items():
        of_fuel = {name: getattr(values, key) for name, values in settings.heating_values.items()}
        factor = factor.mask(readings["unit"].isin(list(measures)), fuel.map(of_fuel).astype(float))
    # Liquid gas is delivered by the litre, and metered by the cubic metre of vapour.
    is_liquid_gas = fuel.isin(["lpg"]) & readings["unit"].isin(["l", "hl"])
    factor = factor.mask(is_liquid_gas, 1000 * settings.lpg_kwh_per_l)
    return factor.mask(fuel.isin(["natural_gas"]) & readings["unit"].isin(["l", "hl"]))


def with_amounts(rows: pd.DataFrame, readings: pd.DataFrame) -> pd.DataFrame:
    """Return `schemas.ATTRIBUTES` for rows that are each one building, from their converted readings."""
    heating = main_heating(readings, "row").reindex(rows.index).fillna(rows["heating"])
    return rows.assign(heating=heating).join(annual_amounts(readings, "row"))[list(schemas.ATTRIBUTES)]


def require_converted(readings: pd.DataFrame, place: str, section: str) -> None:
    """Refuse a reading that could not be converted, if the user named its column.

    Args:
        place: What stands before a row's number in a message.
        section: The file's section in the config.
    """
    failed = readings[readings["is_unconverted"] & readings["is_named"]]
    if len(failed):
        first = failed.iloc[0]
        others = failed["heating"].dropna().unique()[1:]
        also = f" The same holds for {listed(others, 8)}." if len(others) else ""
        raise InputError(
            f"{place} {first['row']}: {first['column']} is given, but {first['problem']}.{also}\n"
            "Give the amount in kWh, and as heating one of gas, oil, biomass, coal, district heating, electric or heat "
            f"pump. Assign your own words as in {section}.heatings.oil: [WORD]."
        )


def set_aside_warnings(readings: pd.DataFrame, place: str) -> list[str]:
    """Name the readings that have a `problem`, in a sentence for each. `place` stands before the rows' numbers."""
    aside = readings.dropna(subset="problem").drop_duplicates(["row", "column"]).sort_values("row", kind="stable")
    warnings = [
        f'{place} {listed(alike["row"].unique(), 8)}: {alike["column"].iloc[0]} "{alike["written"].iloc[0]}" is set '
        f"aside, as {problem}."
        for problem, alike in aside.groupby("problem", sort=False)
    ]
    if len(warnings) > _MOST_PROBLEMS_NAMED:
        return [*warnings[:_MOST_PROBLEMS_NAMED], f"{len(aside):,} values are set aside in all."]
    return warnings
