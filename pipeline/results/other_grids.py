"""What heating takes from the power grid and the gas grid, by block, by plant site and in the whole town.

`heating` has a row for each `building`, `year` and technology, with its `carrier`, its `share` of the building, its
`final_energy_kwh`, the `power_kw` that it draws at the design temperature, and whether the heater is `assumed`.
"""

import geopandas as gpd
import numpy as np
import pandas as pd

from gisdata.geometry import M2_PER_HA, Floats, Indices
from gisdata.names import GRID_POWER, PIPED_GASES
from gisdata.schemas import other_grids as schemas

# Less gas is the solver's rounding.
_LEAST_KWH = 1


def concurrence(heater_count: Floats, of_many: float) -> Floats:
    """Return the share of their peaks that so many electric heaters draw at once.

    concurrence = of_many + (1 - of_many) / sqrt(max(heater_count, 1))
    """
    return np.asarray(of_many + (1 - of_many) / np.sqrt(np.maximum(heater_count, 1)))


def grid_figures(heating: pd.DataFrame, area: Indices, years: list[int], of_many: float) -> pd.DataFrame:
    """Return `GRID_FIGURES` with a row for each `area` and `year`.

    Args:
        heating: As described above.
        area: By building, the number of its block or other area, from 0.
        years: In rising order. The first is today, to which later peaks are added.
        of_many: The concurrence of very many heaters.
    """
    shape = area.max() + 1, len(years)
    cell = area[heating["building"].to_numpy(dtype=np.intp)] * len(years) + np.searchsorted(years, heating["year"])

    def total(name: str, *carriers: str, only_assumed: bool = False) -> Floats:
        is_counted = heating["carrier"].isin(carriers).to_numpy()
        if only_assumed:
            is_counted = is_counted & heating["assumed"].to_numpy(dtype=bool)
        amounts = heating[name].to_numpy(dtype=float) * is_counted
        return np.bincount(cell, amounts, shape[0] * shape[1]).reshape(shape).astype(float)

    heater_count = total("share", GRID_POWER)
    peak_kw = total("power_kw", GRID_POWER)
    concurrent_kw = peak_kw * concurrence(heater_count, of_many)
    by_gas = {f"{carrier}_kwh": total("final_energy_kwh", carrier) for carrier in PIPED_GASES}
    gas_kwh = total("final_energy_kwh", *PIPED_GASES)
    figures = {
        "electric_heaters": heater_count,
        "power_peak_kw": peak_kw,
        "added_peak_kw": peak_kw - peak_kw[:, :1],
        "concurrent_peak_kw": concurrent_kw,
        "added_concurrent_kw": concurrent_kw - concurrent_kw[:, :1],
        **by_gas,
        "gas_customers": total("share", *PIPED_GASES),
        "gas_free_year": np.broadcast_to(_gas_free_year(gas_kwh, years)[:, None], shape),
        "assumed_peak_share": _share(total("power_kw", GRID_POWER, only_assumed=True), peak_kw),
        "assumed_gas_share": _share(total("final_energy_kwh", *PIPED_GASES, only_assumed=True), gas_kwh),
    }
    keys = {"area": np.repeat(np.arange(shape[0]), len(years)), "year": np.tile(years, shape[0])}
    return pd.DataFrame(keys | {name: each.ravel() for name, each in figures.items()})


def _gas_free_year(gas_kwh: Floats, years: list[int]) -> Floats:
    """Return, by area, the year after the last one with gas. It is NaN if the last year of all has some."""
    after_last = ((gas_kwh >= _LEAST_KWH) * np.arange(1, len(years) + 1)).max(axis=1)
    return np.asarray(np.append(years, np.nan)[after_last])


def _share(part: Floats, whole: Floats) -> Floats:
    return np.asarray(np.divide(part, whole, np.zeros(whole.shape), where=whole > 0))


def _next_years(year: "pd.Series[int]", years: list[int]) -> "pd.Series[int]":
    return year.map(dict(zip(years, [*years[1:], years[-1] + 1], strict=True)))


def block_grids(
    heating: pd.DataFrame, shapes: gpd.GeoSeries, block: Indices, years: list[int], of_many: float
) -> gpd.GeoDataFrame:
    """Return `BLOCK_GRIDS`. `block` is each building's position in `shapes`, and the rest as for `grid_figures`."""
    figures = grid_figures(heating, block, years, of_many)
    area = figures["area"].to_numpy()
    blocks = gpd.GeoDataFrame(figures, geometry=shapes.to_numpy()[area], crs=shapes.crs)
    gas_mwh = (figures["gas_kwh"] + figures["green_gas_kwh"]) / 1000
    return schemas.BLOCK_GRIDS.conform(
        blocks.assign(
            block_id=area,
            next_year=_next_years(figures["year"], years),
            building_count=np.bincount(block)[area],
            gas_mwh_per_ha=gas_mwh / (blocks.area / M2_PER_HA),
        )
    )


def site_grids(units: pd.DataFrame, plants: gpd.GeoDataFrame, years: list[int]) -> gpd.GeoDataFrame:
    """Return `SITE_GRIDS`. What today's plants burn is not known.

    Args:
        units: For each unit and every one of the years, its `node_id`, `year` and `carrier`, the `fuel_kw` that it
            takes at full output, and its `fuel_kwh`.
        plants: The sites' names and points, by `node_id`.
        years: In rising order. The first is today.
    """
    amounts = {"power_peak_kw": units["fuel_kw"] * units["carrier"].isin([GRID_POWER])}
    amounts |= {f"{carrier}_kwh": units["fuel_kwh"] * units["carrier"].isin([carrier]) for carrier in PIPED_GASES}
    sums = units[["node_id", "year"]].assign(**amounts).groupby(["node_id", "year"], as_index=False).sum()
    sums.loc[sums["year"] == years[0], [f"{carrier}_kwh" for carrier in PIPED_GASES]] = np.nan
    sums["added_peak_kw"] = sums["power_peak_kw"] - sums.groupby("node_id")["power_peak_kw"].transform("first")
    sums["next_year"] = _next_years(sums["year"], years)
    sites = plants[["node_id", "name", "geometry"]].drop_duplicates("node_id")
    return schemas.SITE_GRIDS.conform(sites.merge(sums, on="node_id"))


def town_grids(heating: pd.DataFrame, sites: pd.DataFrame, years: list[int], of_many: float) -> pd.DataFrame:
    """Return, by year, the `GRID_FIGURES` of all buildings, and the sums of the `sites` with the prefix `plant_`."""
    whole_town = np.zeros(np.max(heating["building"].to_numpy(dtype=np.intp), initial=0) + 1, dtype=np.intp)
    town = grid_figures(heating, whole_town, years, of_many).set_index("year")
    by_year = sites.groupby("year")[["power_peak_kw", "added_peak_kw", "gas_kwh", "green_gas_kwh"]].sum(min_count=1)
    plants = by_year.reindex(years, fill_value=0).add_prefix("plant_")
    return town[list(schemas.GRID_FIGURES)].astype(schemas.GRID_FIGURES).join(plants)
