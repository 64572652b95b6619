"""Find the buildings that the rows of a user's table are about."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd

from gisdata.geometry import centres
from gisdata.schemas import TEXT
from gisdata.schemas import project as schemas
from pipeline.buildings.addresses import address_keys

# A geocoded address may lie at the kerb.
_NEAR_M = 25
_ON_OUTLINE_M = 2
# Buildings with one address that lie farther apart than this are in different villages.
_ONE_PLOT_M = 300


@dataclass(frozen=True)
class Matches:
    """`links` has a `row`, a `building` and its `share` of the row's amounts; `dropped` has the other rows."""

    links: pd.DataFrame
    dropped: gpd.GeoDataFrame


def match_rows(
    rows: gpd.GeoDataFrame, outlines: gpd.GeoDataFrame, points: gpd.GeoDataFrame, estimate_kwh: "pd.Series[float]"
) -> Matches:
    """Match each row by its id, else by its address, else by its coordinates.

    Several buildings share a row by their estimated demand, which leaves out a house's garage.

    Args:
        rows: `schemas.BUILDING_DATA`, in the outlines' system.
        points: OSM's address points.
        estimate_kwh: Each outline's estimated heat demand in kWh a year.
    """
    rows = rows.assign(address=(rows["street"].fillna("") + " " + rows["house_number"]).str.strip())
    by_address = _by_address(rows, outlines, points)
    xy = pd.DataFrame(centres(outlines), index=outlines.index).loc[by_address["building"]]
    plots = xy.groupby(by_address["row"].to_numpy())
    spread_m = (plots.max() - plots.min()).max(axis=1)
    ambiguous = spread_m.index[spread_m > _ONE_PLOT_M]

    links = _by_id(rows, outlines)
    for more in (by_address[~by_address["row"].isin(ambiguous)], _by_place(rows, outlines, estimate_kwh > 0)):
        links = pd.concat([links, more[~more["row"].isin(links["row"])]], ignore_index=True)
    weight = links["building"].map(estimate_kwh)
    weight = weight.where(weight.groupby(links["row"]).transform("any"), links["building"].map(outlines.area))
    links = links.assign(share=weight / weight.groupby(links["row"]).transform("sum"))[weight > 0]

    lost = rows[~rows.index.isin(links["row"])]
    reasons = np.select(
        [lost.index.isin(ambiguous), lost.geometry.notna(), lost["address"].notna(), lost["building_id"].notna()],
        [
            'the address "' + lost["address"].fillna("") + '" exists in several places',
            f"no building lies within {_NEAR_M} m",
            'no building has the address "' + lost["address"].fillna("") + '"',
            'no building has the id "' + lost["building_id"].fillna("") + '"',
        ],
        default="it has no id, address or coordinates",
    )
    return Matches(links, schemas.DROPPED.conform(lost.assign(feature_id=lost["row"], kind="row", reason=reasons)))


def _pairs(row_keys: "pd.Series[str]", building_keys: "pd.Series[str]") -> pd.DataFrame:
    left = pd.DataFrame({"row": row_keys.index, "key": row_keys.to_numpy()}).dropna()
    right = pd.DataFrame({"building": building_keys.index, "key": building_keys.to_numpy()}).dropna()
    return left.merge(right, on="key")[["row", "building"]].drop_duplicates().astype(int)


def _by_id(rows: gpd.GeoDataFrame, outlines: gpd.GeoDataFrame) -> pd.DataFrame:
    """OSM ids are also written as "w123" or "123", and a spreadsheet drops leading zeros."""

    def keys(ids: "pd.Series[str]") -> "pd.Series[str]":
        return ids.str.replace(r"^(way|relation|node|[wrn])[/ ]?(?=-?\d+$)|^0+(?=\d+$)", "", regex=True)

    ids = pd.concat([outlines["building_id"], outlines["source_id"]])
    exact = _pairs(rows["building_id"], ids)
    return pd.concat([exact, _pairs(keys(rows["building_id"].drop(exact["row"])), keys(ids))], ignore_index=True)


def _by_address(rows: gpd.GeoDataFrame, outlines: gpd.GeoDataFrame, points: gpd.GeoDataFrame) -> pd.DataFrame:
    """A building has its own address, and those of the points on it."""

    def addresses(features: pd.DataFrame) -> "pd.Series[str]":
        return (features["street"].fillna("") + " " + features["house_number"]).astype(TEXT)

    point, host = outlines.sindex.nearest(points.geometry, max_distance=_ON_OUTLINE_M, return_all=False)
    of_points = address_keys(addresses(points).iloc[point].reset_index(drop=True))
    keys = pd.concat([address_keys(addresses(outlines)), of_points.set_axis(outlines.index[host[of_points.index]])])
    return _pairs(address_keys(rows["address"]), keys)


def _by_place(rows: gpd.GeoDataFrame, outlines: gpd.GeoDataFrame, heated: "pd.Series[bool]") -> pd.DataFrame:
    """Take the building that holds the point, else the nearest heated one, else the nearest."""
    found = []
    for candidates, distance_m in ((outlines, 1e-6), (outlines[heated], _NEAR_M), (outlines, _NEAR_M)):
        row, building = candidates.sindex.nearest(rows.geometry, max_distance=distance_m, return_all=False)
        found.append(pd.DataFrame({"row": rows.index[row], "building": candidates.index[building]}))
    return pd.concat(found).drop_duplicates("row")
