"""Read the input of the network model: heatplan's own tables, or the files of the program dhmin."""

from collections.abc import Mapping
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd

from gisdata.errors import InputError
from gisdata.formats.table_sets import TableSet
from gisdata.formats.tables import Table
from gisdata.formats.vector_files import read_features
from gisdata.models.graph_tables import edge_lines, node_points, refuse_edges, require_known_ends, with_integer_ids

_EDGE_COLUMNS = ("edge_id", "from_node", "to_node", "length_m", "peak_kw")
_MORE_EDGE_COLUMNS = ("heat_demand_kwh", "connection_share", "max_kw", "building_count")
_EDGE_FLAGS = ("existing", "required", "forbidden")
# dhmin's name for each column. It needs them all.
_DHMIN_EDGE = dict(zip(_EDGE_COLUMNS, ("edge", "vertex1", "vertex2", "length", "peak"), strict=True))
_DHMIN_EDGE |= {
    "existing": "pipe_exist",
    "required": "must_build",
    "connection_share": "cnct_quota",
    "max_kw": "cap_max",
}
_DHMIN_NODE = {"node_id": "vertex", "source_kw": "capacity", "heat_cost_eur_per_kwh": "cost_heat", "": "init"}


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
        edge_table.expect(list(_DHMIN_EDGE.values()))
        node_table.expect(list(_DHMIN_NODE.values()))
    else:
        edge_table.expect(_EDGE_COLUMNS, (*_MORE_EDGE_COLUMNS, *_EDGE_FLAGS))
        node_table.expect(["node_id", "source_kw"], ["x", "y", "heat_cost_eur_per_kwh"])
    nodes = _nodes(node_table, _DHMIN_NODE if is_dhmin else {})
    edges = _edges(edge_table, _DHMIN_EDGE if is_dhmin else {}, nodes, node_table.place)
    nodes, edges = with_integer_ids(nodes, edges)
    sources = nodes[nodes["source_kw"] > 0]
    if sources.empty:
        remedy = "Set init to 1 and a capacity" if is_dhmin else 'Give source_kw, or "inf" for no limit,'
        raise InputError(f"{node_table.place} has no source.\n{remedy} at one node or more.")
    return NetworkInput(edges.reset_index(drop=True), sources.reset_index(drop=True), is_dhmin)


def _nodes(table: Table, names: Mapping[str, str]) -> gpd.GeoDataFrame:
    source_kw = table.numbers(names.get("source_kw", "source_kw"), most=np.inf).fillna(0)
    cost_column = names.get("heat_cost_eur_per_kwh", "heat_cost_eur_per_kwh")
    columns = {
        "node_id": table.unique_ids(names.get("node_id", "node_id")),
        "source_kw": source_kw.where(table.flags("init"), 0) if names else source_kw,
        "heat_cost_eur_per_kwh": table.numbers(cost_column, most=2),
    }
    return gpd.GeoDataFrame(columns, geometry=node_points(table))


def _edges(table: Table, names: Mapping[str, str], nodes: gpd.GeoDataFrame, nodes_place: str) -> gpd.GeoDataFrame:
    name = {column: column for column in (*_EDGE_COLUMNS, *_MORE_EDGE_COLUMNS, *_EDGE_FLAGS)} | dict(names)
    edges = pd.DataFrame(
        {
            "edge_id": table.ids(name["edge_id"]) if names else table.unique_ids("edge_id"),
            "from_node": table.ids(name["from_node"]),
            "to_node": table.ids(name["to_node"]),
            "length_m": table.numbers(name["length_m"], required=True),
            "peak_kw": table.numbers(name["peak_kw"]).fillna(0),
            "heat_demand_kwh": table.numbers("heat_demand_kwh"),
            "connection_share": table.numbers(name["connection_share"], required=bool(names), most=1),
            "max_kw": table.numbers(name["max_kw"], most=np.inf),
            "building_count": table.numbers("building_count"),
            **{flag: table.flags(name[flag]) for flag in _EDGE_FLAGS},
        }
    )
    require_known_ends(table, edges, nodes, nodes_place)
    refuse_edges(table, edges, edges["required"] & edges["forbidden"], "are both required and forbidden", "Choose one.")
    without_peak = (edges["heat_demand_kwh"] > 0) & (edges["peak_kw"] == 0)
    refuse_edges(
        table, edges, without_peak, "have heat_demand_kwh but no peak_kw", "Give the peak: it sizes pipes and costs."
    )
    return gpd.GeoDataFrame(edges, geometry=edge_lines(table, edges, nodes))
