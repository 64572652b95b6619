"""What a plan, and each year on the way to it, takes from the power grid and the gas grid."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from gisdata.formats.geopackage import Layer, read_layer
from gisdata.formats.workbook import read_hourly_csv
from gisdata.names import EXISTING, INSULATION, PIPED_GASES, SOLAR_HEAT, WATERS
from gisdata.schemas import empty_as_none
from gisdata.schemas import project as schemas
from gisdata.schemas.other_grids import BLOCK_GRIDS, SITE_GRIDS
from gisdata.styles import other_grids as styles
from model.pathway.project_figures import present_heaters
from model.settings import Heater
from model.solving.arrays import Floats, Indices, column, positions
from model.supply.design_power import design_hour, heater_power_kw, plant_fuel_per_heat
from pipeline.demand.climate import Climate
from pipeline.results.blocks import find_blocks
from pipeline.results.other_grids import block_grids, site_grids, town_grids
from pipeline.results.transitions import may_be_customers, present_shares
from workflows.config.schema import Config
from workflows.inputs.heat_sources import water_year
from workflows.project_files import Output
from workflows.stages.layers import as_planned


@dataclass(frozen=True)
class OtherGrids:
    """`BLOCK_GRIDS`, `SITE_GRIDS`, and the town's totals by year."""

    blocks: gpd.GeoDataFrame
    sites: gpd.GeoDataFrame
    town: pd.DataFrame

    def layers(self) -> dict[str, Layer]:
        """Return the two maps by name."""
        return {
            BLOCK_GRIDS.name: Layer(BLOCK_GRIDS, self.blocks, styles.ADDED_POWER),
            SITE_GRIDS.name: Layer(SITE_GRIDS, self.sites, styles.SITE_POWER),
        }


@dataclass(frozen=True)
class DesignDay:
    """A project's heaters and plants at the design temperature."""

    folder: Path
    config: Config
    buildings: pd.DataFrame
    """The heated ones, numbered from 0, with the plan's demand."""
    building_supply: pd.DataFrame

    @cached_property
    def heaters(self) -> dict[str, Heater]:
        """Those of today and of the plan."""
        return {**present_heaters(self.config, self.config.pathway), **self.config.on_site_by_result_name()}

    @cached_property
    def planned(self) -> pd.DataFrame:
        """`building_supply` with the number of each `building`."""
        building = positions(self.buildings["building_id"], self.building_supply["building_id"])
        return self.building_supply.assign(building=building)

    @cached_property
    def _air_c(self) -> "pd.Series[float]":
        return read_hourly_csv(self.folder / Output.WEATHER)["temperature_c"] + self.config.weather.warming_k

    @cached_property
    def temperature_c(self) -> float:
        """That for which the plan's heaters are sized."""
        weather = self.config.weather
        if weather.design_temperature_c is None:
            return Climate.of(self._air_c).design_c
        return weather.design_temperature_c + weather.warming_k

    @cached_property
    def _weather(self) -> pd.DataFrame:
        return design_hour(self._air_c, self.temperature_c)

    def with_power(self, heating: pd.DataFrame) -> pd.DataFrame:
        """Add `power_kw` to rows that have a `building`, `year`, `technology`, `share` and `heat_kwh`."""
        new = self.planned[self.planned["technology"].isin(list(self.config.on_site_by_result_name()))]
        sizes = new[["building", "technology"]].assign(unit_kw=new["unit_kw"] / new["share"])
        sized = heating[["building", "year", "technology", "share", "heat_kwh"]].merge(sizes, how="left")
        power_kw = heater_power_kw(sized, self.buildings, self.heaters, self.config.heating_circuits, self._weather)
        return heating.assign(power_kw=power_kw)

    def sites(
        self, units: pd.DataFrame, plants: gpd.GeoDataFrame, years: list[int], capacity_kw: Floats, heat_kwh: Floats
    ) -> gpd.GeoDataFrame:
        """Return `SITE_GRIDS`. The size and the heat are by row of `units` and by year."""
        weather = self._weather
        if units["kind"].isin(WATERS).any():
            waters = water_year(self.folder, self.config.potentials.sources, self._air_c)
            weather = weather.merge(waters.iloc[[int(self._air_c.argmin())]], how="cross")
        per_heat = plant_fuel_per_heat(units, self.config, self.config.network, weather)[:, None]
        carriers = [self.config.plants[name].carrier for name in units["technology"]]
        rows = {
            "node_id": np.repeat(units["node_id"].to_numpy(), len(years)),
            "carrier": np.repeat(carriers, len(years)),
            "year": np.tile(years, len(units)),
            "fuel_kw": (capacity_kw * per_heat).ravel(),
            "fuel_kwh": (heat_kwh * per_heat).ravel(),
        }
        return site_grids(pd.DataFrame(rows), plants, years)

    def grids(
        self, heating: pd.DataFrame, shapes: gpd.GeoSeries, block: Indices, sites: gpd.GeoDataFrame, years: list[int]
    ) -> OtherGrids:
        """Add up by block and for the town. The arguments are those of `block_grids`."""
        of_many = self.config.other_grids.concurrence
        blocks = block_grids(heating, shapes, block, years, of_many)
        return OtherGrids(blocks, sites, town_grids(heating, sites, years, of_many))


