"""What the QGIS project, the maps and the charts of a pathway show."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import geopandas as gpd
import pandas as pd

from gisdata.figures.pathway import Bars
from gisdata.figures.printed_map import MapLayer, Page
from gisdata.formats.geopackage import Layer, read_layer
from gisdata.schemas import INTEGER, NUMBER, TEXT, Schema, networks, public_networks
from gisdata.schemas import pathway as schemas
from gisdata.schemas.other_grids import BLOCK_GRIDS, PUBLIC_BLOCK_GRIDS, PUBLIC_SITE_GRIDS, SITE_GRIDS
from gisdata.schemas.project import LAND_USE, PLACES, STREETS
from gisdata.styles import catalogue, other_grids, outlook, pathway
from gisdata.styles.project import Bounds, Project, View
from gisdata.styles.symbols import Style
from model.pathway.result import PathwayResult
from workflows.outputs.outlook_layers import network_names
from workflows.outputs.wording import Summary, energy, short_money
from workflows.project_files import Output
from workflows.solve.pathway.grids import grid_pages
from workflows.solve.pathway.input import Planned

MAP = "map.png"
ZONE_MAP = "map_zones.png"
BLOCK_MAP = "map_blocks.png"
SAVING_MAP = "map_savings.png"
CHART = "pathway.png"

Tables = Mapping[str, Any]

_MOST_POLLUTANTS = 3
_DETAILED_SCHEMAS = (
    schemas.PIPES, schemas.PLANTS, schemas.BUILDINGS, STREETS, BLOCK_GRIDS, SITE_GRIDS,
    public_networks.STAGED_NETWORKS, networks.NEAREST_NETWORK, networks.REVIEW_AREAS, networks.CASH_FLOW,
    networks.HOUSEHOLDS, public_networks.STAGED_SUPPLY_AREAS,
)  # fmt: skip
_PUBLIC_SCHEMAS = (
    schemas.PUBLIC_PIPES, schemas.PUBLIC_PLANTS, schemas.PUBLIC_CELLS, schemas.SECTIONS, PUBLIC_BLOCK_GRIDS,
    PUBLIC_SITE_GRIDS, public_networks.NETWORKS, public_networks.NEAREST_NETWORK, public_networks.REVIEW_AREAS,
    public_networks.CASH_FLOW, public_networks.HOUSEHOLDS, public_networks.SUPPLY_AREAS,
)  # fmt: skip


def _with_columns(schema: Schema, table: pd.DataFrame) -> Schema:
    """Declare the columns that depend on the town, as one for each carrier."""
    kinds = {"i": INTEGER, "f": NUMBER}
    more = {str(name): kinds.get(kind.kind, TEXT) for name, kind in table.dtypes.items() if name != "geometry"}
    return schema.plus(**{name: kind for name, kind in more.items() if name not in schema.columns})


def layers_of(tables: Tables, years: list[int], *, is_public: bool) -> dict[str, Layer]:
    """Give each of a staged plan's tables its schema, and its style if it is a map."""
    styles = {
        "pipes": pathway.pipes(years),
        "plants": pathway.PLANTS,
        "streets": catalogue.LINE_DENSITY,
        "cells": catalogue.HEAT_DENSITY,
        "zones": pathway.ZONES,
        "blocks": pathway.BLOCK_DENSITY,
        "block_grids": other_grids.ADDED_POWER,
        "site_grids": other_grids.SITE_POWER,
        "networks": outlook.NETWORKS,
        "nearest_network": outlook.NEAREST_NETWORK,
        "supply_areas": outlook.SUPPLY_AREAS,
        "review_areas": outlook.REVIEW_AREAS,
    }
    if not is_public:
        styles["buildings"] = pathway.buildings_after(tables["buildings"]["supply"])
    declared = {schema.name: schema for schema in (_PUBLIC_SCHEMAS if is_public else _DETAILED_SCHEMAS)}
    extended = {"blocks": schemas.BLOCKS, "zones": schemas.ZONES}
    layers = {}
    for name, table in tables.items():
        schema = declared.get(name) or _with_columns(extended.get(name, Schema(name, None, {})), table)
        layers[name] = Layer(schema, table, styles.get(name))
    return layers


