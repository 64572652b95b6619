"""List the lines, hubs and plants that may be built, from figures per commodity and per process."""

from dataclasses import replace

import numpy as np
import pandas as pd

from gisdata.errors import InputError, listed
from gisdata.schemas.multi_energy import COMMODITIES, LINE_OPTION, UNIT_OPTION, MultiEnergyTables
from model.multi_energy.problem import HUBS, LINES, PLANTS, MultiEnergyProblem
from model.multi_energy.settings import Rules
from model.solving.arrays import positions

_MOST_LOSS_SHARE = 0.5
_PER_METRE = {
    "cost_eur": "cost_eur_per_m",
    "cost_eur_per_kw": "cost_eur_per_m_kw",
    "upkeep_eur": "upkeep_eur_per_m",
    "upkeep_eur_per_kw": "upkeep_eur_per_m_kw",
    "loss_kw": "loss_kw_per_m",
    "loss_share": "loss_share_per_m",
}


def options(table: pd.DataFrame, *keys: str) -> pd.DataFrame:
    """Return lines, hubs or plants with all their columns. What is not given is 0, and has no largest size."""
    columns = LINE_OPTION if "commodity" in keys else UNIT_OPTION
    filled = table.reindex(columns=[*keys, *columns]).fillna({"max_kw": np.inf}).fillna(dict.fromkeys(columns, 0))
    return filled.astype(columns)[filled["max_kw"] > 0].reset_index(drop=True)


def lines_along(edges: pd.DataFrame, carriers: pd.DataFrame) -> pd.DataFrame:
    """Return a line of each carrier on each edge.

    Args:
        edges: With `edge_id` and `length_m`.
        carriers: With `commodity`, and any of the figures in `_PER_METRE`. Costs are those of a year.
    """
    lines = carriers.merge(edges[["edge_id", "length_m"]], how="cross")
    for name, per_m in _PER_METRE.items():
        if per_m in lines:
            lines[name] = lines[per_m] * lines["length_m"]
    lines = options(lines, "edge_id", "commodity")
    if len(leaky := lines[lines["loss_share"] >= _MOST_LOSS_SHARE]):
        raise InputError(
            f"The edges {listed(leaky['edge_id'].unique())} would lose half their {leaky['commodity'].iloc[0]}.\n"
            "Check that lengths are in metres, and check the loss per metre."
        )
    return lines


def with_existing(problem: MultiEnergyProblem, existing: pd.DataFrame) -> MultiEnergyProblem:
    """Add capacities by `name` and `edge_id` or `node_id`. Each must be among the options."""
    keys = {LINES: ("commodity", "edge_id"), HUBS: ("process", "edge_id"), PLANTS: ("process", "node_id")}
    tables = {}
    for kind, (name, place) in keys.items():
        table = getattr(problem, kind)
        rows = positions(table[[name, place]].astype(str), existing[["name", place]].astype(str))
        kw = table["existing_kw"] + np.bincount(rows[rows >= 0], existing["capacity_kw"][rows >= 0], len(table))
        tables[kind] = table.assign(existing_kw=kw, max_kw=table["max_kw"].clip(lower=kw))
        existing = existing[rows < 0]
    if len(existing):
        row = existing.iloc[0]
        where = f"on edge {row['edge_id']}" if pd.notna(row["edge_id"]) else f"at node {row['node_id']}"
        raise InputError(
            f'{row["origin"]}: "{row["name"]}" is no line, hub or plant that can stand {where}.\n'
            "Give a line or a hub an edge_id, and a plant the node_id of one of its sites."
        )
    return replace(problem, **tables)


def problem_of(
    tables: MultiEnergyTables, rules: Rules, sites: pd.DataFrame | None, *, hubs_at_nodes: bool
) -> MultiEnergyProblem:
    """Return the problem of a user's tables, in which each hub may stand on every edge.

    Args:
        sites: Where plants may stand, by `node_id`, `process` (empty for all) and `max_kw`. None allows every node.
        hubs_at_nodes: Whether a hub's process may be a plant too.
    """
    processes = tables.processes
    hubs = processes[processes["is_hub"]].merge(tables.edges[["edge_id"]], how="cross")
    plants = processes[~processes["is_hub"] | hubs_at_nodes].merge(tables.nodes[["node_id"]], how="cross")
    if sites is not None:
        for_all = sites[sites["process"].isna()].drop(columns="process").merge(processes[["process"]], how="cross")
        allowed = pd.concat([sites.dropna(subset="process"), for_all]).drop_duplicates(["node_id", "process"])
        plants = plants.astype({"node_id": str}).merge(allowed, on=["node_id", "process"], suffixes=("", "_here"))
        plants = plants.assign(max_kw=np.fmin(plants["max_kw"], plants["max_kw_here"]))
        plants = plants.astype({"node_id": tables.nodes["node_id"].dtype})
    return MultiEnergyProblem(
        commodities=COMMODITIES.conform(tables.commodities),
        processes=processes[["process"]],
        steps=tables.steps,
        nodes=tables.nodes,
        edges=tables.edges,
        sources=tables.sources,
        lines=lines_along(tables.edges, tables.commodities),
        hubs=options(hubs, "edge_id", "process"),
        plants=options(plants, "node_id", "process"),
        ratio=np.repeat(tables.ratio[..., None], len(tables.steps), axis=2),
        peak_kw=tables.peak_kw,
        scale=tables.scale,
        rules=rules,
        floors_running_cost=tables.is_rivus,
    )
