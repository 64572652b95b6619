"""Join a project's pathway to its pipes, plants and buildings, and work out what a statutory plan shows."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd

from gisdata.formats.geopackage import read_layer
from gisdata.names import CONNECTED, EMISSIONS, EXISTING, NETWORK
from gisdata.schemas import pathway as schemas
from gisdata.schemas.project import BUILDING_SUPPLY
from model.pathway.result import PathwayResult
from model.solving.arrays import Floats
from pipeline.buildings.heaters import census_shares
from pipeline.checks import require_equal, require_equal_rows, require_reachable
from pipeline.results import indicators
from pipeline.results.blocks import describe_blocks, find_blocks, find_zones
from pipeline.results.disclosure import address_counts
from pipeline.results.transitions import building_changes
from workflows.project_files import Output
from workflows.solve.pathway.grids import site_loads
from workflows.solve.pathway.input import Planned
from workflows.solve.pathway.networks import DetailedNetworks, staged_networks
from workflows.stages.other_grids import DesignDay, OtherGrids


@dataclass(frozen=True)
class Staged:
    """A staged plan in all its detail."""

    years: list[int]
    """Today and the milestones."""
    pipes: gpd.GeoDataFrame
    plants: gpd.GeoDataFrame
    buildings: gpd.GeoDataFrame
    heated: gpd.GeoDataFrame
    """By `building`, with today's demand and what else `describe_blocks` takes."""
    counted: pd.DataFrame
    """Today's heaters of the buildings that have a census's mix, as `describe_blocks` takes them."""
    blocks: gpd.GeoDataFrame
    zones: gpd.GeoDataFrame
    energy: pd.DataFrame
    """By building, year and technology."""
    rates: pd.DataFrame
    network_shares: pd.DataFrame
    """Of each network in every year, by its number in `StagedPlan.networks`."""
    investments: pd.DataFrame
    design_day: DesignDay
    grids: OtherGrids
    networks: DetailedNetworks

    def milestones(self, energy: pd.DataFrame, grids: OtherGrids) -> pd.DataFrame:
        """Return the indicators of these rows, and the town's load on the other grids."""
        table = indicators.milestones(energy, self.pipes, self.investments.sum(axis=1))
        return table.join(grids.town.drop(columns=["gas_kwh", "gas_free_year"]), on="year")


