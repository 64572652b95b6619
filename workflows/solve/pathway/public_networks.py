"""What may be published of the named networks: no customer, no site's name, and no network of too few addresses."""

from dataclasses import dataclass

import geopandas as gpd
import pandas as pd

from gisdata.names import CONNECTED, HAS_SUBSTATION, MEASURED, NO_OUTLOOK, PLANNED, POSSIBLE, REQUIRED
from gisdata.schemas import public_networks as schemas
from pipeline.results import network_disclosure as disclosure
from workflows.outputs.wording import count, shares
from workflows.solve.pathway.networks import DetailedNetworks, Networks

_OF_BUILDINGS = ["building_id", "name", "connection", "address_count", "heating_today", "demand_basis", "geometry"]
_COUNTS = ["building_count", "address_count"]


@dataclass(frozen=True)
class PublicNetworks(Networks):
    """With the rows that the table `withheld` gets."""

    withheld: pd.DataFrame
    rare_plants: set[str]
    """The technologies that only networks with too few addresses have."""
    warnings: list[str]


def public_networks(detailed: DetailedNetworks, heated: gpd.GeoDataFrame, least: int) -> PublicNetworks:
    """Withhold what covers too few addresses. The planned networks and what is withheld of them add up to the plan."""
    tables = detailed.tables
    near = _buildings(detailed, heated)
    members = pd.DataFrame(near[near["in_network"]])
    networks = pd.concat([tables["networks"], tables["nearest_network"]], ignore_index=True)
    addresses = members.groupby("network_id")["address_count"].sum()
    networks["address_count"] = addresses.reindex(networks["network_id"], fill_value=0).to_numpy()
    networks["source"] = networks["network_id"].map(_plant_mixes(detailed.solved.energy))
    networks["name"] = _without_building_names(networks, near, "Network")
    is_shown = disclosure.shown_networks(networks, least)
    shown, cash_flow = disclosure.without_telling_parts(networks[is_shown], tables["cash_flow"], members, least)
    households = disclosure.public_households(detailed.typical_homes, members, least)
    areas = _review_areas(tables["review_areas"], networks, near)

    is_nearest = shown["outlook"] == NO_OUTLOOK
    is_planned = networks["outlook"].isin(PLANNED)
    is_small = networks["address_count"] < least
    public = [
        (schemas.NETWORKS, shown[~is_nearest]),
        (schemas.NEAREST_NETWORK, shown[is_nearest]),
        (schemas.REVIEW_AREAS, areas[areas["address_count"] >= least]),
        (schemas.CASH_FLOW, cash_flow),
        (schemas.HOUSEHOLDS, households[households["network_id"].isin(shown["network_id"])]),
    ]
    withheld = {"networks": networks[is_planned & ~is_shown], "review_areas": areas[areas["address_count"] < least]}
    return PublicNetworks(
        tables={schema.name: schema.conform(table) for schema, table in public},
        figures=_figures(detailed, has_enough=networks["address_count"][is_planned].sum() >= least),
        withheld=_withheld(withheld, least),
        rare_plants=_technologies(detailed, networks[is_planned])
        - _technologies(detailed, networks[is_planned & ~is_small]),
        warnings=_warnings(networks[~is_shown], least),
    )


def _buildings(detailed: DetailedNetworks, heated: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Return the buildings that are in a network or could join one."""
    rows = heated[_OF_BUILDINGS].merge(detailed.solved.buildings, on="building_id")
    return rows.assign(
        is_measured=rows["demand_basis"].isin([MEASURED]),
        is_certain=rows["is_connected"] | rows["connection"].isin([CONNECTED, HAS_SUBSTATION, REQUIRED]),
    )


def _plant_mixes(energy: pd.DataFrame) -> dict[object, str]:
    """Say what makes each network's heat, but not where: a site's name can be a person's."""
    made = energy[energy["heat_kwh"] > 0]
    by_network = {number: own.groupby("technology")["heat_kwh"].sum() for number, own in made.groupby("network_id")}
    return {number: shares(dict(kwh), kwh.sum()) for number, kwh in by_network.items()}


def _technologies(detailed: DetailedNetworks, networks: pd.DataFrame) -> set[str]:
    energy = detailed.solved.energy
    return set(energy["technology"][energy["network_id"].isin(networks["network_id"])])


def _without_building_names(areas: pd.DataFrame, buildings: pd.DataFrame, word: str) -> "pd.Series[str]":
    """Where no street has a name, an area is named after its largest building. It gets a number instead."""
    names = [" ".join(name.split()) for name in buildings["name"].dropna().unique()]
    numbered = pd.Series([f"{word} {number + 1}" for number in range(len(areas))], areas.index)
    return areas["name"].mask(areas["name"].isin(names), numbered)


def _review_areas(areas: gpd.GeoDataFrame, networks: pd.DataFrame, near: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Give the areas their `address_count`, and the names under which their networks are published."""
    own = networks.set_index("network_id").reindex(areas["network_id"]).set_axis(areas.index)
    is_whole = own["outlook"].isin([POSSIBLE]) & areas["extends"].isna()
    addresses = disclosure.review_addresses(areas, near[~near["in_network"]])
    return areas.assign(
        name=_without_building_names(areas, near, "Area").mask(is_whole, own["name"]),
        extends=own["name"].mask(is_whole),
        address_count=addresses.mask(is_whole, own["address_count"]),
    )


def _figures(detailed: DetailedNetworks, *, has_enough: bool) -> dict[str, object]:
    """The heat by outlook, less that of the shown networks, could be one house's. So could the tipping points."""
    outlook = {
        key: {name: x for name, x in value.items() if name != "heat_kwh"} if isinstance(value, dict) else value
        for key, value in detailed.figures["outlook"].items()
    }
    tipping: dict[str, object] = {} if has_enough else {"tipping_points": {}, "tipping_settings": {}}
    return {**detailed.figures, "outlook": outlook, **tipping}


def _withheld(by_layer: dict[str, pd.DataFrame], least: int) -> pd.DataFrame:
    """Return the sums of each layer that has enough. Where the town's networks have not, its totals show none."""
    rows = [{"layer": name, **table[[*_COUNTS, "length_m", "heat_kwh"]].sum()} for name, table in by_layer.items()]
    sums = pd.DataFrame(rows)
    return sums[sums["address_count"] >= least]


def _warnings(withheld: pd.DataFrame, least: int) -> list[str]:
    is_small = withheld["address_count"] < least
    warnings = []
    if is_small.any():
        warnings.append(f"Withheld for having fewer than {least} addresses: {count(int(is_small.sum()), 'network')}.")
    for name in withheld["name"][~is_small]:
        warnings.append(f"The network {name} is withheld too, or the town's total would give the smaller ones away.")
    return warnings
