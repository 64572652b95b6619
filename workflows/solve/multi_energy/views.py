"""A multi-energy result as layers, a QGIS project and a map for each carrier."""

from functools import partial

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisdata.figures.printed_map import MapLayer, Page
from gisdata.formats.geopackage import Layer
from gisdata.names import PLANT_HEAT, SITE
from gisdata.schemas import Schema
from gisdata.schemas import multi_energy as schemas
from gisdata.styles import catalogue, grids
from model.multi_energy.problem import HUBS, PLANTS, SOURCES, MultiEnergyProblem
from model.multi_energy.result import MultiEnergyResult
from pipeline.results.plan import locate_pipes, town_extent
from workflows.outputs.wording import Summary, energy, power, proved, short_money
from workflows.solve.multi_energy.input import Gathered
from workflows.solve.output import file_words

_ID_COLUMNS = {"edge_id": "edge_id", "node_id": "from_node", "from_node": "from_node", "to_node": "to_node"}
_MOST_LABELS = 6


def file_names(problem: MultiEnergyProblem) -> dict[str, str]:
    """Return each carrier's word in the name of a file or a layer."""
    return file_words(list(problem.names[problem.carriers]))


def with_ids_of(edges: pd.DataFrame, schema: Schema) -> Schema:
    """Give a schema's ids the type that they have in the input."""
    return schema.plus(**{name: str(edges[like].dtype) for name, like in _ID_COLUMNS.items() if name in schema.columns})