def grids_of_plan(
    folder: Path, config: Config, tables: dict[str, gpd.GeoDataFrame]
) -> tuple[OtherGrids, dict[str, Any]]:
    """Return today and the target year, and the summary's `other_grids`. `tables` are the plan's layers."""
    buildings = as_planned(tables["buildings"], folder)
    heated = buildings[buildings["heat_demand_kwh"] > 0].reset_index(drop=True)
    day = DesignDay(folder, config, pd.DataFrame(heated), tables["building_supply"])
    target_year = config.policy.target_year
    years = [min(config.pathway.first_year, target_year - 1), target_year]
    units = read_layer(folder / Output.OPTIMISE, schemas.PLAN_UNITS)
    capacity_kw = column(units, "capacity_kw")[:, None] * np.column_stack([units["existing"], np.ones(len(units))])
    sites = day.sites(units, tables["plants"], years, capacity_kw, np.outer(units["heat_kwh"], [0, 1]))
    shapes, block = find_blocks(heated, tables["streets"])
    grids = day.grids(day.with_power(_heating(day, tables["streets"], *years)), shapes, block, sites, years)
    return grids, grid_summary(grids, day)


def _heating(day: DesignDay, streets: pd.DataFrame, first_year: int, target_year: int) -> pd.DataFrame:
    """Return the rows of today's heaters and of the plan's. Only those that burn gas have a final energy."""
    shares, is_known = _present_shares(day, streets)
    building, kind = np.nonzero(shares.to_numpy() > 0)
    today = pd.DataFrame({"building": building, "technology": shares.columns[kind], "year": first_year})
    today["share"] = shares.to_numpy()[building, kind]
    today["heat_kwh"] = today["share"] * column(day.buildings, "present_heat_demand_kwh")[building]
    planned = day.planned[~day.planned["technology"].isin([INSULATION])].assign(year=target_year)
    planned["share"] = planned["share"].mask(planned["technology"].isin([SOLAR_HEAT]), 0)
    rows = pd.concat([today, planned[today.columns]], ignore_index=True).astype({"technology": object})

    efficiency = {name: each.efficiency for name, each in day.heaters.items() if each.carrier in PIPED_GASES}
    return rows.assign(
        carrier=rows["technology"].map({name: each.carrier for name, each in day.heaters.items()}),
        final_energy_kwh=(rows["heat_kwh"] / rows["technology"].map(efficiency)).fillna(0),
        assumed=rows["technology"].isin(shares.columns) & ~is_known.to_numpy()[rows["building"]],
    )


def _present_shares(day: DesignDay, streets: pd.DataFrame) -> tuple[pd.DataFrame, "pd.Series[bool]"]:
    """A plan needs no mix of today's heaters. Without one, an unknown heater counts as coal, on neither grid."""
    assumed = {name: kind.assumed_share for name, kind in present_heaters(day.config, day.config.pathway).items()}
    if not any(assumed.values()):
        assumed[EXISTING + "coal"] = 1
    on_network = day.config.network.connection_share * may_be_customers(day.buildings, streets)
    return present_shares(day.buildings, assumed, on_network)


def grid_summary(grids: OtherGrids, day: DesignDay) -> dict[str, Any]:
    """Return the town's totals of the first and the last year, and what its blocks come to in the last."""
    today, *_, target = empty_as_none(grids.town.reset_index()).to_dict("records")
    last = grids.blocks[grids.blocks["year"] == target["year"]]
    return {
        "design_temperature_c": round(day.temperature_c, 1),
        "concurrence": day.config.other_grids.concurrence,
        "block_count": len(last),
        "gas_free_block_count": int(last["gas_free_year"].notna().sum()),
        "most_added_kw": float(last["added_concurrent_kw"].max()) if len(last) else None,
        "today": today,
        "target": target,
    }
