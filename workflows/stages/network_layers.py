"""The export's layers and tables of the separate networks, and what the summary says of them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import geopandas as gpd
import pandas as pd

from gisdata.errors import listed
from gisdata.formats.geopackage import Layer, read_layer
from gisdata.names import NO_OUTLOOK, Verdict
from gisdata.schemas import networks as schemas
from gisdata.schemas.networks import NetworkTables
from gisdata.styles import outlook
from pipeline.results.networks import describe_networks, require_networks_add_up
from pipeline.results.plan import summary_rows
from pipeline.results.verdict import town_verdict
from workflows.outputs.wording import Summary, shares, site_title
from workflows.project_files import Output
from workflows.running.task import Task
from workflows.stages.business import Business

_MOST_SITES = 2


def read_network_tables(task: Task) -> NetworkTables:
    """Read what the optimiser says of the networks."""
    path = task.path(Output.OPTIMISE)
    return NetworkTables(**{name: read_layer(path, schema) for name, schema in schemas.NETWORK_TABLES.items()})


def network_layers(
    task: Task, given: NetworkTables, business: Business, tables: Mapping[str, gpd.GeoDataFrame], summary: Summary
) -> dict[str, Layer]:
    """Name and outline the networks, and check that the planned ones add up to the plan."""
    areas = describe_networks(given, tables, summary["area"], summary["outlook"]["cost_change"])
    sources = {number: source_in_words(made, tables["sites"]) for number, made in given.energy.groupby("network_id")}
    networks = areas.networks.assign(source=areas.networks["network_id"].map(sources))
    networks = networks.drop(columns=business.cases.columns[1:]).merge(business.cases, on="network_id", how="left")
    pipes_eur = summary["pipe_investment_eur" if task.config.network.real_sizes else "linear_pipe_investment_eur"]
    require_networks_add_up(networks, given.assets, summary, pipes_eur, tables["plants"]["investment_eur"].sum())
    is_nearest = networks["outlook"] == NO_OUTLOOK
    layers = [
        Layer(schemas.NETWORKS, networks[~is_nearest], outlook.NETWORKS),
        Layer(schemas.NEAREST_NETWORK, networks[is_nearest], outlook.NEAREST_NETWORK),
        Layer(schemas.REVIEW_AREAS, areas.review_areas, outlook.REVIEW_AREAS),
        Layer(schemas.PLAN_SUPPLY_AREAS, areas.supply_areas, outlook.SUPPLY_AREAS),
        Layer(schemas.NETWORK_ASSETS, given.assets),
        Layer(schemas.NETWORK_ENERGY, given.energy),
        Layer(schemas.BUILDING_OPTIONS, given.options),
        Layer(schemas.CASH_FLOW, business.cash_flow),
        Layer(schemas.HOUSEHOLDS, business.households),
    ]
    return {layer.schema.name: replace(layer, table=layer.schema.conform(layer.table)) for layer in layers}


def network_summary(task: Task, tables: Mapping[str, gpd.GeoDataFrame], summary: Summary) -> dict[str, Any]:
    """Return the verdict, and the rows of the networks and their areas."""
    unexamined = Verdict.NO_SITE if tables["sites"].empty else None
    if not task.config.network.enabled:
        unexamined = Verdict.SWITCHED_OFF
    networks = tables["networks"] if len(tables["networks"]) else tables["nearest_network"]
    return {
        "verdict": town_verdict(summary, tables["streets"], networks, unexamined),
        "networks": summary_rows(tables["networks"]),
        "nearest_network": next(iter(summary_rows(tables["nearest_network"])), None),
        "supply_areas": summary_rows(tables["supply_areas"]),
        "review_areas": summary_rows(tables["review_areas"]),
    }


def source_in_words(made: pd.DataFrame, sites: pd.DataFrame) -> str:
    """Say what makes a network's heat, and where, from its rows of `NETWORK_ENERGY` and the `SITES`."""
    made = made[made["heat_kwh"] > 0]
    if made.empty:
        return "none"
    mix = shares(made.groupby("technology")["heat_kwh"].sum().to_dict(), made["heat_kwh"].sum())  # type: ignore[arg-type]
    nodes = made.groupby("node_id")["heat_kwh"].sum().sort_values(ascending=False, kind="stable").index
    named = sites.drop_duplicates("node_id").set_index("node_id").loc[nodes, ["name", "site_kind"]].fillna("")
    return f"{listed(map(site_title, named.to_dict('records')), _MOST_SITES)}: {mix}"