def in_metres(table: pd.DataFrame, frame: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Return the rows that have a geometry, in the UTM zone of `frame` if that is in degrees."""
    located = gpd.GeoDataFrame(table).dropna(subset="geometry")
    return located.to_crs(frame.estimate_utm_crs()) if frame.crs and frame.crs.is_geographic else located


def edges_with_demand(problem: MultiEnergyProblem) -> gpd.GeoDataFrame:
    """Return the edges for a map, whose frame follows their demand of all commodities."""
    edges = gpd.GeoDataFrame(problem.edges)
    return in_metres(edges.assign(heat_demand_kwh=problem.demand_kw.sum(axis=0) @ problem.hours + 1e-9), edges)


def result_layers(problem: MultiEnergyProblem, result: MultiEnergyResult) -> dict[str, Layer]:
    """Return all results by name. Lines are drawn the way they are fed at their highest load."""
    nodes, edges = gpd.GeoDataFrame(problem.nodes), gpd.GeoDataFrame(problem.edges)
    typed = partial(with_ids_of, edges)
    plants = nodes[["node_id", "geometry"]].merge(result.plants.sort_values("capacity_kw"), on="node_id")
    sources = nodes[["node_id", "geometry"]].merge(result.sources, on="node_id")
    middles = shapely.line_interpolate_point(edges.geometry.to_numpy(), 0.5, normalized=True)
    hubs = edges[["edge_id", "geometry"]].set_geometry(middles, crs=edges.crs).merge(result.hubs, on="edge_id")
    hubs = hubs.sort_values("throughput_kwh", kind="stable")
    layers = [
        Layer(typed(schemas.PLANTS), plants, grids.plants(_colours(problem, plants))),
        Layer(typed(schemas.SOURCES), sources, grids.SOURCES),
        Layer(typed(schemas.HUBS), hubs, grids.hubs(_colours(problem, hubs))),
        Layer(typed(schemas.LINES), locate_pipes(result.lines, edges)),
        Layer(typed(schemas.EDGES), edges, catalogue.STREETS),
        Layer(schemas.COSTS, result.costs),
        Layer(schemas.EMISSIONS, result.emissions),
        Layer(schemas.BALANCE, result.balance),
        Layer(typed(schemas.FLOWS), result.flows),
        Layer(schemas.OPERATION, result.operation),
    ]
    return {layer.schema.name: layer for layer in layers}


def carrier_layers(problem: MultiEnergyProblem, lines: Layer) -> dict[str, Layer]:
    """Split the lines by commodity."""
    names = file_names(problem)
    return {
        str(commodity): Layer(
            Schema(f"lines_{names[str(commodity)]}", lines.schema.geometry, lines.schema.columns),
            table,
            grids.carrier_lines(str(commodity), table["capacity_kw"].max()),
        )
        for commodity, table in lines.table.groupby("commodity", sort=False)
    }


def carrier_page(given: Gathered, layers: dict[str, Layer], commodity: str, lines: Layer, summary: Summary) -> Page:
    """Show a carrier's lines, with the sources, plants and hubs that feed them or draw on them."""
    problem = given.problem
    drawn = partial(in_metres, frame=gpd.GeoDataFrame(problem.edges))
    concerned = problem.processes["process"][np.abs(problem.ratio[:, problem.names.get_loc(commodity)]).sum(axis=1) > 0]
    hubs, plants = (drawn(layers[kind].table[layers[kind].table["process"].isin(concerned)]) for kind in (HUBS, PLANTS))
    largest = plants[::-1][:_MOST_LABELS].assign(label=plants["capacity_kw"].map(power))
    sources = drawn(layers[SOURCES].table)
    sources = sources[(sources["commodity"] == commodity) & (sources["energy_kwh"] > 0)]
    sources = sources.assign(label=sources["peak_kw"].map(power))
    edges = edges_with_demand(problem)
    colours = _colours(problem, problem.processes)
    assert lines.style is not None
    return Page(
        title=f"{given.title}: {catalogue.title_of(commodity)}",
        extent=town_extent(edges, plants if given.from_osm else edges),
        layers=[
            MapLayer(edges, catalogue.STREETS),
            MapLayer(drawn(lines.table), lines.style, in_legend=True),
            MapLayer(hubs.drop_duplicates("edge_id", keep="last"), grids.hubs(colours, "Main hub"), in_legend=True),
            MapLayer(sources, grids.SOURCES, in_legend=True, labels="label"),
            MapLayer(plants, grids.plants(colours), in_legend=True),
            MapLayer(largest, grids.plants({}), labels="label"),
        ],
        demand=edges[edges["heat_demand_kwh"] > 1],
        figures=_figures(lines.table),
        mixes=_mixes(layers["balance"].table, commodity),
        footnote=proved(summary, "supply"),
        from_osm=given.from_osm,
        noun="street",
        colours=colours,
    )


def _colours(problem: MultiEnergyProblem, units: pd.DataFrame) -> dict[str, str]:
    """A process has the same colour in every layer and map."""
    used = set(units["process"])
    return {name: colour for name, colour in catalogue.colours_of(problem.processes["process"]).items() if name in used}


def _figures(lines: pd.DataFrame) -> list[tuple[str, str]]:
    return [
        (f"{lines['length_m'].sum() / 1000:,.1f} km", "of lines"),
        (power(lines["capacity_kw"].max()), "in the largest"),
        (energy(lines["supplied_kwh"].sum()), "to the streets a year"),
        (short_money(lines["annual_cost_eur"].sum()), "a year for the lines"),
    ]


def _mixes(balance: pd.DataFrame, commodity: str) -> dict[str, dict[str, float]]:
    """Return a commodity's kWh by origin and by use. A site only passes heat on, so its plants stand in its place."""
    rows = balance[balance["commodity"] == commodity]
    made, used = rows[rows["per_year"] > 0], rows[rows["per_year"] < 0]
    if set(made["name"]) == {SITE} and PLANT_HEAT in set(balance["commodity"]):
        made = balance[(balance["commodity"] == PLANT_HEAT) & (balance["per_year"] > 0)]
    mixes = {}
    for title, side in {"Where it comes from": made, "Where it goes": used}.items():
        kwh = side["per_year"].abs().groupby(side["name"].where(side["kind"].isin([HUBS, PLANTS]), side["kind"])).sum()
        if len(kwh):
            mixes[title] = {str(name): float(each) for name, each in kwh.items()}
    return mixes