def qgis_project(layers: Mapping[str, Layer], years: list[int], title: str, extent: Bounds) -> Project:
    """Open on the target year, ready for the time slider. Each year's zones and today's blocks are a click away."""

    def view(name: str, style: Style | None = None, group: str | None = None) -> View:
        return View(layers[name].schema, style or layers[name].style, visible=group is None, group=group)

    def known(name: str, column: str, heading: str, group: str | None) -> View:
        return view(name, pathway.where_known(heading, column, layers[name].table[column].dropna()), group)

    blocks: gpd.GeoDataFrame = layers["blocks"].table
    views = [view("plants"), view("pipes")]
    if "buildings" in layers:
        views += [view("buildings"), known("buildings", "heating_today", "Buildings, before their change", None)]
    views.append(view("streets", group="Today"))
    if "cells" in layers:
        views.append(view("cells", group="Today"))
    by_type = catalogue.by_name("Blocks, by building type", "building_type", blocks["building_type"])
    views += [
        view("blocks", group="Today"),
        view("blocks", by_type, "Today"),
        known("blocks", "age_class", "Blocks, by age class", "Today"),
        known("blocks", "main_carrier", "Blocks, by main carrier", "Today"),
        view("blocks", catalogue.RAISED_SAVINGS, "Savings"),
        view("blocks", pathway.BLOCK_SAVINGS, "Savings"),
        *other_grids.views(layers["block_grids"].schema, layers["site_grids"].schema, years),
    ]
    views += [view(name, group="Networks") for name in ("networks", "nearest_network", "supply_areas")]
    for year in years:
        one = view("zones", replace(pathway.ZONES, title=f"Zones in {year}", during=None), "Zones by year")
        views.append(replace(one, only=("year", str(year))))
    views += [view("review_areas"), view("zones")]
    views += [view(name, group="Tables") for name, layer in layers.items() if layer.style is None]
    return Project(f"Pathway for {title}", blocks.crs, extent, views, (years[0], years[-1]))


def assumptions(summary: Mapping[str, Any]) -> str:
    """Return the footnote that says what is assumed, with the credit for a census."""
    return f"Assumed: {summary['assumed']}.{_census_credit(summary)}"


def _census_credit(summary: Mapping[str, Any]) -> str:
    return f"\nCensus: {summary['census_attribution']}." if "census_attribution" in summary else ""


def map_pages(planned: Planned, layers: Mapping[str, Layer], summary: Summary, extent: Bounds) -> dict[str, Page]:
    """Return the pages of the pipes by period, of each milestone's zones, of today's densities, savings and grids."""
    zones, blocks, pipes, plants = (layers[name].table for name in ("zones", "blocks", "pipes", "plants"))
    final = layers["final_energy"].table
    first, *milestones = map(int, summary["milestones"])
    land = MapLayer(read_layer(planned.folder / Output.EXTRACT, LAND_USE), catalogue.LAND_USE)
    places = MapLayer(read_layer(planned.folder / Output.EXTRACT, PLACES), catalogue.PLACES, labels="name")
    streets = MapLayer(planned.streets, catalogue.STREETS)
    sites = plants.assign(opens=plants["build_year"].astype(str)).sort_values("build_year").drop_duplicates("node_id")

    def in_year(year: int) -> list[MapLayer]:
        return [
            MapLayer(zones[zones["year"] == year], pathway.ZONES, in_legend=True),
            MapLayer(layers["review_areas"].table, outlook.REVIEW_AREAS, in_legend=True),
            streets,
            MapLayer(pipes[pipes["build_year"] <= year], pathway.pipes([first, *milestones]), in_legend=True),
            MapLayer(sites[sites["build_year"] <= year], replace(pathway.PLANTS, title="Plants"), in_legend=True),
        ]

    def mix(year: int) -> dict[str, Mapping[str, float]]:
        kwh = final[final["year"] == year].groupby("carrier")["final_energy_kwh"].sum()
        return {f"Final energy in {year}": {str(name): float(amount) for name, amount in kwh.items()}}

    today, target = (summary["milestones"][str(year)] for year in (first, milestones[-1]))
    spent_eur = sum(own["investment_eur"] for own in summary["milestones"].values())
    *below, opened = in_year(milestones[-1])
    names = network_names({"networks": layers["networks"].table})
    page = Page(
        title=summary["area"],
        extent=extent,
        layers=[land, *below, places, replace(opened, labels="opens"), names],
        demand=blocks,
        figures=[
            (f"{target['network_length_m'] / 1000:,.1f} km", f"of network in {milestones[-1]}"),
            (short_money(spent_eur), "to invest, heaters included"),
            (f"{today['co2_t']:,.0f} t", f"CO₂ in {first}"),
            (f"{target['co2_t']:,.0f} t", f"CO₂ in {milestones[-1]}"),
        ],
        mixes=mix(milestones[-1]),
        footnote=assumptions(summary),
        from_osm=planned.config.uses_osm(),
        noun="block",
    )
    by_year = []
    for year, own in list(summary["milestones"].items())[-6:]:
        by_year.append((f"{own['network_length_m'] / 1000:,.1f} km", f"of network in {year}"))
        by_year.append((f"{own['co2_t']:,.0f} t", "CO₂"))
    tiles = {str(year): in_year(year) for year in milestones}
    block_density = MapLayer(blocks, pathway.BLOCK_DENSITY, in_legend=True)
    line_density = MapLayer(layers["streets"].table, pathway.LINES_OVER_BLOCKS, in_legend=True)
    raised = blocks[blocks["raised_saving_potential"].isin([True])]
    savings = MapLayer(blocks, pathway.BLOCK_SAVINGS, in_legend=True)
    return {
        MAP: page,
        ZONE_MAP: replace(page, layers=[land], tiles=tiles, figures=by_year, mixes={}),
        BLOCK_MAP: replace(
            page,
            layers=[land, block_density, streets, line_density, places],
            figures=[(energy(summary["heat_demand_kwh"]), f"heat demand in {first}"), (f"{len(blocks):,}", "blocks")],
            mixes=mix(first),
        ),
        SAVING_MAP: replace(
            page,
            layers=[land, savings, streets, MapLayer(raised, catalogue.RAISED_AREAS, in_legend=True), places],
            figures=[
                (energy(summary["heat_demand_kwh"]), f"heat demand in {first}"),
                (energy(blocks["saving_potential_kwh"].sum()), "less if all were renovated"),
                (f"{len(raised):,} of {len(blocks):,}", "blocks with raised potential"),
            ],
            mixes={},
            footnote=_saving_rule(planned) + _census_credit(summary),
        ),
        **grid_pages(page, layers, summary, {"land": land, "streets": streets, "places": places}),
    }