def stage(planned: Planned, result: PathwayResult) -> Staged:
    """Return the staged plan, after checking that it adds up to the pathway and is connected in every year."""
    staged = planned.staged
    all_years = staged.figures.years
    years = [planned.config.pathway.first_year, *planned.config.pathway.milestones]
    pipes = staged.pipes.assign(build_year=staged.rollout.build_year, supply_year=staged.rollout.supply_year)
    plants = staged.plants.join(staged.plant_years(result))
    units = staged.sites.units
    for year in all_years:
        fed = pipes[(pipes["supply_year"] <= year) & (pipes["capacity_kw"] > 0)]
        closing = units[np.isfinite(units["last_year"]) & (units["last_year"] >= year)]
        require_reachable(fed, pd.concat([plants[["node_id"]][plants["build_year"] <= year], closing[["node_id"]]]))

    changed = staged.changed_share(result)
    changes = building_changes(staged.parts, pd.Series(all_years[(changed >= 0.5).argmax(axis=1)]))
    buildings = planned.buildings.join(changes, on="building")
    buildings["sector"] = buildings["use"].map(indicators.SECTORS)
    heated = buildings[buildings["building"].notna()].reset_index(drop=True)
    planned_supply = read_layer(planned.folder / Output.OPTIMISE, BUILDING_SUPPLY)
    day = DesignDay(planned.folder, planned.config, pd.DataFrame(heated.copy()), planned_supply)
    heated["heat_demand_kwh"] = heated["present_heat_demand_kwh"]
    heated["address_count"] = address_counts(heated)
    shapes, heated["block_id"] = find_blocks(heated, planned.streets)
    buildings["block_id"] = buildings["building"].map(heated["block_id"])

    supply = staged.transition.supply(changed, np.array(years))
    pumps_t = pd.Series(staged.figures.grid_emissions(staged.pump_kwh)[0], all_years)[years]
    capacity = result.capacity[result.capacity["year"].isin(years)]
    rates = indicators.technology_rates(capacity, _kinds(planned), supply, pumps_t)
    energy = indicators.energy_of_buildings(supply, rates).join(heated[["sector", "address_count"]], on="building")
    is_unknown = energy["building"].map(heated["heating_today"].isna())
    energy["assumed"] = energy["technology"].str.startswith(EXISTING) & is_unknown
    co2_t = result.emissions[result.emissions["pollutant"] == EMISSIONS].set_index("year")["emitted_t"][years]
    shared_t = energy.groupby("year")["co2_t"].sum()
    require_equal_rows("a year's emissions, in millions of t,", shared_t.to_numpy() / 1e6, co2_t.to_numpy() / 1e6)

    is_known = energy["technology"] == energy["building"].map(heated["heating_today"].fillna(""))
    today = energy[(energy["year"] == years[0]) & (energy["share"] > 0) & is_known].set_index("building")
    heated = heated.join(today[["carrier", "final_energy_kwh"]])
    heated["heater"] = heated["heating_today"].str.removeprefix(EXISTING)
    counted = _counted_heaters(energy[energy["year"] == years[0]], heated)
    blocks = describe_blocks(shapes, heated, counted)
    present_kwh = buildings["present_heat_demand_kwh"].sum()
    require_equal("the heat in the blocks", blocks["heat_demand_kwh"].sum(), present_kwh)
    served_year = _served_year(heated, pipes, years[0])
    zones, zone_of = find_zones(heated, shapes, {year: served_year <= year for year in years})
    sites = site_loads(planned, day, result, years)

    return Staged(
        years=years,
        pipes=pipes,
        plants=plants,
        buildings=buildings,
        heated=heated,
        counted=counted,
        blocks=blocks,
        zones=_with_heat(zones, zone_of, supply),
        energy=energy,
        rates=rates,
        network_shares=staged.network_shares(result),
        investments=staged.investments_eur(result),
        networks=staged_networks(planned, pipes),
        design_day=day,
        grids=day.grids(day.with_power(energy), shapes, heated["block_id"].to_numpy(), sites, years),
    )


def _counted_heaters(today: pd.DataFrame, heated: pd.DataFrame) -> pd.DataFrame:
    """A census that only tells district heating from the rest says nothing of the other carriers."""
    census = census_shares(heated)
    kind = census.columns.get_indexer(pd.Index(today["technology"]))
    is_counted = (kind >= 0) & census.notna().to_numpy()[today["building"], kind] & (today["share"] > 0)
    is_whole = np.isclose(census.sum(axis=1), 1, atol=0.05)[today["building"]]
    rows: pd.DataFrame = today[is_counted & is_whole]
    heater = rows["technology"].str.removeprefix(EXISTING)
    return rows[["building", "carrier", "final_energy_kwh", "share"]].assign(heater=heater)


def _kinds(planned: Planned) -> pd.DataFrame:
    heaters = planned.staged.figures.heaters
    rows = [(each.carrier, bool(each.heat_source), name in planned.config.plants) for name, each in heaters.items()]
    kinds = pd.DataFrame(rows, list(heaters), ["carrier", "is_heat_pump", "is_plant"])
    return planned.staged.figures.heat_shares[["renewable"]].join(kinds, on="technology")


def _served_year(heated: pd.DataFrame, pipes: pd.DataFrame, first_year: int) -> Floats:
    """Return the year from which each building belongs to a network, or NaN if the plan does not count on it."""
    year = heated["edge_id"].map(pipes.set_index("edge_id")["build_year"]).astype(float)
    year = year.mask(heated["connection"].isin([CONNECTED]), first_year)
    return np.asarray(year.where(heated["supply"] == NETWORK), dtype=float)


def _with_heat(zones: gpd.GeoDataFrame, zone_of: pd.DataFrame, supply: pd.DataFrame) -> gpd.GeoDataFrame:
    """Give each zone the heat that it needs in its year."""
    zone = zone_of.to_numpy()[supply["building"], zone_of.columns.get_indexer(pd.Index(supply["year"]))]
    return schemas.ZONES.conform(zones).assign(heat_demand_kwh=np.bincount(zone, supply["heat_kwh"], len(zones)))
