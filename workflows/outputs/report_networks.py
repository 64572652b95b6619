"""Gather what the report tells of each network from the plan's layers."""

from collections.abc import Sequence
from typing import Any

import geopandas as gpd
import pandas as pd

from gisdata.names import ASSET_KINDS, FIRM, MARGINAL, MEASURED, PLANNED, POSSIBLE, Verdict
from gisdata.report.networks import Network, Row
from pipeline.results.plan import summary_rows
from workflows.outputs.report_layers import Layers
from workflows.outputs.report_maps import network_map
from workflows.outputs.wording import Summary

# More would not fit on the sheet.
_MOST_ANCHORS, _MOST_PLANTS = 4, 6
# The typical home is the mean of the middle half, which of these is at least five.
_FEWEST_HOMES = 9
# Smaller amounts are the solver's rounding.
_LEAST_KW = 0.5


def report_networks(summary: Summary, layers: Layers) -> list[Network]:
    """Return the summary's networks, or else the nearest one."""
    rows = [summary["nearest_network"]] if summary["nearest_network"] else summary["networks"]
    return [_network(row, summary, layers) for row in rows]


def _network(row: Row, summary: Summary, layers: Layers) -> Network:
    def own(name: str) -> gpd.GeoDataFrame:
        return layers[name][layers[name]["network_id"].isin([row["network_id"]])]

    assets, energy, customers = own("network_assets"), own("network_energy"), own("buildings")
    if row["outlook"] in PLANNED:
        customers = customers[customers["outlook"] != POSSIBLE]
    street = customers["edge_id"].map(layers["streets"].set_index("edge_id")["name"])
    site_kwh = energy.groupby("node_id")["heat_kwh"].sum().sort_values(ascending=False, kind="stable")
    sites = layers["sites"].set_index("node_id").loc[site_kwh.index]
    extent, sheets = network_map(own("networks"), own("streets"), customers, sites, layers)
    is_unchecked = row["verdict"] == MARGINAL and not summary["outlook"]["complete"]
    return Network(
        row=row,
        sites=summary_rows(sites),
        parts=parts_of(summary["supply_areas"], row["network_id"]),
        plants=plants_of(assets, energy),
        investments_eur=investments_of(assets),
        anchors=anchors_of(customers.assign(street=street)),
        net_eur=own("cash_flow").set_index("year")["net_eur"].to_dict(),
        households=households_of(own("households"), customers),
        extent=extent,
        sheets=sheets,
        verdict=Verdict.UNCHECKED.value if is_unchecked else row["verdict"],
    )


def parts_of(supply_areas: Sequence[Row], network_id: int) -> list[Row]:
    """Return the part that each site feeds, if there are several: the firm ones first, and then by their saving."""
    parts = [area for area in supply_areas if area["network_id"] == network_id]
    parts.sort(key=lambda part: (part["outlook"] == FIRM, part["saving_eur"] or 0), reverse=True)
    return parts if len(parts) > 1 else []


def plants_of(assets: pd.DataFrame, energy: pd.DataFrame) -> list[dict[Any, Any]]:
    """Return the technologies, the most heat first. The smallest of very many are summed as "other_plants"."""
    units = assets[assets["kind"] == "plant"]
    units = units.assign(existing_kw=units["capacity_kw"].where(units["existing"], 0))
    plants = units.groupby("technology")[["capacity_kw", "existing_kw"]].sum()
    heat_kwh = energy.groupby("technology")["heat_kwh"].sum()
    plants["share"] = heat_kwh.reindex(plants.index, fill_value=0) / (heat_kwh.sum() or 1)
    plants = plants[plants["capacity_kw"] >= _LEAST_KW].sort_values("share", ascending=False, kind="stable")
    if len(plants) > _MOST_PLANTS:
        other = plants[_MOST_PLANTS - 1 :].sum().to_frame("other_plants").T
        plants = pd.concat([plants[: _MOST_PLANTS - 1], other])
    return summary_rows(plants.reset_index(names="technology"))


def investments_of(assets: pd.DataFrame) -> dict[str, float]:
    """Return the investment in each kind of asset that has any, in their usual order."""
    eur = assets.groupby("kind")["investment_eur"].sum()
    return {kind: float(eur[kind]) for kind in ASSET_KINDS if eur.get(kind, 0) >= 1}


def households_of(households: pd.DataFrame, customers: pd.DataFrame) -> list[dict[Any, Any]]:
    """Return the typical homes, but for one that stands for so few that it would give a reading away."""
    measured_uses = customers["use"][customers["demand_basis"].isin([MEASURED])]
    is_telling = households["use"].isin(measured_uses) & (households["building_count"] < _FEWEST_HOMES)
    return summary_rows(households[~is_telling])


def anchors_of(customers: pd.DataFrame) -> list[dict[Any, Any]]:
    """Return the largest customers, but no measured one."""
    estimated = customers[~customers["demand_basis"].isin([MEASURED])]
    largest = estimated.nlargest(_MOST_ANCHORS, "heat_demand_kwh")
    return summary_rows(largest[["name", "address", "street", "use", "heat_demand_kwh"]])
