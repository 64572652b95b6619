"""What may be published of a staged plan: nothing that covers too few addresses."""

from collections.abc import Mapping
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd

from gisdata.errors import InputError
from gisdata.geometry import valid_areas
from gisdata.names import MEASURED, NETWORK
from gisdata.schemas import pathway as schemas
from gisdata.schemas.project import AREA_SAVINGS
from pipeline.cells.grid import demand_cells
from pipeline.results import indicators
from pipeline.results.blocks import count_by, describe_blocks, prevailing
from pipeline.results.disclosure import as_commonest, merge_small, pooled_cells, publishable
from workflows.solve.pathway.input import Planned
from workflows.solve.pathway.layers import Staged
from workflows.solve.pathway.networks import Networks
from workflows.solve.pathway.public_grids import public_grids
from workflows.solve.pathway.public_networks import public_networks
from workflows.solve.pathway.public_pipes import public_pipes
from workflows.stages.other_grids import OtherGrids

OTHER = "other"
# A block may join one across open land. Street sections and zones have to touch.
_BLOCK_REACH_M = 100
_TOUCH_M = 1


@dataclass(frozen=True)
class Public:
    """The layers and tables by name, and all cells, of which the withheld ones have no figure."""

    tables: Mapping[str, pd.DataFrame]
    raster: gpd.GeoDataFrame
    cell_size_m: float
    grids: OtherGrids
    networks: Networks
    warnings: list[str]


def publish(planned: Planned, staged: Staged) -> Public:
    """Merge, withhold and pool. Each layer and what is withheld of it add up to the town."""
    heated = staged.heated
    least = planned.config.pathway.min_addresses
    if (total := int(heated["address_count"].sum())) < least:
        cause = f"The heated addresses of {planned.folder} are {total}, too few to publish anything"
        raise InputError(f"{cause}.\nPlan a larger area.")
    size_m = planned.config.pathway.published_cell_size_m or planned.config.raster.cell_size_m
    west, south, east, north = heated.total_bounds // size_m
    planned.config.limits.require_cells((east - west + 1) * (north - south + 1), f"A raster of {size_m:g} m")
    cells, placed = demand_cells(heated, cell_size_m=size_m)
    cells["address_count"] = cells["cell_id"].map(count_by(heated, placed["cell_id"])["address_count"])
    is_shown = publishable(cells["address_count"], least)
    shapes, number = _merged(staged.blocks, least, _BLOCK_REACH_M)
    shapes = gpd.GeoSeries(valid_areas(shapes.to_numpy()), crs=shapes.crs)
    block = heated["block_id"].map(number)
    blocks = _blocks(staged, shapes, block, least)
    layers = {"blocks": blocks, "streets": _sections(planned, heated, least), "cells": cells[is_shown]}
    zones = {year: _zones(staged, year, least) for year in staged.years}
    all_zones = pd.concat(zones.values(), ignore_index=True)
    networks = public_networks(staged.networks, heated, least)
    supply = public_pipes(planned, staged, networks.whole_ids, least)
    energy = _without_rare_heaters(staged, least)
    grids, grids_withheld = public_grids(staged, energy, shapes, block, supply["site_grids"], least)
    withheld = [_withheld(heated, layers, zones), networks.withheld, grids_withheld]
    tables = {
        **layers,
        "block_grids": grids.blocks,
        "zones": all_zones.assign(zone_id=all_zones.index),
        **networks.tables,
        **supply,
        **_figures(staged, energy, grids, least),
        "network_heat": indicators.network_heat(
            staged.rates[~staged.rates["technology"].isin(networks.rare_plants)], energy
        ),
        "withheld": pd.concat(withheld, ignore_index=True),
    }
    raster = cells.assign(heat_density_mwh_per_ha=cells["heat_density_mwh_per_ha"].where(is_shown))
    warnings = list(networks.warnings)
    if guessed := int(heated["address_count"][heated["address"].isna() & (heated["demand_basis"] == MEASURED)].sum()):
        cause = f"Of the measured buildings, {guessed:,} have no address, and each is counted as one"
        warnings.append(f"{cause}. Give the addresses before you publish.")
    return Public(tables, raster, size_m, grids, networks, warnings)


