"""Propose plant sites, and describe them as tables."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from gisdata.geometry import Floats, Geometries, Indices, centres, grid_points
from gisdata.names import SOURCE_FORMS, WASTE_HEAT
from gisdata.schemas import project as schemas
from pipeline.settings import CandidateSettings, StreetSettings
from pipeline.sites.choice import add_plots
from pipeline.sites.demand import served_nodes
from pipeline.sites.land import FIELD
from pipeline.sites.names import site_names
from pipeline.sites.search import Search, Site
from pipeline.sites.terrain import Terrain
from pipeline.sites.works import OPEN_WATERS, SLIDE_M, add_heating_plants, add_source_sites
from pipeline.streets.built_share import built_share
from pipeline.streets.site_roads import TOWN_SHARE

_SOLAR_FIELD_M = 200
_NO_SHAPES: Geometries = np.array([], dtype=object)


@dataclass(frozen=True)
class Proposal:
    """The proposed sites. Their nodes and edges are numbered on from those of the street graph."""

    sites: gpd.GeoDataFrame
    """`SITES`."""
    plots: gpd.GeoDataFrame
    """`PLOTS`."""
    pipes: gpd.GeoDataFrame
    """`STREETS` without demand, each drawn from its site."""
    sources: pd.DataFrame
    """`SITE_SOURCES`."""
    has_demand: bool
    """Whether any street has enough demand around it."""
    unserved_kwh: float
    """The demand of the larger pieces of the streets that have enough of it, but no site."""
    homeless: gpd.GeoDataFrame
    """The `HEAT_SOURCES` that lack a plot or a way to the streets."""
    beyond_map: list[str]
    """The names of the sites whose plot and pipe are assumed."""


def propose_sites(
    terrain: Terrain,
    streets: gpd.GeoDataFrame,
    nodes: gpd.GeoDataFrame,
    sources: gpd.GeoDataFrame,
    settings: CandidateSettings,
    street_settings: StreetSettings,
    own: Geometries = _NO_SHAPES,
) -> Proposal:
    """Find the sites of the heat sources, then the existing heating plants, then free plots.

    Args:
        terrain: The town, in metres like all else.
        streets: `RULED_STREETS`.
        nodes: `NODES`.
        sources: `HEAT_SOURCES`.
        settings: How many sites, how far apart, and for how much demand.
        street_settings: Which ways count as streets.
        own: The user's sites, beside which none is proposed.
    """
    served = served_nodes(streets[~streets["forbidden"]], nodes, settings) if len(streets) else pd.DataFrame()
    found: list[Site] = []
    homeless: list[int] = []
    collector_m2 = np.zeros(0)
    if len(served):
        search = Search(terrain, served, _around_sources(sources), settings, street_settings)
        homeless = add_source_sites(search, sources, own)
        add_heating_plants(search, sources, own)
        add_plots(search, own)
        found = search.sites
        collector_m2 = _field_m2(search) / terrain.settings.field_m2_per_collector_m2

    node_id = np.arange(len(found)) + np.max(nodes["node_id"].to_numpy(), initial=-1) + 1
    site_sources = _site_sources(found, node_id, sources)
    if not settings.use_source_heat:
        site_sources = site_sources[:0]
    sites = _sites(found, node_id, terrain, site_sources).assign(max_collector_m2=collector_m2)
    plots = sites.assign(land=[site.plot.land for site in found])
    return Proposal(
        sites=schemas.SITES.fill(sites),
        plots=schemas.PLOTS.conform(plots.set_geometry([site.plot.shape for site in found], crs=sites.crs)),
        pipes=_pipes(found, sites, served, streets, terrain),
        sources=site_sources,
        has_demand=len(served) > 0,
        unserved_kwh=_unserved_kwh(found, served),
        homeless=sources.loc[homeless],
        beyond_map=sites["name"][sites["is_beyond_map"]].tolist(),
    )


def without_unused_site_pipes(streets: gpd.GeoDataFrame, plots: pd.DataFrame, pipes: pd.DataFrame) -> gpd.GeoDataFrame:
    """Leave out the ways from proposed sites that are not among the `pipes`: they are no streets."""
    is_unused = streets["from_node"].isin(plots["node_id"]) & ~streets["edge_id"].isin(pipes["edge_id"])
    return streets[~is_unused].reset_index(drop=True)


def _around_sources(sources: gpd.GeoDataFrame) -> Floats:
    """Return points that cover the land on which the sources' plots may lie."""
    shifts_m = np.linspace(-SLIDE_M, SLIDE_M, 5)
    along = centres(sources[sources["kind"].isin(OPEN_WATERS)])[:, None] + grid_points(shifts_m, shifts_m)
    return np.vstack([centres(sources), along.reshape(-1, 2)])


