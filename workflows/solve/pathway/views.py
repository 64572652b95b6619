"""What the QGIS project, the maps and the charts of a pathway show."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import geopandas as gpd
import pandas as pd

from gisdata.figures.pathway import Bars
from gisdata.figures.printed_map import MapLayer, Page
from gisdata.formats.geopackage import Layer, read_layer
from gisdata.schemas import INTEGER, NUMBER, TEXT, Schema
from gisdata.schemas import pathway as pathway_schemas
from gisdata.schemas import project as schemas
from gisdata.styles import catalogue, pathway
from gisdata.styles.project import Bounds, Project, View
from gisdata.styles.symbols import Style
from model.pathway.result import PathwayResult
from workflows.outputs.wording import Summary, energy, short_money
from workflows.project_files import Output
from workflows.solve.pathway.input import Planned

MAP, ZONE_MAP, BLOCK_MAP, CHART = "map.png", "map_zones.png", "map_blocks.png", "pathway.png"

Tables = Mapping[str, Any]

_MOST_POLLUTANTS = 3
_MAP_SCHEMAS = {
    False: (pathway_schemas.PIPES, pathway_schemas.PLANTS, pathway_schemas.BUILDINGS, schemas.STREETS),
    True: (
        pathway_schemas.PUBLIC_PIPES,
        pathway_schemas.PUBLIC_PLANTS,
        pathway_schemas.PUBLIC_CELLS,
        pathway_schemas.SECTIONS,
    ),
}


def _with_columns(schema: Schema, table: pd.DataFrame) -> Schema:
    """Declare the columns that depend on the town, as one for each carrier."""
    kinds = {"i": INTEGER, "f": NUMBER}
    more = {str(name): kinds.get(kind.kind, TEXT) for name, kind in table.dtypes.items() if name != "geometry"}
    return replace(
        schema, columns={**schema.columns, **{name: more[name] for name in more if name not in schema.columns}}
    )


def layers_of(tables: Tables, years: list[int], *, is_public: bool) -> dict[str, Layer]:
    """Give each of a staged plan's tables its schema, and its style if it is a map."""
    styles = {
        "pipes": pathway.pipes(years),
        "plants": pathway.PLANTS,
        "streets": catalogue.LINE_DENSITY,
        "cells": catalogue.HEAT_DENSITY,
        "zones": pathway.ZONES,
        "blocks": pathway.BLOCK_DENSITY,
    }
    if not is_public:
        styles["buildings"] = pathway.buildings_after(tables["buildings"]["supply"])
    declared = {schema.name: schema for schema in _MAP_SCHEMAS[is_public]}
    growing = {schema.name: schema for schema in (pathway_schemas.BLOCKS, pathway_schemas.ZONES)}
    return {
        name: Layer(
            declared.get(name) or _with_columns(growing.get(name, Schema(name, None, {})), table),
            table,
            styles.get(name),
        )
        for name, table in tables.items()
    }


def qgis_project(layers: Mapping[str, Layer], years: list[int], title: str, extent: Bounds) -> Project:
    """Open on the target year, ready for the time slider. Each year's zones and today's blocks are a click away."""

    def view(name: str, style: Style | None = None, group: str | None = None) -> View:
        return View(layers[name].schema, style or layers[name].style, group is None, group)

    def known(name: str, column: str, heading: str, group: str | None) -> View:
        return view(name, pathway.where_known(heading, column, layers[name].table[column].dropna()), group)

    blocks: gpd.GeoDataFrame = layers["blocks"].table
    views = [view("plants"), view("pipes")]
    if "buildings" in layers:
        views += [view("buildings"), known("buildings", "heating_today", "Buildings, before their change", None)]
    views += [
        view("streets", group="Today"),
        *([view("cells", group="Today")] if "cells" in layers else []),
        view("blocks", group="Today"),
        view(
            "blocks", catalogue.by_name("Blocks, by building type", "building_type", blocks["building_type"]), "Today"
        ),
        known("blocks", "age_class", "Blocks, by age class", "Today"),
        known("blocks", "main_carrier", "Blocks, by main carrier", "Today"),
    ]
    for year in years:
        one = view("zones", replace(pathway.ZONES, title=f"Zones in {year}", during=None), "Zones by year")
        views.append(replace(one, only=("year", str(year))))
    views += [view("zones"), *(view(name, group="Tables") for name, layer in layers.items() if layer.style is None)]
    return Project(f"Pathway for {title}", blocks.crs, extent, views, (years[0], years[-1]))