def _withheld(town: pd.DataFrame, layers: Mapping[str, pd.DataFrame], zones: dict[int, pd.DataFrame]) -> pd.DataFrame:
    """Return the buildings, addresses and heat that each layer, and each year's zones, lack of the whole town."""
    whole = count_by(town, pd.Series(0, town.index)).iloc[0]
    columns = [*schemas.COUNTS, "heat_demand_kwh"]
    shown = [(name, None, layer) for name, layer in layers.items()] + [("zones", *each) for each in zones.items()]
    rows = pd.DataFrame(
        {"layer": name, "year": year, **(whole - layer.filter(columns).sum()).round(3)} for name, year, layer in shown
    )
    return rows[rows["building_count"] > 0]


def _merged(units: gpd.GeoDataFrame, least: int, reach_m: float) -> tuple[gpd.GeoSeries, "pd.Series[int]"]:
    """Return the merged shapes, numbered from 0, and the number of each unit's."""
    group = merge_small(units.geometry.to_numpy(), units["address_count"].to_numpy(), least, reach_m)
    number = pd.Series(np.unique(group, return_inverse=True)[1], units.index)
    return units[["geometry"]].dissolve(number).geometry, number


def _blocks(staged: Staged, shapes: gpd.GeoSeries, block: "pd.Series[int]", least: int) -> gpd.GeoDataFrame:
    """What is known of a block's buildings is shown only if enough addresses share it, and leave enough."""
    heated = staged.heated.assign(block_id=block)
    known = heated[heated["heater"].notna()]
    is_pooled = pooled_cells(known, ["heater"], ["block_id"], least).reindex(heated.index, fill_value=False)
    pooled = heated.assign(**{name: heated[name].mask(is_pooled, OTHER) for name in ("heater", "carrier")})
    blocks = describe_blocks(shapes, pooled)
    blocks["main_carrier"] = prevailing(known["carrier"], known["final_energy_kwh"], known["block_id"])

    def addresses(chosen: "pd.Series[bool]") -> "pd.Series[int]":
        sums = count_by(heated[chosen.fillna(False)], heated["block_id"])["address_count"]
        return sums.reindex(blocks.index, fill_value=0)

    for column, source in {"age_class": "age_class", "main_carrier": "carrier"}.items():
        agrees = heated[source] == heated["block_id"].map(blocks[column])
        blocks[column] = blocks[column].where(addresses(agrees) >= least)
    has_few_savers = (addresses(heated["saving_potential_kwh"] > 0) < least) & (blocks["saving_potential_kwh"] > 0)
    blocks.loc[has_few_savers, list(AREA_SAVINGS)] = np.nan
    says_nothing = addresses(heated["heater"].notna() & ~is_pooled) < least
    blocks.loc[says_nothing, blocks.columns.difference([*schemas.BLOCKS.columns, "geometry"])] = np.nan
    blocks = _with_census(blocks, shapes, pooled, says_nothing, staged.counted)
    named = [name for name in blocks if name in schemas.BLOCKS.columns or blocks[name].fillna(0).astype(bool).any()]
    return blocks.loc[publishable(blocks["address_count"], least), list(dict.fromkeys([*named, "geometry"]))]


