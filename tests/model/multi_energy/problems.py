"""Small multi-energy problems, written as a user's tables would be."""

import numpy as np
import pandas as pd

from gisdata.schemas.multi_energy import LINE_FIGURES, PROCESS_FIGURES, MultiEnergyTables
from model.multi_energy.options import problem_of, with_existing
from model.multi_energy.settings import Rules
from model.multi_energy.solve import solve_multi_energy
from model.settings import SolverSettings


def line(cost_eur_per_m=1, **figures):
    """A commodity that lines may carry."""
    return {"cost_eur_per_m": cost_eur_per_m, "max_kw": 1e4} | figures


def hub(ratios, **figures):
    return {"ratios": ratios, "is_hub": True, "max_kw": 1e4} | figures


def plant(ratios, **figures):
    return hub(ratios, **figures) | {"is_hub": False}


def grid(commodities, edges, sources, processes=None, steps=({"hours": 1000},), sites=None, existing=None, **rules):
    """An edge is (from, to, peaks), and 100 m long unless its peaks give a length_m. A source is (node, name, kW)."""
    names, processes = list(commodities), processes or {}
    columns = ["commodity", "price_eur_per_kwh", "co2_kg_per_kwh", "max_kw", "max_per_year", *LINE_FIGURES]
    goods = pd.DataFrame([{"commodity": name} | each for name, each in commodities.items()], columns=columns)
    makers = pd.DataFrame(
        [{"process": name} | each for name, each in processes.items()], columns=["process", "is_hub", *PROCESS_FIGURES]
    )
    streets = pd.DataFrame(
        [(a, b, peaks.get("length_m", 100)) for a, b, peaks in edges], columns=["from_node", "to_node", "length_m"]
    )
    tables = MultiEnergyTables(
        commodities=goods.fillna({"max_per_year": np.inf}).fillna(0),
        processes=makers.fillna(0).astype({"is_hub": bool}),
        steps=pd.DataFrame({"step": [f"t{n}" for n in range(len(steps))], "hours": [step["hours"] for step in steps]}),
        nodes=pd.DataFrame({"node_id": np.unique(streets[["from_node", "to_node"]])}),
        edges=streets.assign(edge_id=range(len(edges))),
        sources=pd.DataFrame(sources, columns=["node_id", "commodity", "max_kw"]).assign(can_fail=True),
        ratio=np.reshape(
            [[each["ratios"].get(name, 0.0) for name in names] for each in processes.values()], (-1, len(names))
        ),
        peak_kw=np.array([[peaks.get(name, 0.0) for *_, peaks in edges] for name in names]),
        scale=np.array([[step.get(name, 1.0) for step in steps] for name in names]),
        is_rivus=False,
        warnings=[],
    )
    if sites is not None:
        sites = pd.DataFrame({"node_id": [str(node) for node in sites], "process": None, "max_kw": np.nan})
    problem = problem_of(tables, Rules(**rules), sites, hubs_at_nodes=False)
    if existing:
        rows = pd.DataFrame(existing, columns=["name", "edge_id", "node_id", "capacity_kw"], dtype=object)
        problem = with_existing(problem, rows.astype({"capacity_kw": float}).assign(origin="existing.csv"))
    return problem


def solved(problem, **settings):
    return solve_multi_energy(problem, SolverSettings(**{"gap": 0} | settings))
