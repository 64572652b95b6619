"""The folder of the program rivus: its names for tables and columns, its lengths, and its demand by floor area."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import Geod

from gisdata.errors import listed
from gisdata.formats.table_files import read_csv
from gisdata.formats.table_sets import TableSet
from gisdata.formats.tables import Table, first_row, tidy_name
from gisdata.formats.vector_files import read_features, to_wgs84
from gisdata.geometry import WGS84
from gisdata.schemas import TEXT

_WORKBOOK = "data.xlsx"
# rivus measures footprints in UTM zone 32N. Beyond these longitudes, that would be off by over 1%.
_RIVUS_CRS = "EPSG:32632"
_NEAR_LONGITUDES = (3, 15)
# For each table its sheet or shapefile, and rivus's name for each column.
_SHEETS = {
    "commodities": (
        "Commodity",
        {"commodity": "commodity", "price_eur_per_kwh": "cost-var", "cost_eur_per_m": "cost-inv-fix"}
        | {"cost_eur_per_m_kw": "cost-inv-var", "upkeep_eur_per_m_kw": "cost-fix", "loss_kw_per_m": "loss-fix"}
        | {"loss_share_per_m": "loss-var", "max_kw": "cap-max", "max_per_year": "allowed-max"},
    ),
    "processes": (
        "Process",
        {"process": "process", "cost_eur": "cost-inv-fix", "cost_eur_per_kw": "cost-inv-var"}
        | {"upkeep_eur_per_kw": "cost-fix", "running_cost_eur_per_kwh": "cost-var"}
        | {"min_kw": "cap-min", "max_kw": "cap-max"},
    ),
    "ratios": ("Process-Commodity", {"process": "process"}),
    "steps": ("Time", {"step": "time", "hours": "weight"}),
}
_SHAPEFILES = {
    "nodes": ("vertex.shp", {"node_id": "vertex"}),
    "edges": ("edge.shp", {"edge_id": "edge", "from_node": "vertex1", "to_node": "vertex2"}),
}


def workbook_of(files: TableSet) -> TableSet | None:
    """Return rivus's workbook, if the path is one or its folder holds one."""
    if files.is_one_file:
        return files if "process-commodity" in files.names else None
    path = _file(files, _WORKBOOK)
    return TableSet(path) if path.is_file() and "commodities" not in files.names else None


def tables_of(book: TableSet) -> dict[str, Table]:
    """Return the sheets and shapefiles, which answer to the names of heatplan's own tables."""
    tables = {name: (book.required(sheet, next(iter(own.values()))), own) for name, (sheet, own) in _SHEETS.items()}
    tables |= {name: (read_features(_file(book, file)), own) for name, (file, own) in _SHAPEFILES.items()}
    for table, own in tables.values():
        table.expect(list(own.values()))
    return {name: replace(table, spelt=own) for name, (table, own) in tables.items()}


def lengths_m(table: Table) -> "pd.Series[float]":
    """Return each line's length on the ellipsoid, in whole metres."""
    lines = _located(table).geometry
    if (missing := ~lines.geom_type.isin(["LineString", "MultiLineString"])).any():
        raise table.error(first_row(missing), "the edge has no line", "Draw it, or remove the feature.")
    parts, line = shapely.get_parts(lines.to_numpy(), return_index=True)
    xy, part = shapely.get_coordinates(parts, return_index=True)
    joined = part[:-1] == part[1:]
    metres = Geod(ellps="WGS84").inv(*xy[:-1][joined].T, *xy[1:][joined].T)[2]
    return pd.Series(np.bincount(line[part[1:][joined]], metres, len(lines)).round(), index=lines.index)