def _with_census(
    blocks: gpd.GeoDataFrame,
    shapes: gpd.GeoSeries,
    heated: pd.DataFrame,
    says_nothing: "pd.Series[bool]",
    counted: pd.DataFrame,
) -> gpd.GeoDataFrame:
    """Add the mix of a census, which is public. It is rounded, as the known heaters were taken off its counts."""
    if counted.empty:
        return blocks
    is_withheld = heated["block_id"].map(says_nothing)
    shown = heated.assign(carrier=heated["carrier"].mask(is_withheld))
    mixed = describe_blocks(shapes, shown, counted)
    has_census = mixed.index.isin(heated["block_id"][counted["building"]])
    for name in mixed.columns.difference([*schemas.BLOCKS.columns, "geometry"]):
        rounded = mixed[name].round(1 if name.endswith("_share") else 0)
        blocks[name] = rounded.where(has_census, blocks.get(name, np.nan))
    blocks["main_carrier"] = mixed["main_carrier"].where(has_census, blocks["main_carrier"])
    return blocks


def _sections(planned: Planned, heated: gpd.GeoDataFrame, least: int) -> gpd.GeoDataFrame:
    edges = planned.streets.set_index("edge_id")[["length_m", "geometry"]]
    edges = edges.join(count_by(heated, heated["edge_id"]), how="inner")
    shapes, number = _merged(edges, least, _TOUCH_M)
    sections = gpd.GeoDataFrame(edges.drop(columns="geometry").groupby(number).sum(), geometry=shapes, crs=edges.crs)
    apart = heated["address_count"][heated["edge_id"].isna()]
    shown = sections[publishable(sections["address_count"], least, int(apart.sum()) if len(apart) else None)]
    return shown.assign(section_id=shown.index, line_density_kwh_per_m=shown["heat_demand_kwh"] / shown["length_m"])


def _zones(staged: Staged, year: int, least: int) -> gpd.GeoDataFrame:
    """A zone has no heat, since those of two years can differ by one house."""
    zones = staged.zones[staged.zones["year"] == year]
    shapes, number = _merged(zones, least, _TOUCH_M)
    by_size = zones.drop(columns=["geometry", "heat_demand_kwh"]).sort_values("address_count", kind="stable")
    rules = dict.fromkeys(("year", "next_year", "supply"), "last") | dict.fromkeys((*schemas.COUNTS, "area_ha"), "sum")
    rules["network_status"] = "last"
    sums = by_size.groupby(number).agg(rules)
    sums["network_status"] = sums["network_status"].where(sums["supply"] == NETWORK)
    merged = gpd.GeoDataFrame(sums, geometry=valid_areas(shapes.to_numpy()), crs=zones.crs)
    return merged[publishable(merged["address_count"], least)]


def _without_rare_heaters(staged: Staged, least: int) -> pd.DataFrame:
    """Return the rows of `energy`, in which rare kinds of heating count as the commonest."""
    is_private = (staged.heated["demand_basis"] == MEASURED) | staged.heated["heating_today"].notna()
    energy = as_commonest(staged.energy[staged.energy["final_energy_kwh"] > 0], is_private, least)
    return energy.drop(columns="renewable").merge(staged.rates[["year", "technology", "renewable"]], how="left")


def _figures(staged: Staged, energy: pd.DataFrame, grids: OtherGrids, least: int) -> dict[str, pd.DataFrame]:
    """Each carrier's rare sectors are pooled.

    The share that is assumed is rounded, or it would give away the few buildings that are known.
    """
    is_pooled = pooled_cells(energy, ["sector"], ["year", "carrier"], least)
    energy = energy.assign(sector=energy["sector"].mask(is_pooled, OTHER))
    rounded = {"assumed_share": 1}
    return {
        "milestones": staged.milestones(energy, grids).round(rounded),
        "final_energy": _with_addresses(indicators.final_energy(energy), energy, ["sector", "carrier"]).round(rounded),
        "heaters": _with_addresses(indicators.heaters(energy), energy, ["technology"]).drop(columns="heat_kwh"),
    }


def _with_addresses(table: pd.DataFrame, rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    once = rows.drop_duplicates(["year", *keys, "building"])
    return table.join(once.groupby(["year", *keys])["address_count"].sum(), on=["year", *keys])
