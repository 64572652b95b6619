"""Say where the networks' heat comes from: site by site, and source by source."""

from collections.abc import Mapping
from typing import Any

import geopandas as gpd
import pandas as pd

from gisdata.names import HEAT_STORAGE, OWN_SITE
from gisdata.schemas import TEXT, empty_as_none
from gisdata.schemas import project as schemas

_SIZES = ["capacity_kw", "existing_kw", "heat_kwh"]
# Smaller amounts are the solver's rounding.
_LEAST_KW = 0.01


def open_sites(plants: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Return a point for each site with a plant, the most heat first. `capacity_kw` is without the tank."""
    makers = plants[plants["technology"] != HEAT_STORAGE]
    sites = plants.drop_duplicates("node_id").set_index("node_id")[["name", "site_kind", "geometry"]]
    sites = sites.join(makers.groupby("node_id")[_SIZES].sum()).fillna(dict.fromkeys(_SIZES, 0))
    sites["storage_kwh"] = plants.groupby("node_id")["storage_kwh"].sum()
    sites["share"] = sites["heat_kwh"] / (sites["heat_kwh"].sum() or 1)
    return sites.reset_index().sort_values("heat_kwh", ascending=False, kind="stable")


def mapped_sites(plants: gpd.GeoDataFrame, sources: pd.DataFrame) -> gpd.GeoDataFrame:
    """Return the open sites with the `site_status` "existing_plant", "source_plant" or "new_plant"."""
    sites = open_sites(plants)
    uses_source = sites["node_id"].isin(sources["node_id"][sources["used_kw"] > _LEAST_KW])
    status = pd.Series("new_plant", sites.index, dtype=TEXT).mask(uses_source, "source_plant")
    return sites.assign(site_status=status.mask(sites["existing_kw"] > _LEAST_KW, "existing_plant"))


def site_records(plants: gpd.GeoDataFrame) -> list[dict[Any, Any]]:
    """Return the open sites for a summary, each with its `technologies`."""
    makers = plants[plants["technology"] != HEAT_STORAGE].sort_values("heat_kwh", ascending=False, kind="stable")
    sizes = pd.DataFrame(makers).set_index("technology")[["node_id", *_SIZES]].fillna(0)
    records = empty_as_none(pd.DataFrame(open_sites(plants).drop(columns="geometry")))
    return [
        site | {"technologies": sizes[sizes["node_id"] == site["node_id"]][_SIZES].to_dict("index")}
        for site in records.to_dict("records")
    ]


def sites_near_homes(plants: gpd.GeoDataFrame, homes: gpd.GeoDataFrame, distance_m: float) -> gpd.GeoDataFrame:
    """Return the user's sites that get a new plant and lie within `distance_m` of a home, with their `home_m`."""
    sites = open_sites(plants)
    built = sites[sites["site_kind"].isin([OWN_SITE]) & (sites["capacity_kw"] > sites["existing_kw"] + _LEAST_KW)]
    built = built.assign(home_m=[homes.distance(point).min() for point in built.geometry])
    return built[built["home_m"] < distance_m]


def used_sources(
    sources: pd.DataFrame, sites: gpd.GeoDataFrame, units: pd.DataFrame, form_of: Mapping[str, str | None]
) -> gpd.GeoDataFrame:
    """Return `PLAN_SOURCES`, the most used first. Sources of one site on the same terms share by their size.

    Args:
        sources: `SITE_SOURCES`.
        sites: `SITES`.
        units: `PLAN_UNITS`.
        form_of: The form of heat that each technology takes from a source, if any.
    """
    keys = ["node_id", "taken_as", *schemas.SOURCE_TERMS]
    units = units.assign(form=units["technology"].map(form_of).astype(TEXT)).dropna(subset="form")
    # A source with a temperature of its own may go to a heat pump, whatever its form.
    units, sources = (
        each.assign(taken_as=each["form"].where(each["temperature_c"].isna())) for each in (units, sources)
    )
    taken = units.rename(columns={"capacity_kw": "used_kw"}).groupby(keys, dropna=False)[["used_kw", "heat_kwh"]].sum()
    used = sources.merge(taken.reset_index().astype(sources[keys].dtypes), on=keys, how="left")
    share = used["capacity_kw"] / used.groupby(keys, dropna=False)["capacity_kw"].transform("sum")
    used[["used_kw", "heat_kwh"]] = used[["used_kw", "heat_kwh"]].mul(share, axis=0).fillna(0)
    placed = sites[["node_id", "name", "geometry"]].merge(used, on="node_id", suffixes=("_of_site", ""))
    placed["name"] = placed["name"].fillna(placed["name_of_site"])
    return schemas.PLAN_SOURCES.conform(placed.sort_values(["heat_kwh", "capacity_kw"], ascending=False))