def map_pages(planned: Planned, layers: Mapping[str, Layer], summary: Summary, extent: Bounds) -> dict[str, Page]:
    """Return the pages of the pipes by period, of each milestone's zones, and of today's densities."""
    zones, blocks, pipes, plants, final = (
        layers[name].table for name in ("zones", "blocks", "pipes", "plants", "final_energy")
    )
    first, *milestones = map(int, summary["milestones"])
    land = MapLayer(read_layer(planned.folder / Output.EXTRACT, schemas.LAND_USE), catalogue.LAND_USE)
    places = MapLayer(read_layer(planned.folder / Output.EXTRACT, schemas.PLACES), catalogue.PLACES, labels="name")
    streets, sites = (
        MapLayer(planned.streets, catalogue.STREETS),
        plants.sort_values("build_year").drop_duplicates("node_id"),
    )
    sites, pipe_style = sites.assign(opens=sites["build_year"].astype(str)), pathway.pipes([first, *milestones])

    def in_year(year: int) -> list[MapLayer]:
        return [
            MapLayer(zones[zones["year"] == year], pathway.ZONES, in_legend=True),
            streets,
            MapLayer(pipes[pipes["build_year"] <= year], pipe_style, in_legend=True),
            MapLayer(sites[sites["build_year"] <= year], replace(pathway.PLANTS, title="Plants"), in_legend=True),
        ]

    def mix(year: int) -> dict[str, Mapping[str, float]]:
        kwh = final[final["year"] == year].groupby("carrier")["final_energy_kwh"].sum()
        return {f"Final energy in {year}": {str(name): float(amount) for name, amount in kwh.items()}}

    today, target = (summary["milestones"][str(year)] for year in (first, milestones[-1]))
    spent_eur = sum(own["investment_eur"] for own in summary["milestones"].values())
    *below, opened = in_year(milestones[-1])
    page = Page(
        title=summary["area"],
        extent=extent,
        layers=[land, *below, places, replace(opened, labels="opens")],
        demand=blocks,
        figures=[
            (f"{target['network_length_m'] / 1000:,.1f} km", f"of network in {milestones[-1]}"),
            (short_money(spent_eur), "to invest, heaters included"),
            (f"{today['co2_t']:,.0f} t", f"CO₂ in {first}"),
            (f"{target['co2_t']:,.0f} t", f"CO₂ in {milestones[-1]}"),
        ],
        mixes=mix(milestones[-1]),
        footnote=f"Assumed: {summary['assumed']}.",
        from_osm=planned.config.uses_osm(),
        noun="block",
    )
    by_year = [
        figure
        for year, own in list(summary["milestones"].items())[-6:]
        for figure in (
            (f"{own['network_length_m'] / 1000:,.1f} km", f"of network in {year}"),
            (f"{own['co2_t']:,.0f} t", "CO₂"),
        )
    ]
    densities = [
        MapLayer(blocks, pathway.BLOCK_DENSITY, True),
        streets,
        MapLayer(layers["streets"].table, pathway.LINES_OVER_BLOCKS, True),
    ]
    return {
        MAP: page,
        ZONE_MAP: replace(
            page, layers=[land], tiles={str(year): in_year(year) for year in milestones}, figures=by_year, mixes={}
        ),
        BLOCK_MAP: replace(
            page,
            layers=[land, *densities, places],
            figures=[(energy(summary["heat_demand_kwh"]), f"heat demand in {first}"), (f"{len(blocks):,}", "blocks")],
            mixes=mix(first),
        ),
    }


def model_panels(result: PathwayResult) -> list[Bars]:
    """Return heat, cost, fuel and emissions by year."""
    years = result.costs["year"]
    panels = [
        Bars("Heat made", "kWh", _by_year(result.capacity, "technology", "heat_kwh").reindex(years)),
        Bars(
            "Annual cost",
            "EUR",
            _kinds(result.costs.set_index("year").drop(columns=["weight", "total_eur"])),
            own_colours=True,
        ),
        Bars("Fuel bought", "kWh", _by_year(result.fuels, "source", "fuel_kwh").reindex(years), own_colours=True),
    ]
    for name, rows in list(result.emissions.groupby("pollutant", sort=False))[:_MOST_POLLUTANTS]:
        own = rows.set_index("year")
        panels.append(
            Bars(f"Emissions of {name}", "t", own[["emitted_t"]].set_axis(["emitted"], axis=1), own["cap_t"], True)
        )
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