def _saving_rule(planned: Planned) -> str:
    kwh = planned.buildings["present_heat_demand_kwh"]
    unknown_share = kwh[planned.buildings["age_class"].isna()].sum() / kwh.sum()
    return (
        f"Raised: most buildings are among the {planned.config.renovation.high_potential_share:.0%} that can save most "
        f"per m². For about {round(unknown_share, 1):.0%} of the heat no age is known, and the stock's mix is assumed."
    )


def model_panels(result: PathwayResult) -> list[Bars]:
    """Return heat, cost, fuel and emissions by year."""
    years = result.costs["year"]
    costs_eur = _kinds(result.costs.set_index("year").drop(columns=["weight", "total_eur"]))
    panels = [
        Bars("Heat made", "kWh", _by_year(result.capacity, "technology", "heat_kwh").reindex(years)),
        Bars("Annual cost", "EUR", costs_eur, own_colours=True),
        Bars("Fuel bought", "kWh", _by_year(result.fuels, "source", "fuel_kwh").reindex(years), own_colours=True),
    ]
    for name, rows in list(result.emissions.groupby("pollutant", sort=False))[:_MOST_POLLUTANTS]:
        by_year = rows.set_index("year").rename(columns={"emitted_t": "emitted"})
        panels.append(Bars(f"Emissions of {name}", "t", by_year[["emitted"]], by_year["cap_t"], own_colours=True))
    return [panel for panel in panels if not panel.amounts.empty]


def project_panels(tables: Tables, result: PathwayResult | None) -> list[Bars]:
    """Return the milestones' energy, and each year's figures if they may be shown."""
    final = Bars("Final energy", "kWh", _by_year(tables["final_energy"], "carrier", "final_energy_kwh"))
    if result is None:
        return [final, Bars("Emissions of CO2", "t", _by_year(tables["final_energy"], "carrier", "co2_t"))]
    heat, _, _, *emissions = model_panels(result)
    spent = Bars("Investment", "EUR", _kinds(tables["investments"].set_index("year")), own_colours=True)
    return [heat, final, spent, *emissions]


def _by_year(table: pd.DataFrame, key: str, column: str) -> pd.DataFrame:
    return table.pivot_table(column, "year", key, "sum", sort=False).sort_index()


def _kinds(eur: pd.DataFrame) -> pd.DataFrame:
    return eur.rename(columns=lambda name: name.removesuffix("_eur"))