def _field_m2(search: Search) -> Floats:
    """Share out the free fields around the plots that lie on one. Each part goes to the nearest."""
    field_m2 = np.zeros(len(search.sites))
    on_fields = np.flatnonzero([site.plot.land == FIELD for site in search.sites])
    if not len(on_fields):
        return field_m2
    plots = np.array([site.plot.shape for site in search.sites])
    fields = search.places[search.places["land"] == FIELD]
    middles = shapely.get_coordinates(shapely.centroid(plots[on_fields]))
    distance_m, site = KDTree(middles).query(fields[["x", "y"]].to_numpy(), distance_upper_bound=_SOLAR_FIELD_M)
    is_near = np.isfinite(distance_m)
    around_m2 = np.bincount(np.asarray(site)[is_near], fields["m2"][is_near], len(on_fields))
    field_m2[on_fields] = np.maximum(around_m2 - shapely.area(plots[on_fields]), 0)
    return field_m2


def _site_sources(found: list[Site], node_id: Indices, sources: pd.DataFrame) -> pd.DataFrame:
    labels = [label for site in found for label in site.sources]
    used = pd.DataFrame(sources.loc[labels]).assign(node_id=np.repeat(node_id, [len(site.sources) for site in found]))
    forms = [used.assign(form=form, capacity_kw=used.get(f"{form}_kw", 0.0)) for form in SOURCE_FORMS]
    rows = pd.concat(forms, ignore_index=True).sort_values("node_id", kind="stable")
    return schemas.SITE_SOURCES.fill(rows[rows["capacity_kw"] > 0])


def _sites(found: list[Site], node_id: Indices, terrain: Terrain, sources: pd.DataFrame) -> gpd.GeoDataFrame:
    points = np.array([site.point for site in found], dtype=object)
    columns = ["plot_m2", "limit_basis", *schemas.PLOT_LIMITS]
    sites = gpd.GeoDataFrame(
        pd.DataFrame([site.limits for site in found], columns=columns), geometry=points, crs=terrain.buildings.crs
    )
    site, distance_m = terrain.homes.query_nearest(points, return_distance=True, all_matches=False)
    sites = sites.assign(
        node_id=node_id,
        name=site_names(found, terrain),
        site_kind=[site.kind for site in found],
        dwelling_distance_m=pd.Series(distance_m, site[0]),
        is_beyond_map=np.array([site.is_beyond_map for site in found], dtype=bool),
        pipe_m=[site.pipes[0].line.length for site in found],
    )
    sites["dwelling_distance_m"] = sites["dwelling_distance_m"].mask(sites["is_beyond_map"])
    for form in SOURCE_FORMS:
        kw = sources[sources["form"] == form].groupby("node_id")["capacity_kw"].sum()
        sites[f"{form}_kw"] = sites["node_id"].map(kw).fillna(0)
    # The works makes its heat in its own halls, and an exchanger needs next to no room.
    return sites.assign(max_kw=sites["max_kw"] + sites[f"{WASTE_HEAT}_kw"])


def _pipes(
    found: list[Site], sites: gpd.GeoDataFrame, served: pd.DataFrame, streets: gpd.GeoDataFrame, terrain: Terrain
) -> gpd.GeoDataFrame:
    pipes = [pipe for site in found for pipe in site.pipes]
    starts = sites.loc[np.repeat(sites.index, [len(site.pipes) for site in found])]
    edges = gpd.GeoDataFrame(
        {
            "edge_id": np.arange(len(pipes)) + np.max(streets["edge_id"].to_numpy(), initial=-1) + 1,
            "from_node": starts["node_id"].to_numpy(),
            "to_node": [served["node_id"][pipe.node] for pipe in pipes],
            "name": starts["name"].to_numpy(),
        },
        geometry=[pipe.line for pipe in pipes],
        crs=streets.crs,
    )
    edges = edges.assign(length_m=edges.length, built_share=built_share(edges, terrain.outlines))
    nothing = [name for name in schemas.STREETS.columns if name not in edges]
    return schemas.STREETS.conform(edges.assign(**dict.fromkeys(nothing, 0)))


def _unserved_kwh(found: list[Site], served: pd.DataFrame) -> float:
    if served.empty:
        return 0.0
    piece_kwh = served.groupby("piece")["piece_kwh"].first()
    fed = served["piece"][[pipe.node for site in found for pipe in site.pipes]]
    return float(piece_kwh[(piece_kwh >= TOWN_SHARE * piece_kwh.sum()) & ~piece_kwh.index.isin(fed)].sum())
