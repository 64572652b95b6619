"""Join a project's pathway to its pipes, plants and buildings, and work out what a statutory plan shows."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd

from gisdata import pathway_schemas as schemas
from gisdata.names import AMBIENT_HEAT, EXISTING, SOLAR_HEAT, UNHEATED, WASTE_HEAT
from model.pathway.result import PathwayResult
from pipeline import indicators
from pipeline.blocks import describe_blocks, find_blocks, find_zones
from pipeline.checks import require_equal, require_equal_rows, require_reachable
from pipeline.disclosure import address_counts
from pipeline.transitions import building_changes
from workflows.solve.pathway_input import Planned


@dataclass(frozen=True)
class Staged:
    """A staged plan in all its detail."""

    years: list[int]
    """Today and the milestones."""
    pipes: gpd.GeoDataFrame
    plants: gpd.GeoDataFrame
    buildings: gpd.GeoDataFrame
    heated: gpd.GeoDataFrame
    """By `building`, with what `describe_blocks` takes."""
    blocks: gpd.GeoDataFrame
    zones: gpd.GeoDataFrame
    zone_of: pd.DataFrame
    energy: pd.DataFrame
    """By building, year and technology."""
    rates: pd.DataFrame
    network_heat: pd.DataFrame
    investments: pd.DataFrame
    renewable: list[str]

    def milestones(self, energy: pd.DataFrame, network_heat: pd.DataFrame) -> pd.DataFrame:
        """Return the indicators of these rows."""
        return indicators.milestones(energy, network_heat, self.renewable, self.pipes, self.investments.sum(axis=1))


def stage(planned: Planned, result: PathwayResult) -> Staged:
    """Return the staged plan, after checking that it adds up to the pathway and is connected in every year."""
    staged, own = planned.staged, planned.config.pathway
    years, changed = [own.first_year, *own.milestones], staged.changed_share(result)
    pipes = staged.pipes.assign(build_year=staged.rollout.build_year, supply_year=staged.rollout.supply_year)
    plants = staged.plants.join(staged.plant_years(result))
    for year in staged.years:
        fed = pipes[(pipes["supply_year"] <= year) & (pipes["capacity_kw"] > 0)]
        require_reachable(fed, plants[plants["build_year"] <= year])

    changes = building_changes(staged.parts, pd.Series(staged.years[(changed >= 0.5).argmax(axis=1)]))
    buildings = planned.buildings.drop(columns=["supply", "on_site_supply"]).join(changes, on="building")
    buildings = buildings.fillna({"supply": UNHEATED}).assign(sector=buildings["use"].map(indicators.SECTORS))
    heated = buildings[buildings["building"].notna()].reset_index(drop=True)
    heated["address_count"] = address_counts(heated)
    shapes, heated["block_id"] = find_blocks(heated, planned.streets)
    buildings["block_id"] = buildings["building"].map(heated["block_id"])

    supply = staged.transition.supply(changed, np.array(years))
    rates = indicators.technology_rates(result.capacity[result.capacity["year"].isin(years)], _kinds(planned), supply)
    energy = indicators.energy_of_buildings(supply, rates).join(heated[["sector", "address_count"]], on="building")
    energy["assumed"] = energy["technology"].str.startswith(EXISTING) & energy["building"].map(
        heated["heating_today"].isna()
    )
    co2_t = result.capacity.groupby("year")["co2_t"].sum()[years].to_numpy()
    require_equal_rows(
        "a year's emissions, in millions of t,", energy.groupby("year")["co2_t"].sum().to_numpy() / 1e6, co2_t / 1e6
    )

    today = energy[(energy["year"] == years[0]) & (energy["share"] > 0) & ~energy["assumed"]].set_index("building")
    heated = heated.join(today[["carrier", "final_energy_kwh"]]).assign(
        heater=heated["heating_today"].str.removeprefix(EXISTING)
    )
    blocks = describe_blocks(shapes, heated)
    require_equal("the heat in the blocks", blocks["heat_demand_kwh"].sum(), buildings["heat_demand_kwh"].sum())
    pipe_year = heated["edge_id"].map(pipes.set_index("edge_id")["build_year"]).astype(float).to_numpy()
    zones, zone_of = find_zones(heated, shapes, {year: pipe_year <= year for year in years})
    zones = _with_heat(zones, zone_of, supply)

    carriers = staged.figures.carriers
    return Staged(
        years=years,
        pipes=pipes,
        plants=plants,
        buildings=buildings,
        heated=heated,
        blocks=blocks,
        zones=zones,
        zone_of=zone_of,
        energy=energy,
        rates=rates,
        network_heat=indicators.network_heat(rates, energy),
        investments=staged.investments_eur(result),
        renewable=[AMBIENT_HEAT, SOLAR_HEAT, WASTE_HEAT, *(name for name, each in carriers.items() if each.biomass)],
    )


def _kinds(planned: Planned) -> pd.DataFrame:
    heaters = planned.staged.figures.heaters
    rows = [(each.carrier, bool(each.heat_source), name in planned.config.plants) for name, each in heaters.items()]
    return pd.DataFrame(rows, list(heaters), ["carrier", "is_heat_pump", "is_plant"])


def _with_heat(zones: gpd.GeoDataFrame, zone_of: pd.DataFrame, supply: pd.DataFrame) -> gpd.GeoDataFrame:
    """Give each zone the heat that it needs in its year."""
    zone = zone_of.to_numpy()[supply["building"], zone_of.columns.get_indexer(pd.Index(supply["year"]))]
    return schemas.ZONES.conform(zones).assign(heat_demand_kwh=np.bincount(zone, supply["heat_kwh"], len(zones)))
