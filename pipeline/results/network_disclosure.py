"""What may be published of the networks, their business cases and the areas under review.

`members` has a row for each building that a network counts on: its `building_id`, `network_id`, `outlook` and
`address_count`, and whether it `is_measured`. A part of a network can follow from its figures by subtraction. That
gives something away if the part has too few addresses and a measured building.
"""

from collections.abc import Mapping

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisdata.names import FIRM, PLANNED
from pipeline.results.disclosure import publishable

_SUMS = [
    "site_count", "length_m", "new_length_m", "heat_kwh", "firm_heat_kwh", "loss_kwh", "peak_kw", "building_count",
    "customers", "address_count", "annual_cost_eur", "saving_eur", "investment_eur", "co2_t", "on_site_co2_t",
]  # fmt: skip
_SHARE_DECIMALS = {"renewable_share": 2, "biomass_share": 2, "fossil_share": 2}
# A business case's sums follow the heat of each group of customers exactly. Its ratios do not, once they are rounded.
_CASE_SUMS = ["subsidy_eur", "npv_eur", "funding_gap_eur"]
_CASE_DECIMALS = {
    "price_eur_per_mwh": 0,
    "break_even_eur_per_mwh": 0,
    "unsubsidised_break_even_eur_per_mwh": 0,
    "irr": 3,
    "least_take_up": 2,
}


def pooled_ids(networks: pd.DataFrame, least: int) -> dict[int, int]:
    """Return the `network_id` of the one in whose sums each network counts, where that is not its own.

    The town's total gives the sum of the planned networks with too few in their `address_count`. If they have too few
    even together, they count in the smallest of the others.
    """
    counts = networks[networks["outlook"].isin(PLANNED)].set_index("network_id")["address_count"]
    small, large = counts[counts < least], counts[counts >= least]
    if large.empty or small.sum() >= least:
        return {}
    return dict.fromkeys(small.index.tolist(), int(large.index[int(large.argmin())]))


def pooled(networks: gpd.GeoDataFrame, pools: Mapping[int, int]) -> gpd.GeoDataFrame:
    """Add some networks' sums to those of another, which then `includes_others`. `pools` is from `pooled_ids`."""
    sums = networks[_SUMS].groupby(networks["network_id"].replace(pools)).sum()
    kept = networks[~networks["network_id"].isin(list(pools))].drop(columns=_SUMS).join(sums, on="network_id")
    kept["includes_others"] = kept["network_id"].isin(list(pools.values()))
    kept["line_density_kwh_per_m"] = kept["heat_kwh"] / kept["length_m"]
    kept["loss_share"] = kept["loss_kwh"] / (kept["heat_kwh"] + kept["loss_kwh"])
    return _rounded(kept, kept["includes_others"], _SHARE_DECIMALS)


def shown_supply_areas(areas: pd.DataFrame, least: int) -> "pd.Series[bool]":
    """Tell those with enough in their `address_count`. A network's figures give the sum of its areas."""
    is_shown = pd.Series(False, areas.index)
    for _, counts in areas.groupby("network_id")["address_count"]:
        is_shown[counts.index] = publishable(counts, least)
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

    The first year's sales tell the members whose custom `is_certain` from those who join over the years, and a
    network's own customers from those of the others that it includes.
    """
    networks = networks.copy()
    ids = networks["network_id"]
    networks.loc[ids.isin(with_telling_part(members, members["outlook"] == FIRM, least)), "firm_heat_kwh"] = np.nan
    is_telling = ids.isin(with_telling_part(members, members["is_certain"], least)) | networks["includes_others"]
    networks.loc[is_telling, _CASE_SUMS] = np.nan
    networks = _rounded(networks, is_telling, _CASE_DECIMALS)
    return networks, cash_flow[cash_flow["network_id"].isin(ids[~is_telling])]


def _rounded(table: gpd.GeoDataFrame, rows: "pd.Series[bool]", decimals: Mapping[str, int]) -> gpd.GeoDataFrame:
    return table.assign(**{name: table[name].mask(rows, table[name].round(count)) for name, count in decimals.items()})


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
