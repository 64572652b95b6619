"""The results of the network model. docs/solve-network.md explains them."""

from gisdata.schemas import FLAG, INTEGER, TEXT, Schema, numbers
from gisdata.schemas.project import EDGE, REAL_PIPE, RULES

# Ids keep the type that they have in the input.
_PLAIN_EDGE = {name: kind for name, kind in EDGE.items() if name != "name"}
NETWORK_EDGES = Schema(
    "edges", "LineString", _PLAIN_EDGE | numbers("peak_kw", "heat_demand_kwh") | RULES | {"has_pipe": FLAG}
)
NETWORK_PIPES = Schema("pipes", "LineString", _PLAIN_EDGE | REAL_PIPE | numbers("sold_kwh"))
NETWORK_SOURCES = Schema(
    "sources", "Point", {"node_id": INTEGER} | numbers("capacity_kw", "heat_kwh", "pump_head_bar", "pump_head_m")
)
SOURCE_OPERATION = Schema(
    "source_operation", None, {"step": TEXT, "node_id": INTEGER} | numbers("hours", "scale", "feed_kw")
)
