"""Gather what the report tells of each network from the plan's layers."""

from typing import Any

import geopandas as gpd
import pandas as pd

from gisdata.names import ASSET_KINDS, MARGINAL, MEASURED, PLANNED, POSSIBLE, Verdict
from gisdata.report.networks import Network, Row
from pipeline.results.network_names import street_of_each
from pipeline.results.networks import customer_labels
from pipeline.results.plan import summary_rows
from workflows.config.schema import Config
from workflows.outputs.recommendation import parts_of
from workflows.outputs.report_layers import Layers
from workflows.outputs.report_maps import network_map
from workflows.outputs.wording import Summary

# More would not fit on the sheet.
_MOST_PLANTS = 6
# The typical home is the mean of the middle half, which of these is at least five.
_FEWEST_HOMES = 9
# Smaller amounts are the solver's rounding.
_LEAST_KW = 0.5


def report_networks(summary: Summary, layers: Layers) -> list[Network]:
    """Return the summary's networks, or else the nearest one."""
    rows = [summary["nearest_network"]] if summary["nearest_network"] else summary["networks"]
    return [_network(row, summary, layers) for row in rows]


def network_findings(config: Config, summary: Summary) -> dict[str, Any]:
    """Return what the sentences on the networks need beside the summary, in the published report too."""
    case = summary["verdict"]["case"]
    return {
        "connection_share": config.network.connection_share,
        "interest_rate": config.finance.interest_rate,
        "business": config.business,
        "unexamined": case if case in (Verdict.SWITCHED_OFF, Verdict.NO_SITE) else "",
    }


def _network(row: Row, summary: Summary, layers: Layers) -> Network:
    def own(name: str) -> gpd.GeoDataFrame:
        return layers[name][layers[name]["network_id"].isin([row["network_id"]])]

    assets, energy, customers = own("network_assets"), own("network_energy"), own("buildings")
    if row["outlook"] in PLANNED:
        customers = customers[customers["outlook"] != POSSIBLE]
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
        anchors=anchors_of(
            customers.assign(street=street_of_each(customers, layers["streets"])), row["largest_customers"]
        ),
        net_eur=own("cash_flow").set_index("year")["net_eur"].to_dict(),
        households=households_of(own("households"), customers),
        extent=extent,
        sheets=sheets,
        verdict=Verdict.UNCHECKED.value if is_unchecked else row["verdict"],
    )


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


def anchors_of(customers: pd.DataFrame, largest_customers: str | None) -> list[dict[Any, Any]]:
    """Return those that the network's `largest_customers` lists, with their demand, but no measured one."""
    label, listed = customer_labels(customers), (largest_customers or "").split("; ")
    is_open = label.isin(listed) & ~label.isin(label[customers["demand_basis"].isin([MEASURED])])
    buildings = customers[is_open].groupby(label[is_open])
    anchors = buildings[["name", "address", "street", "use"]].first().join(buildings["heat_demand_kwh"].sum())
    return summary_rows(anchors.loc[[name for name in listed if name in anchors.index]])
