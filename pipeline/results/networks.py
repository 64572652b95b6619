"""Describe a plan's separate networks, and say of each street and building to which it belongs."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import geopandas as gpd
import pandas as pd

from gisdata.names import NO_OUTLOOK, PLANNED, REQUIRED
from gisdata.schemas import TEXT, Frame
from gisdata.schemas.networks import NETWORKS, NetworkTables
from pipeline.checks import require_equal
from pipeline.results.network_areas import Members, network_areas
from pipeline.results.network_names import Namer, place_of_each, street_of_each
from pipeline.results.review_areas import review_areas
from pipeline.results.supply_areas import supply_areas
from pipeline.results.verdict import network_verdicts

_MOST_CUSTOMERS = 5
_OF_STREETS = ["edge_id", "network_id", "name", "length_m", "required", "geometry"]
_OF_BUILDINGS = ["building_id", "edge_id", "network_id", "name", "address", "connection", "heat_demand_kwh", "geometry"]
# The column of `NETWORKS` that adds up to each figure of the summary.
_SUMS = {
    "length_m": "network_length_m",
    "heat_kwh": "network_heat_kwh",
    "loss_kwh": "network_loss_kwh",
    "annual_cost_eur": "network_eur",
    "co2_t": "network_co2_t",
}


class Areas(NamedTuple):
    """`NETWORKS` with the nearest one, `PLAN_SUPPLY_AREAS` and `REVIEW_AREAS`."""

    networks: gpd.GeoDataFrame
    supply_areas: gpd.GeoDataFrame
    review_areas: gpd.GeoDataFrame


def with_outlook(features: Frame, members: pd.DataFrame, key: str) -> Frame:
    """Give streets, pipes or buildings the `outlook` and `network_id` that `members` has for their `key`."""
    of_each = members.set_index(key).reindex(features[key]).set_axis(features.index)
    return features.assign(outlook=of_each["outlook"].fillna(NO_OUTLOOK), network_id=of_each["network_id"])


def plants_in_networks(plants: gpd.GeoDataFrame, tables: NetworkTables) -> gpd.GeoDataFrame:
    """Give each plant the `network_id` of the planned network that it feeds."""
    planned = tables.totals["network_id"][tables.totals["outlook"].isin(PLANNED)]
    assets = tables.assets[tables.assets["network_id"].isin(planned)]
    return plants.assign(network_id=plants["node_id"].map(assets.groupby("node_id")["network_id"].first()))


def describe_networks(
    tables: NetworkTables, layers: Mapping[str, gpd.GeoDataFrame], town: str, cost_change: float
) -> Areas:
    """Name, outline and describe the networks, but for their `source` and their business case.

    Args:
        layers: The plan's `streets`, `buildings`, `sites` and `places`.
        town: The name of the planning area.
        cost_change: The rise in cost that a firm network bears.
    """
    totals, streets, buildings = tables.totals, layers["streets"][_OF_STREETS], layers["buildings"][_OF_BUILDINGS]
    buildings = buildings[buildings["heat_demand_kwh"] > 0]
    buildings = buildings.assign(place=place_of_each(buildings, layers["places"]))
    namer = Namer(buildings, layers["places"], town)
    everything = _members(tables, streets, buildings)
    inside = [_of_network(everything, number, in_network=True) for number in totals["network_id"]]
    rows = [
        {"name": namer.name(members)} | _customers(members.buildings) | _supply(tables, number, layers["sites"])
        for number, members in zip(totals["network_id"], inside, strict=True)
    ]
    has_duty = pd.Series([_has_duty(members) for members in inside], totals.index, dtype=bool)
    table = totals.join(pd.DataFrame(rows, totals.index)).assign(
        verdict=network_verdicts(totals, has_duty, cost_change),
        line_density_kwh_per_m=totals["heat_kwh"] / totals["length_m"],
        loss_share=totals["loss_kwh"] / (totals["heat_kwh"] + totals["loss_kwh"]),
    )
    networks = NETWORKS.fill(gpd.GeoDataFrame(table, geometry=network_areas(inside), crs=streets.crs))
    extensions = [_of_network(everything, number, in_network=False) for number in totals["network_id"]]
    by_site = supply_areas(tables.supply_areas, networks, inside, layers["sites"], namer)
    return Areas(networks, by_site, review_areas(networks, extensions, namer))


def require_networks_add_up(
    networks: pd.DataFrame, assets: pd.DataFrame, summary: Mapping[str, Any], pipes_eur: float, plants_eur: float
) -> None:
    """Stop the run unless the planned networks together are the plan, which invests this much in pipes and plants."""
    planned = networks[networks["outlook"].isin(PLANNED)]
    for column, figure in _SUMS.items():
        require_equal(f"the networks' {column}", planned[column].sum(), summary[figure])
    assets = assets[assets["network_id"].isin(planned["network_id"])]
    invested_eur = assets.groupby("kind")["investment_eur"].sum()
    require_equal("the networks' investment", planned["investment_eur"].sum(), invested_eur.sum())
    require_equal("the networks' investment in pipes", invested_eur.get("pipes", 0), pipes_eur)
    in_plants_eur = invested_eur.get("plant", 0) + invested_eur.get("tank", 0)
    require_equal("the networks' investment in plants", in_plants_eur, plants_eur)


def _members(tables: NetworkTables, streets: gpd.GeoDataFrame, buildings: gpd.GeoDataFrame) -> Members:
    """Return the members of all networks, each with `in_network`."""
    taking = buildings.merge(tables.buildings[["building_id", "in_network", "share", "heat_kwh"]], on="building_id")
    lines = streets.set_index("edge_id").geometry
    taking = taking.assign(street=street_of_each(taking, streets), line=lines[taking["edge_id"]].to_numpy())
    return Members(streets.merge(tables.streets[["edge_id", "in_network", "node_id"]], on="edge_id"), taking)


def _of_network(members: Members, number: int, *, in_network: bool) -> Members:
    streets, buildings = (
        table[table["network_id"].isin([number]) & (table["in_network"] == in_network)]
        for table in (members.streets, members.buildings)
    )
    return Members(streets, buildings)


def _has_duty(members: Members) -> bool:
    return bool(members.streets["required"].any() or members.buildings["connection"].isin([REQUIRED]).any())


def customer_labels(buildings: pd.DataFrame) -> "pd.Series[str]":
    """Return each building's name, address, or `street` and id. Those with the same label are one customer."""
    unnamed = (buildings["street"] + " (" + buildings["building_id"] + ")").fillna(buildings["building_id"])
    return buildings["name"].fillna(buildings["address"]).fillna(unnamed).str.replace(";", ",").astype(TEXT)


def _customers(buildings: pd.DataFrame) -> dict[str, Any]:
    """The largest go without their heat, which may be a measured one."""
    largest = buildings["heat_kwh"].groupby(customer_labels(buildings)).sum().nlargest(_MOST_CUSTOMERS)
    return {
        "building_count": len(buildings),
        "customers": buildings["share"].sum(),
        "largest_customers": "; ".join(largest.index),
    }


def _supply(tables: NetworkTables, number: int, sites: pd.DataFrame) -> dict[str, Any]:
    """Return a network's investment, and the technology and site that make most of its heat."""
    assets = tables.assets[tables.assets["network_id"] == number]
    made = tables.energy[(tables.energy["network_id"] == number) & (tables.energy["heat_kwh"] > 0)]
    supply = {"investment_eur": assets["investment_eur"].sum(), "site_count": assets["node_id"].nunique()}
    if made.empty:
        return supply
    site = sites[sites["node_id"] == made.groupby("node_id")["heat_kwh"].sum().idxmax()].iloc[0]
    technology = made.groupby("technology")["heat_kwh"].sum().idxmax()
    return supply | {"main_technology": technology, "main_site": site["name"], "main_site_kind": site["site_kind"]}
