"""Read the input of the multi-energy model: heatplan's own tables, or the files of the program rivus."""

from collections.abc import Mapping

import geopandas as gpd
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gisdata.errors import InputError, listed
from gisdata.formats.table_sets import TableSet
from gisdata.formats.tables import Table, first_row, tidy_name
from gisdata.models.fractions import fractions, refuse_ratios_in_percent
from gisdata.models.graph_tables import edge_lines, node_points, require_known_ends, with_integer_ids
from gisdata.models.multi_energy import rivus
from gisdata.models.multi_energy.commodity_columns import absent_columns, by_commodity, with_column
from gisdata.names import EMISSIONS
from gisdata.schemas.multi_energy import LINE_FIGURES, PROCESS_FIGURES, MultiEnergyTables

_COMMODITY_FIGURES = ("price_eur_per_kwh", *LINE_FIGURES, "max_kw", "max_per_year", "co2_kg_per_kwh")
_SIGNED = ("price_eur_per_kwh", "running_cost_eur_per_kwh", "max_per_year")
_LIMITS = ("max_kw", "max_per_year")
_PLACES = ("hub", "plant")
_HOURS_IN_A_YEAR = (8700, 8800)
# A step may lie above the peak, to leave a reserve.
_MOST_SCALE = 10
_MOST_LOSS_SHARE_PER_M = 0.01

# By a commodity's or a process's name, the figures that replace those in its row.
Changes = Mapping[str, Mapping[str, float]]


def read_multi_energy_tables(
    files: TableSet, changes: Mapping[str, Changes], area_column: str | None, building_types: Mapping[str, str]
) -> MultiEnergyTables:
    """Read a folder of CSV files, a workbook or a GeoPackage; or rivus's folder, or the workbook in it.

    Args:
        changes: The figures that replace those of the tables "commodities" and "processes".
        area_column: The column of rivus's buildings that has their floor area in m2.
        building_types: The type in rivus's workbook that a building's type counts as.
    """
    book = rivus.workbook_of(files)
    if book is None and "commodities" not in files.names:
        raise InputError(
            f"{files.path} is no input of the multi-energy model.\nGive a project; a folder, workbook or GeoPackage "
            "with commodities, processes, ratios, steps, nodes and edges; or rivus's folder with data.xlsx."
        )
    keys = {"commodities": "commodity", "processes": "process", "ratios": "process", "steps": "step"}
    keys |= {"nodes": "node_id", "edges": "edge_id"}
    tables = rivus.tables_of(book) if book else {name: files.required(name, key) for name, key in keys.items()}

    commodities = _commodities(tables["commodities"], changes["commodities"], is_rivus=book is not None)
    names = list(commodities["commodity"])
    # What has lines or a demand is counted in kWh. A pollutant may be in any unit.
    energies = [*commodities["commodity"][commodities["max_kw"] > 0], *with_column(tables["edges"], names)]
    processes, ratio = _processes(tables["processes"], tables["ratios"], names, energies, changes["processes"])
    nodes, sources = _nodes(tables["nodes"], commodities, suffix="" if book else "_kw")
    edges = _edges(tables["edges"], nodes, tables["nodes"].place, measure=book is not None)
    if book:
        peak_kw, warnings = rivus.peaks(book, edges, names, area_column, building_types)
    else:
        peak_kw = by_commodity(tables["edges"], names, "_kw").fillna(0)
        warnings = absent_columns(tables, commodities, ratio)
    steps, scale = _steps(tables["steps"], peak_kw, suffix="" if book else "_scale")
    if not _HOURS_IN_A_YEAR[0] <= steps["hours"].sum() <= _HOURS_IN_A_YEAR[1]:
        warnings.append(f"The steps cover {steps['hours'].sum():,g} hours, and bear a whole year's investment.")
    is_unused = ~(ratio.any(axis=0) | peak_kw.to_numpy().any(axis=0) | peak_kw.columns.isin(sources["commodity"]))
    unused = [name for name in peak_kw.columns[is_unused] if name.upper() != EMISSIONS]
    if unused and not book:
        place = tables["commodities"].place
        warnings.append(f"{place} lists what no source, process or demand names: {listed(unused)}.")
    nodes, edges = with_integer_ids(nodes, edges)
    return MultiEnergyTables(
        commodities=commodities.fillna({"price_eur_per_kwh": 0}),
        processes=processes,
        steps=steps,
        nodes=nodes.reset_index(drop=True),
        edges=edges.reset_index(drop=True),
        sources=sources.astype({"node_id": nodes["node_id"].dtype}),
        ratio=ratio,
        peak_kw=peak_kw.to_numpy(dtype=float).T,
        scale=scale.to_numpy(dtype=float).T,
        is_rivus=book is not None,
        warnings=warnings,
    )


