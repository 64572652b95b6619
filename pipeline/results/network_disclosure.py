"""What may be published of the networks, their business cases and the areas under review.

`members` has a row for each building that a network counts on: its `building_id`, `network_id`, `outlook` and
`address_count`, and whether it `is_measured`. A part of a network can follow from its figures by subtraction. That
gives something away if the part has too few addresses and a measured building.
"""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisdata.names import FIRM, PLANNED
from pipeline.results.disclosure import publishable

# A business case's sums follow the heat of each group of customers exactly. Its ratios do not, once they are rounded.
_CASE_SUMS = ["subsidy_eur", "npv_eur", "funding_gap_eur"]
_CASE_DECIMALS = {
    "price_eur_per_mwh": 0,
    "break_even_eur_per_mwh": 0,
    "unsubsidised_break_even_eur_per_mwh": 0,
    "irr": 3,
    "least_take_up": 2,
}


def shown_networks(networks: pd.DataFrame, least: int) -> "pd.Series[bool]":
    """Tell those with enough in their `address_count`. The town's total gives the sum of the planned ones."""
    counts = networks["address_count"]
    is_shown = counts >= least
    is_planned = networks["outlook"].isin(PLANNED)
    is_shown[is_planned] = publishable(counts[is_planned], least)
    return is_shown


def with_telling_part(members: pd.DataFrame, part: "pd.Series[bool]", least: int) -> pd.Index:
    """Return the ids of the networks in which the members of `part`, or the others, give something away."""
    sums = members[["address_count", "is_measured"]].groupby([members["network_id"], part]).sum()
    is_telling = (sums["address_count"] < least) & (sums["is_measured"] > 0)
    return sums.index[is_telling].get_level_values("network_id").unique()


def without_telling_parts(
    networks: gpd.GeoDataFrame, cash_flow: pd.DataFrame, members: pd.DataFrame, least: int
) -> tuple[gpd.GeoDataFrame, pd.DataFrame]:
    """Return the networks and their cash flows, without the figures from which a few of their customers follow.

    The first year's sales tell the members whose custom `is_certain` from those who join over the years.
    """
    networks = networks.copy()
    ids = networks["network_id"]
    networks.loc[ids.isin(with_telling_part(members, members["outlook"] == FIRM, least)), "firm_heat_kwh"] = np.nan
    is_telling = ids.isin(with_telling_part(members, members["is_certain"], least))
    networks.loc[is_telling, _CASE_SUMS] = np.nan
    for name, decimals in _CASE_DECIMALS.items():
        networks[name] = networks[name].mask(is_telling, networks[name].round(decimals))
    return networks, cash_flow[cash_flow["network_id"].isin(ids[~is_telling])]


def public_households(households: pd.DataFrame, members: pd.DataFrame, least: int) -> pd.DataFrame:
    """Return the rows that are a mean over enough addresses, and that leave enough of their network.

    Args:
        households: With the `typical_ids` of the buildings whose mean a row is.
        members: Also with `heating_today`, where that is known. An old heater is named if enough may have it.
        least: The number of addresses that a figure must cover.
    """
    listed = households[["network_id", "old_heater", "typical_ids"]].rename_axis("row").reset_index()
    listed = listed.explode("typical_ids").rename(columns={"typical_ids": "building_id"})
    typical = listed.astype({"building_id": members["building_id"].dtype}).merge(members)
    counts = typical.groupby("row")["address_count"].sum().reindex(households.index, fill_value=0)
    may_have_it = typical["heating_today"].fillna(typical["old_heater"]).eq(typical["old_heater"]).fillna(False)
    keepers = typical["address_count"].where(may_have_it, 0).groupby(typical["row"]).sum()
    shown = households.assign(address_count=counts)[counts >= least]
    shown.loc[keepers.reindex(shown.index) < least, ["old_heater", "old_heater_eur"]] = np.nan

    keys = ["network_id", "building_id"]
    in_shown = pd.MultiIndex.from_frame(typical[keys][typical["row"].isin(shown.index)])
    is_typical = pd.Series(pd.MultiIndex.from_frame(members[keys]).isin(in_shown), members.index)
    return shown[~shown["network_id"].isin(with_telling_part(members, is_typical, least))]


def review_addresses(areas: gpd.GeoDataFrame, candidates: gpd.GeoDataFrame) -> "pd.Series[int]":
    """Count, in each area, the addresses of those `candidates` that could join its network."""
    points = shapely.STRtree(candidates.representative_point().to_numpy())
    area, building = points.query(areas.geometry.to_numpy(), predicate="intersects")
    belongs = areas["network_id"].to_numpy()[area] == candidates["network_id"].to_numpy()[building]
    counts = np.bincount(area, belongs * candidates["address_count"].to_numpy()[building], len(areas))
    return pd.Series(counts.astype(int), areas.index)
