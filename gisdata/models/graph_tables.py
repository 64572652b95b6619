"""What the tables of nodes and edges have in common, whichever model reads them."""

import geopandas as gpd
import pandas as pd
import shapely

from gisdata.errors import InputError, listed
from gisdata.formats.tables import Table

_ENDS = ["from_node", "to_node"]


def node_points(table: Table) -> gpd.GeoSeries:
    """Return each node's geometry, or its x and y. A node without them has none."""
    if "geometry" in table.cells:
        return gpd.GeoSeries(table.cells["geometry"]).representative_point()
    x, y = (table.numbers(axis, least=-1e9, most=1e9) for axis in "xy")
    return gpd.GeoSeries.from_xy(x, y).where(x.notna() & y.notna())


def edge_lines(table: Table, edges: pd.DataFrame, nodes: gpd.GeoDataFrame) -> gpd.GeoSeries:
    """Return each edge's geometry as one line, across any gaps; or else the straight line between its nodes."""
    if "geometry" not in table.cells:
        place = nodes.set_index("node_id").geometry
        lines = shapely.shortest_line(*(place[edges[end]].to_numpy() for end in _ENDS))
        return gpd.GeoSeries(lines, index=edges.index, crs=nodes.crs)
    merged = gpd.GeoSeries(table.cells["geometry"]).line_merge()
    broken = merged.geom_type == "MultiLineString"
    merged[broken] = [shapely.LineString(shapely.get_coordinates(shape)) for shape in merged[broken]]
    return merged.where(merged.geom_type == "LineString")


def require_known_ends(table: Table, edges: pd.DataFrame, nodes: pd.DataFrame, nodes_place: str) -> None:
    """Refuse a table without edges, and an edge whose node is not listed."""
    if edges.empty:
        raise InputError(f"{table.place} lists no edge.\nAdd a row for each street.")
    unknown = ~edges[_ENDS].isin(set(nodes["node_id"]))
    ids = listed(pd.unique(edges[_ENDS].to_numpy()[unknown.to_numpy()]))
    cause = f"end at the nodes {ids}, which {nodes_place} does not list"
    refuse_edges(table, edges, unknown.any(axis=1), cause, "Add those nodes, or correct the edges.")


def refuse_edges(table: Table, edges: pd.DataFrame, wrong: "pd.Series[bool]", cause: str, remedy: str) -> None:
    """Raise the error for the marked edges, if there are any."""
    if wrong.any():
        raise table.error(listed(edges.index[wrong]), f"the edges {listed(edges['edge_id'][wrong])} {cause}", remedy)


def with_integer_ids(nodes: gpd.GeoDataFrame, edges: gpd.GeoDataFrame) -> tuple[gpd.GeoDataFrame, gpd.GeoDataFrame]:
    """Turn the ids of the nodes, and those of the edges, into numbers if all are whole numbers."""
    if _are_integers(nodes["node_id"]):
        nodes = nodes.astype({"node_id": int})
        edges = edges.astype(dict.fromkeys(_ENDS, int))
    if _are_integers(edges["edge_id"]):
        edges = edges.astype({"edge_id": int})
    return nodes, edges


def _are_integers(ids: "pd.Series[str]") -> bool:
    return bool(ids.str.fullmatch(r"0|-?[1-9]\d{0,17}").all())