def read_edge_names(files: TableSet, column: str) -> list[str]:
    """Return the district that a column gives each edge."""
    book = rivus.workbook_of(files)
    table = rivus.tables_of(book)["edges"] if book else files.required("edges", "edge_id")
    return list(table.names(table.find_columns({}, {"district_column": column}, "loop")["district_column"]))


def read_plant_sites(table: Table, tables: MultiEnergyTables) -> pd.DataFrame:
    """Return the nodes at which plants may stand, each for one `process` or for all, with a `max_kw` of its own."""
    table.expect(["node_id"], ["process", "max_kw"])
    columns = {
        "node_id": table.among("node_id", tables.nodes["node_id"].astype(str), "the nodes"),
        "process": table.among("process", tables.processes["process"], "the processes", required=False),
        "max_kw": table.numbers("max_kw", most=np.inf),
    }
    return pd.DataFrame(columns)


def read_existing(table: Table, names: list[str]) -> pd.DataFrame:
    """Return what is there already: a commodity's line or a hub on an edge, or a plant at a node."""
    table.expect(["name", "capacity_kw"], ["edge_id", "node_id"])
    edge_id, node_id = (table.ids(column, required=False) for column in ("edge_id", "node_id"))
    if (unclear := edge_id.isna() == node_id.isna()).any():
        raise table.error(first_row(unclear), "it needs either an edge_id or a node_id", "Give one of them.")
    columns = {
        "name": table.among("name", names, "the commodities and processes"),
        "edge_id": edge_id,
        "node_id": node_id,
        "capacity_kw": table.numbers("capacity_kw", required=True),
        "origin": f"{table.place}, {table.row_word} " + table.cells.index.astype(str),
    }
    return pd.DataFrame(columns)


def _figures(table: Table, key: str, figures: tuple[str, ...], changes: Changes, section: str) -> pd.DataFrame:
    """Return the named rows with their numbers. Empty cells stay empty."""
    names = table.unique_names(key)
    numbers = {
        name: table.numbers(name, least=-1e15 if name in _SIGNED else 0, most=np.inf if name in _LIMITS else 1e15)
        for name in figures
    }
    rows = pd.DataFrame({key: names, **numbers})
    for name, change in changes.items():
        is_meant = names.map(tidy_name) == tidy_name(name)
        if not is_meant.any():
            cause = f'{section}.{name} is set, but {table.place} has no "{name}".'
            raise InputError(f"{cause}\nIt has {listed(names, 30)}.")
        for figure, value in change.items():
            rows.loc[is_meant, figure] = value
    return rows


def _commodities(table: Table, changes: Changes, *, is_rivus: bool) -> pd.DataFrame:
    table.expect(["commodity"], _COMMODITY_FIGURES)
    fractions(table, "loss_share_per_m", most=_MOST_LOSS_SHARE_PER_M)
    rows = _figures(table, "commodity", _COMMODITY_FIGURES, changes, "commodities")
    if rows["co2_kg_per_kwh"].any() and EMISSIONS not in set(rows["commodity"].str.upper()):
        raise InputError(f"{table.place} gives co2_kg_per_kwh, but has no commodity {EMISSIONS}.\nAdd a row for it.")
    if is_rivus:
        # In rivus's cell a limit of 0 is none. As a setting it is meant.
        is_set = rows["commodity"].map(tidy_name).isin([tidy_name(n) for n in changes if "max_per_year" in changes[n]])
        rows["max_per_year"] = rows["max_per_year"].where((rows["max_per_year"] > 0) | is_set)
    return rows.fillna({"max_per_year": np.inf} | dict.fromkeys((*LINE_FIGURES, "max_kw", "co2_kg_per_kwh"), 0))


