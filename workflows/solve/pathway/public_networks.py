"""What may be published of the named networks: no customer, no site's name, and no network of too few addresses."""

from dataclasses import dataclass

import geopandas as gpd
import pandas as pd

from gisdata.names import CONNECTED, HAS_SUBSTATION, MEASURED, NO_OUTLOOK, PLANNED, POSSIBLE, REQUIRED
from gisdata.schemas import public_networks as schemas
from pipeline.results import network_disclosure as disclosure
from workflows.outputs.wording import count, shares
from workflows.solve.pathway.networks import DetailedNetworks, Networks

_OF_BUILDINGS = ["building_id", "edge_id", "name", "connection", "address_count", "heating_today", "demand_basis"]
_COUNTS = ["building_count", "address_count"]


@dataclass(frozen=True)
class PublicNetworks(Networks):
    """With the rows that the table `withheld` gets."""

    withheld: pd.DataFrame
    whole_ids: "pd.Series[int]"
    """Those of the published networks whose sums are theirs alone."""
    rare_plants: set[str]
    """The technologies that only networks with too few addresses have."""
    warnings: list[str]


def public_networks(detailed: DetailedNetworks, heated: gpd.GeoDataFrame, least: int) -> PublicNetworks:
    """Withhold what covers too few addresses. The planned networks and what is withheld of them add up to the plan."""
    near = _buildings(detailed, heated)
    members = pd.DataFrame(near[near["in_network"]])
    separate = _with_addresses(detailed, members)
    separate["name"] = _without_building_names(separate, near, "Network")
    pools = disclosure.pooled_ids(separate, least)
    networks = disclosure.pooled(separate, pools)
    members["network_id"] = members["network_id"].replace(pools)
    is_shown = networks["address_count"] >= least
    cash_flow = detailed.tables["cash_flow"]
    shown, cash_flow = disclosure.without_telling_parts(networks[is_shown], cash_flow, members, least)
    whole_ids = shown["network_id"][~shown["includes_others"]]
    households = disclosure.public_households(detailed.typical_homes, members, least)
    areas = _review_areas(detailed.tables["review_areas"], separate, near)
    parts = _supply_areas(detailed, separate, members)
    is_part_shown = disclosure.shown_supply_areas(parts, least) & parts["network_id"].isin(whole_ids)

    is_nearest = shown["outlook"] == NO_OUTLOOK
    public = [
        (schemas.NETWORKS, shown[~is_nearest]),
        (schemas.NEAREST_NETWORK, shown[is_nearest]),
        (schemas.SUPPLY_AREAS, parts[is_part_shown]),
        (schemas.REVIEW_AREAS, areas[areas["address_count"] >= least]),
        (schemas.CASH_FLOW, cash_flow),
        (schemas.HOUSEHOLDS, households[households["network_id"].isin(shown["network_id"])]),
    ]
    withheld = {
        "networks": networks[networks["outlook"].isin(PLANNED) & ~is_shown],
        "supply_areas": parts[~is_part_shown],
        "review_areas": areas[areas["address_count"] < least],
    }
    planned = separate[separate["outlook"].isin(PLANNED)]
    large = planned[planned["address_count"] >= least]
    return PublicNetworks(
        tables={schema.name: schema.conform(table) for schema, table in public},
        figures=_figures(detailed, has_enough=planned["address_count"].sum() >= least),
        withheld=_withheld(withheld, least),
        whole_ids=whole_ids,
        rare_plants=_technologies(detailed, planned) - _technologies(detailed, large),
        warnings=_warnings(len(separate) - len(shown), shown["name"][shown["includes_others"]], least),
    )


def _with_addresses(detailed: DetailedNetworks, members: pd.DataFrame) -> gpd.GeoDataFrame:
    """Return all networks with their `address_count`, and a `source` that names no site."""
    networks = pd.concat([detailed.tables["networks"], detailed.tables["nearest_network"]], ignore_index=True)
    addresses = members.groupby("network_id")["address_count"].sum()
    return networks.assign(
        address_count=addresses.reindex(networks["network_id"], fill_value=0).to_numpy(),
        source=networks["network_id"].map(_plant_mixes(detailed.solved.energy)),
    )


def _supply_areas(detailed: DetailedNetworks, networks: pd.DataFrame, members: pd.DataFrame) -> gpd.GeoDataFrame:
    """Give the areas their `address_count`. A network's only one has the name under which that is published."""
    areas = detailed.tables["supply_areas"]
    node_id = members["edge_id"].map(detailed.solved.streets.set_index("edge_id")["node_id"])
    addresses = members["address_count"].groupby(node_id).sum()
    of_network = areas["network_id"].map(networks.set_index("network_id")["name"])
    return areas.assign(
        name=_without_building_names(areas, members, "Supply area").where(
            areas["network_id"].duplicated(keep=False), of_network
        ),
        address_count=addresses.reindex(areas["node_id"], fill_value=0).to_numpy(),
    )


def _buildings(detailed: DetailedNetworks, heated: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Return the buildings that are in a network or could join one."""
    rows = heated[[*_OF_BUILDINGS, "geometry"]].merge(detailed.solved.buildings, on="building_id")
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


def _warnings(withheld_count: int, pooled_names: "pd.Series[str]", least: int) -> list[str]:
    warnings = []
    if withheld_count:
        warnings.append(f"Withheld for having fewer than {least} addresses: {count(withheld_count, 'network')}.")
    for name in pooled_names:
        warnings.append(f"The sums of {name} include the withheld, or the town's total would give those away.")
    return warnings
