"""Read the input of the network model: heatplan's own tables, or the files of the program dhmin."""

from dataclasses import dataclass, replace

import geopandas as gpd
import numpy as np
import pandas as pd

from gisdata.errors import InputError
from gisdata.formats.table_sets import TableSet
from gisdata.formats.tables import Table
from gisdata.formats.vector_files import read_features
from gisdata.models.fractions import fractions
from gisdata.models.graph_tables import edge_lines, node_points, refuse_edges, require_known_ends, with_integer_ids

_EDGE_COLUMNS = ("edge_id", "from_node", "to_node", "length_m", "peak_kw")
_MORE_EDGE_COLUMNS = ("heat_demand_kwh", "connection_share", "max_kw", "building_count")
_EDGE_FLAGS = ("existing", "required", "forbidden")
# dhmin's name for each column. It needs them all.
_DHMIN_EDGE = {
    "edge_id": "edge",
    "from_node": "vertex1",
    "to_node": "vertex2",
    "length_m": "length",
    "peak_kw": "peak",
    "existing": "pipe_exist",
    "required": "must_build",
    "connection_share": "cnct_quota",
    "max_kw": "cap_max",
}
_DHMIN_NODE = {"node_id": "vertex", "source_kw": "capacity", "heat_cost_eur_per_kwh": "cost_heat"}


@dataclass(frozen=True)
class NetworkInput:
    """A network's tables. Both have a `geometry`, which is missing where the input has no coordinates."""

    edges: gpd.GeoDataFrame
    sources: gpd.GeoDataFrame
    is_dhmin: bool


def read_network(tables: TableSet) -> NetworkInput:
    """Read a folder of CSV files or shapefiles, any one file in such a folder, a workbook or a GeoPackage."""
    if tables.suffix.startswith(".xls") and tables.names & {"edge", "vertex"}:
        return _network(tables.required("Edge", "edge"), tables.required("Vertex", "vertex"))
    if tables.is_one_file or "edges" in tables.names:
        return _network(tables.required("edges", "edge_id"), tables.required("nodes", "node_id"))
    files = {file.name.lower(): file for file in tables.folder.iterdir()}
    if "edge.shp" in files and tables.suffix in ("", ".shp"):
        vertices = files.get("vertex.shp", tables.folder / "vertex.shp")
        return _network(read_features(files["edge.shp"]), read_features(vertices))
    raise InputError(
        f"{tables.path} is no input of the network model.\nGive a project, a folder with edges.csv and nodes.csv, a "
        "workbook or GeoPackage with edges and nodes, or dhmin's workbook or folder of shapefiles."
    )


def _network(edge_table: Table, node_table: Table) -> NetworkInput:
    is_dhmin = "vertex1" in edge_table.cells
    if is_dhmin:
        edge_table = replace(edge_table, spelt=_DHMIN_EDGE)
        node_table = replace(node_table, spelt=_DHMIN_NODE)
        edge_table.expect(list(_DHMIN_EDGE))
        node_table.expect([*_DHMIN_NODE, "init"])
    else:
        edge_table.expect(_EDGE_COLUMNS, (*_MORE_EDGE_COLUMNS, *_EDGE_FLAGS))
        node_table.expect(["node_id", "source_kw"], ["x", "y", "heat_cost_eur_per_kwh"])
    nodes = _nodes(node_table, is_dhmin=is_dhmin)
    edges = _edges(edge_table, nodes, node_table.place, is_dhmin=is_dhmin)
    nodes, edges = with_integer_ids(nodes, edges)
    sources = nodes[nodes["source_kw"] > 0]
    if sources.empty:
        remedy = "Set init to 1 and a capacity" if is_dhmin else 'Give source_kw, or "inf" for no limit,'
        raise InputError(f"{node_table.place} has no source.\n{remedy} at one node or more.")
    return NetworkInput(edges.reset_index(drop=True), sources.reset_index(drop=True), is_dhmin)


def _nodes(table: Table, *, is_dhmin: bool) -> gpd.GeoDataFrame:
    source_kw = table.numbers("source_kw", most=np.inf).fillna(0)
    columns = {
        "node_id": table.unique_ids("node_id"),
        "source_kw": source_kw.where(table.flags("init"), 0) if is_dhmin else source_kw,
        "heat_cost_eur_per_kwh": table.numbers("heat_cost_eur_per_kwh", most=2),
    }
    return gpd.GeoDataFrame(columns, geometry=node_points(table))


def _edges(table: Table, nodes: gpd.GeoDataFrame, nodes_place: str, *, is_dhmin: bool) -> gpd.GeoDataFrame:
    columns = {
        "edge_id": table.ids("edge_id") if is_dhmin else table.unique_ids("edge_id"),
        "from_node": table.ids("from_node"),
        "to_node": table.ids("to_node"),
        "length_m": table.numbers("length_m", required=True),
        "peak_kw": table.numbers("peak_kw").fillna(0),
        "heat_demand_kwh": table.numbers("heat_demand_kwh"),
        "connection_share": fractions(table, "connection_share", required=is_dhmin),
        "max_kw": table.numbers("max_kw", most=np.inf),
        "building_count": table.numbers("building_count"),
    }
    edges = pd.DataFrame(columns | {flag: table.flags(flag) for flag in _EDGE_FLAGS})
    require_known_ends(table, edges, nodes, nodes_place)
    refuse_edges(table, edges, edges["required"] & edges["forbidden"], "are both required and forbidden", "Choose one.")
    without_peak = (edges["heat_demand_kwh"] > 0) & (edges["peak_kw"] == 0)
    remedy = "Give the peak: it sizes pipes and costs."
    refuse_edges(table, edges, without_peak, "have heat_demand_kwh but no peak_kw", remedy)
    return gpd.GeoDataFrame(edges, geometry=edge_lines(table, edges, nodes))