def _processes(
    table: Table, ratios: Table, commodities: list[str], energies: list[str], changes: Changes
) -> tuple[pd.DataFrame, NDArray[np.float64]]:
    table.expect(["process"], (*PROCESS_FIGURES, "place"))
    ratios.expect(["process", "commodity", "direction", "ratio"])
    rows = _figures(table, "process", PROCESS_FIGURES, changes, "processes").fillna({"max_kw": np.inf})
    rows = rows.fillna(dict.fromkeys(PROCESS_FIGURES, 0))
    if (wrong := (rows["min_kw"] > rows["max_kw"]) & (rows["max_kw"] > 0)).any():
        raise table.error(first_row(wrong), "the least size is above the largest", "Correct one of them.")
    links = pd.DataFrame(
        {
            "process": ratios.among("process", rows["process"], "the processes"),
            "commodity": ratios.among("commodity", commodities, "the commodities"),
            "direction": ratios.among("direction", ["In", "Out"], "the directions"),
        }
    )
    if (again := links.duplicated()).any():
        raise ratios.error(first_row(again), "this ratio appears a second time", "Remove one of the rows.")
    if (idle := ~rows["process"].isin(links["process"])).any():
        cause = f"{rows['process'][idle].iloc[0]} has no input and no output"
        raise table.error(first_row(idle), cause, f"Add them to {ratios.place}, or remove the process.")
    amount = ratios.numbers("ratio", required=True)
    is_input = links["direction"] == "In"
    refuse_ratios_in_percent(ratios, links.assign(ratio=amount), links["commodity"].isin(energies))
    process = pd.Index(rows["process"]).get_indexer(pd.Index(links["process"]))
    commodity = pd.Index(commodities).get_indexer(pd.Index(links["commodity"]))
    ratio = np.zeros((len(rows), len(commodities)))
    np.add.at(ratio, (process, commodity), amount.mask(is_input, -amount))

    inputs = amount[is_input].groupby(links["process"]).agg(["size", "sum"])
    has_one_input = rows["process"].isin(inputs.index[(inputs == 1).all(axis=1)])
    as_in_thesis = has_one_input & (rows["cost_eur"] == 0) & (rows["min_kw"] == 0)
    place = table.among("place", _PLACES, "the places", required=False)
    return rows.assign(is_hub=(place == "hub").fillna(as_in_thesis).astype(bool)), ratio


def _nodes(table: Table, commodities: pd.DataFrame, suffix: str) -> tuple[gpd.GeoDataFrame, pd.DataFrame]:
    table.expect(["node_id"])
    nodes = gpd.GeoDataFrame({"node_id": table.unique_ids("node_id")}, geometry=node_points(table))
    max_kw = by_commodity(table, list(commodities["commodity"]), suffix, most=np.inf)
    sources = max_kw.assign(node_id=nodes["node_id"]).melt("node_id", var_name="commodity", value_name="max_kw")
    sources = sources[sources["max_kw"] > 0].assign(can_fail=True).reset_index(drop=True)
    price = sources["commodity"].map(commodities.set_index("commodity")["price_eur_per_kwh"])
    if price.isna().any():
        name = sources["commodity"][price.isna()].iloc[0]
        raise InputError(f"{table.place} has a source of {name}, but that commodity has no price.\nGive it one, or 0.")
    if (endless := (price < 0) & np.isinf(sources["max_kw"])).any():
        name = sources["commodity"][endless].iloc[0]
        raise InputError(f"{table.place} has an unlimited source of {name}, which has a negative price.\nLimit it.")
    return nodes, sources


def _edges(table: Table, nodes: gpd.GeoDataFrame, nodes_place: str, *, measure: bool) -> gpd.GeoDataFrame:
    ids = ["edge_id", "from_node", "to_node"]
    table.expect(ids if measure else [*ids, "length_m"])
    edges = pd.DataFrame({"edge_id": table.unique_ids("edge_id")})
    edges = edges.assign(from_node=table.ids("from_node"), to_node=table.ids("to_node"))
    require_known_ends(table, edges, nodes, nodes_place)
    length_m = rivus.lengths_m(table) if measure else table.numbers("length_m", required=True)
    return gpd.GeoDataFrame(edges.assign(length_m=length_m), geometry=edge_lines(table, edges, nodes))


def _steps(table: Table, peak_kw: pd.DataFrame, suffix: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    demanded = [str(name) for name in peak_kw.columns[peak_kw.any()]]
    if not demanded:
        remedy = "Give the edges their peaks in columns NAME_kw" if suffix else "Check the buildings and their types"
        raise InputError(f"No edge has any demand.\n{remedy}.")
    table.expect(["step", "hours", *(tidy_name(name) + suffix for name in demanded)])
    if table.cells.empty:
        raise InputError(f"{table.place} lists no step.\nAdd a row for each load situation.")
    scale = {name: fractions(table, tidy_name(name) + suffix, required=True, most=_MOST_SCALE) for name in demanded}
    steps = pd.DataFrame({"step": table.unique_ids("step"), "hours": table.numbers("hours", required=True)})
    return steps.reset_index(drop=True), pd.DataFrame(scale).reindex(columns=peak_kw.columns, fill_value=0)
