"""The loop's districts as a layer, a map and a chart."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import geopandas as gpd
import pandas as pd

from gisdata.about import ATTRIBUTION
from gisdata.figures.dispatch import write_price_sweep
from gisdata.figures.printed_map import MapLayer, Page, write_map
from gisdata.formats.geopackage import Layer, project_of, write_geopackage
from gisdata.formats.workbook import write_workbook
from gisdata.names import PV, WIND
from gisdata.schemas import TEXT
from gisdata.schemas import dispatch as schemas
from gisdata.schemas.multi_energy import EDGES
from gisdata.styles import catalogue, grids
from model.loop.districts import Districts
from pipeline.results.districts import outlines
from pipeline.results.plan import town_extent
from workflows.outputs.summary_sheet import summary_sheet
from workflows.outputs.wording import Summary, energy, power, short_money
from workflows.solve.dispatch import views
from workflows.solve.loop.input import Gathered
from workflows.solve.multi_energy.views import edges_with_demand, in_metres, with_ids_of
from workflows.solve.output import GEOPACKAGE, WORKBOOK, sums

MAP, SWEEP = "map.png", "battery_prices.png"


def places(districts: Districts) -> gpd.GeoDataFrame:
    """Return each district with its outline, if its edges have lines."""
    edges = gpd.GeoDataFrame(districts.edges)
    named = pd.DataFrame({"district": districts.names})
    if edges.geometry.isna().all():
        return gpd.GeoDataFrame(named, geometry=[None] * len(named))
    shapes = outlines(in_metres(edges, edges)).set_index("district").geometry
    shapes = shapes.to_crs(edges.crs) if edges.crs else shapes
    return gpd.GeoDataFrame(named, geometry=shapes.reindex(districts.names).to_numpy(), crs=edges.crs)


def centres(districts: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Return the districts as the sites of the dispatch model."""
    return gpd.GeoDataFrame({"site": districts["district"]}, geometry=districts.representative_point())


def writers(
    given: Gathered, districts: gpd.GeoDataFrame, operation: schemas.Operation, sweep: pd.DataFrame, summary: Summary
) -> dict[str, Callable[[Path], None]]:
    """Return what writes each file. `districts` has their outlines and peaks."""
    from_osm = given.networks.from_osm
    edges = gpd.GeoDataFrame(given.districts.edges)
    built = operation.processes.pivot_table("capacity_kw", "site", "process")
    built = built.reindex(index=given.districts.names, columns=[PV, WIND]).fillna(0)
    totals = views.site_totals(operation, given.districts.names)[["demand_kwh", "unmet_kwh", "annual_cost_eur"]]
    districts = districts.join(totals).join(built.add_suffix("_kw").reset_index(drop=True))
    edge_schema = with_ids_of(edges, EDGES).plus(district=TEXT)
    sheets = {
        "summary": summary_sheet(summary),
        "districts": schemas.DISTRICTS.conform(districts),
        "edges": edge_schema.conform(edges),
        **({"battery_prices": sweep.reset_index(allow_duplicates=True)} if len(sweep) else {}),
        "settings": given.settings,
    }
    found: dict[str, Callable[[Path], None]] = {WORKBOOK: partial(write_workbook, sheets=sheets, from_osm=from_osm)}
    if len(sweep):
        eur = given.config.loop.battery.cost_eur_per_kwh
        footnote = ATTRIBUTION if from_osm else ""
        found[SWEEP] = partial(write_price_sweep, sizes_kwh=sweep, cost_eur_per_kwh=eur, footnote=footnote)
    if edges.geometry.notna().any():
        links = operation.links[operation.links["commodity"] == given.year.power]
        layers = [
            *views.link_layers(links, centres(districts), given.year.power),
            Layer(edge_schema, edges, catalogue.STREETS),
            Layer(schemas.DISTRICTS, districts, grids.districts(districts["battery_kwh"].max())),
        ]
        project = project_of(f"Districts of {given.networks.title}", layers, edges)
        found[GEOPACKAGE] = partial(write_geopackage, layers=layers, project=project, from_osm=from_osm)
        found[MAP] = partial(write_map, page=_page(given, layers, operation, summary))
    return found


def _page(given: Gathered, layers: list[Layer], operation: schemas.Operation, summary: Summary) -> Page:
    districts = gpd.GeoDataFrame(layers[-1].table)
    frame = gpd.GeoDataFrame(given.districts.problem.edges)
    edges = edges_with_demand(given.districts.problem)
    sites = centres(districts).assign(kwh=districts["battery_kwh"]).sort_values("kwh", ascending=False)
    sites["label"] = sites["site"] + [f"\n{energy(kwh)}" if kwh > 0 else "" for kwh in sites["kwh"]]
    made = operation.balance_of(schemas.MADE)
    made = made[made["commodity"] == given.year.power]
    drawn = [
        MapLayer(in_metres(each.table, frame), each.style, in_legend=each.style is not catalogue.STREETS)
        for each in reversed(layers)
        if each.style
    ]
    return Page(
        title=f"{given.networks.title}: batteries",
        extent=town_extent(edges, in_metres(sites, frame) if given.networks.from_osm else edges),
        layers=[*drawn, MapLayer(in_metres(sites, frame), grids.SITES, labels="label")],
        demand=edges[edges["heat_demand_kwh"] > 1],
        figures=[
            (energy(summary["battery_kwh"]), "of batteries"),
            (short_money(summary["battery_eur"]), "a year for them"),
            (power(summary["peak_reduction_kw"]), "off the peaks"),
            (short_money(summary["saving_eur"]), "a year saved in the networks"),
        ],
        mixes={"Where the power comes from": sums(made, "name", "per_year")} if len(made) else {},
        footnote="Links are drawn between the middles of the districts.",
        from_osm=given.networks.from_osm,
        noun="street",
    )
