"""The tables of the multi-energy model. docs/solve-multi-energy.md explains them.

Ids keep the type that they have in the input.
"""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gisdata.schemas import FLAG, INTEGER, NUMBER, TEXT, Schema, numbers, texts

LINE_FIGURES = ("cost_eur_per_m", "cost_eur_per_m_kw", "upkeep_eur_per_m_kw", "loss_kw_per_m", "loss_share_per_m")
PROCESS_FIGURES = ("cost_eur", "cost_eur_per_kw", "upkeep_eur_per_kw", "running_cost_eur_per_kwh", "min_kw", "max_kw")


@dataclass(frozen=True)
class MultiEnergyTables:
    """A user's tables: commodities with `LINE_FIGURES`, and processes with `PROCESS_FIGURES` and `is_hub`."""

    commodities: pd.DataFrame
    processes: pd.DataFrame
    steps: pd.DataFrame
    nodes: gpd.GeoDataFrame
    edges: gpd.GeoDataFrame
    sources: pd.DataFrame
    ratio: NDArray[np.float64]
    """By process and commodity: output less input."""
    peak_kw: NDArray[np.float64]
    """By commodity and edge."""
    scale: NDArray[np.float64]
    """By commodity and step."""
    is_rivus: bool
    warnings: list[str]


# The problem. Costs are those of a year.
COMMODITIES = Schema(
    "commodities", None, texts("commodity") | numbers("price_eur_per_kwh", "co2_kg_per_kwh", "max_per_year")
)
ASSET = numbers("existing_kw", "min_kw", "max_kw", "cost_eur", "cost_eur_per_kw", "upkeep_eur", "upkeep_eur_per_kw")
LINE_OPTION = ASSET | numbers("loss_kw", "loss_share") | {"required": FLAG}
UNIT_OPTION = ASSET | numbers("running_cost_eur_per_kwh")

# The result
_SIZE = numbers("capacity_kw", "new_kw", "annual_cost_eur")
_EDGE = {"edge_id": INTEGER, "from_node": INTEGER, "to_node": INTEGER, "length_m": NUMBER}
EDGES = Schema("edges", "LineString", _EDGE)
LINES = Schema("lines", "LineString", texts("commodity") | _EDGE | _SIZE | numbers("supplied_kwh", "loss_kwh"))
PLANTS = Schema("plants", "Point", {"node_id": INTEGER, "process": TEXT} | _SIZE | numbers("throughput_kwh"))
HUBS = Schema("hubs", "Point", {"edge_id": INTEGER, "process": TEXT} | _SIZE | numbers("throughput_kwh"))
SOURCES = Schema(
    "sources", "Point", {"node_id": INTEGER, "commodity": TEXT} | numbers("peak_kw", "energy_kwh", "annual_cost_eur")
)
FLOWS = Schema(
    "flows",
    None,
    texts("commodity", "step")
    | {"edge_id": INTEGER, "from_node": INTEGER, "to_node": INTEGER}
    | numbers("inflow_kw", "outflow_kw", "supply_kw"),
)
OPERATION = Schema("operation", None, texts("kind", "name", "place", "step") | numbers("kw"))
BALANCE = Schema("balance", None, texts("commodity", "kind", "name") | numbers("per_year"))
COSTS = Schema(
    "costs", None, texts("kind", "name") | numbers("investment_eur", "upkeep_eur", "running_eur", "total_eur")
)
EMISSIONS = Schema("emissions", None, texts("kind", "name") | numbers("co2_t"))