def peaks(
    book: TableSet, edges: pd.DataFrame, commodities: list[str], area_column: str | None, types: Mapping[str, str]
) -> tuple[pd.DataFrame, list[str]]:
    """Return each edge's peak of each commodity in kW, by (3.96) of Dorfner's thesis, and any warning.

    Args:
        book: rivus's workbook, whose sheet Area-Demand has the kW per m2 of each building type.
        area_column: The column of building.shp that has the floor area in m2. None takes total_area or the footprint.
        types: The type of the workbook that a building's type counts as.
    """
    table = book.required("Area-Demand", "area")
    table.expect(["area", "commodity", "peak"])
    figures = pd.DataFrame(
        {"type": _type(table.ids("area")), "commodity": table.among("commodity", commodities, "the commodities")}
    )
    if (again := figures.duplicated()).any():
        raise table.error(first_row(again), "this type and commodity appear a second time", "Remove one of the rows.")
    figures["kw_per_m2"] = table.numbers("peak", required=True)

    path = _file(book, "edge_areas.csv")
    areas = _edge_areas(path, edges) if path.is_file() else _building_areas(book, edges, area_column)
    renamed, counted_as = (_type(pd.Series(list(names), dtype=TEXT)) for names in (types, types.values()))
    areas["type"] = _type(areas["type"]).fillna("none").replace(dict(zip(renamed, counted_as, strict=True)))
    unknown_m2 = areas[~areas["type"].isin(figures["type"]) & (areas["m2"] > 0)].groupby("type")["m2"].sum()
    warning = (
        f"{table.place} has no figure for these building types, so they have no demand: "
        f"{listed((f'{name} ({m2:,.0f} m2)' for name, m2 in unknown_m2.items()), 40)}. "
        "Add rows for them, or set building_types.TYPE to a type that it has."
    )
    demand = areas.merge(figures, on="type")
    peak_kw = (demand["m2"] * demand["kw_per_m2"]).groupby([demand["edge_id"], demand["commodity"]]).sum().unstack()
    warnings = [warning] if len(unknown_m2) else []
    steps = book.required("Time", "time")
    scaled = [name for name in commodities if tidy_name(name) in steps.cells]
    if lacking := sorted(set(scaled) - set(demand["commodity"])):
        warnings.append(f"{table.place} gives no building a peak of {listed(lacking)}, so there is no such demand.")
    return peak_kw.reindex(index=edges["edge_id"], columns=commodities).fillna(0), warnings


def _edge_areas(path: Path, edges: pd.DataFrame) -> pd.DataFrame:
    table = read_csv(path, "edge")
    table.unique_ids("edge")
    types = [str(name) for name in table.cells if name not in ("edge", "vertex1", "vertex2")]
    areas = pd.DataFrame({name: table.numbers(name).fillna(0) for name in types}, index=table.cells.index)
    edge_id = table.among("edge", edges["edge_id"], "the edges")
    return areas.assign(edge_id=edge_id).melt("edge_id", var_name="type", value_name="m2")


def _building_areas(book: TableSet, edges: pd.DataFrame, area_column: str | None) -> pd.DataFrame:
    table = read_features(_file(book, "building.shp"))
    table.expect(["type", "nearest"])
    mapping = {"total_area": area_column} if area_column else {}
    if column := table.find_columns({"total_area": ()}, mapping, "area_column").get("total_area"):
        m2 = table.numbers(column, required=True)
    else:
        outlines = _located(table)
        longitude, latitude = outlines.total_bounds[:2]
        is_near = _NEAR_LONGITUDES[0] < longitude < _NEAR_LONGITUDES[1] and latitude > 0
        m2 = outlines.to_crs(_RIVUS_CRS if is_near else outlines.estimate_utm_crs()).area
        if (flat := ~(m2 > 0)).any():
            raise table.error(first_row(flat), "the building has no outline", "Set area_column to its floor area.")
    edge_id = table.among("nearest", edges["edge_id"], "the edges")
    return pd.DataFrame({"edge_id": edge_id, "type": table.text("type"), "m2": m2})


def _type(names: "pd.Series[str]") -> "pd.Series[str]":
    return names.astype(TEXT).str.strip().str.lower().str.replace(r"\s+", "_", regex=True)


def _located(table: Table) -> gpd.GeoDataFrame:
    features = gpd.GeoDataFrame(table.cells)
    return to_wgs84(features, features.crs or WGS84, table)


def _file(files: TableSet, name: str) -> Path:
    return next((path for path in files.folder.iterdir() if path.name.lower() == name), files.folder / name)
