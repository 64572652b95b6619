"""Where power and gas enter a town's streets: the user's points, or proposed ones."""

import geopandas as gpd
import numpy as np
import pandas as pd

from gisdata.geometry import centres
from gisdata.names import GAS, GRID_POWER
from pipeline.streets.lines import pieces
from pipeline.streets.sites import nearest_nodes


def feed_points(
    streets: gpd.GeoDataFrame, nodes: gpd.GeoDataFrame, own: gpd.GeoDataFrame | None, file_name: str
) -> pd.DataFrame:
    """Return sources by `node_id` and `commodity`. Only the user's have a limit, and can fail.

    Each piece of the streets that has no source of power gets one, in the middle of its demand. Without `own` points,
    gas enters beside that of the piece with the most demand.
    """
    ends = pd.Index(nodes["node_id"]).get_indexer(streets[["from_node", "to_node"]].to_numpy().ravel())
    kwh = np.bincount(
        ends, np.repeat((streets["heat_demand_kwh"] + streets["power_demand_kwh"]).to_numpy(), 2), len(nodes)
    )
    xy, piece = centres(nodes), pieces(ends.reshape(-1, 2), len(nodes))
    piece_kwh = np.bincount(piece, kwh)[piece]
    middle = np.column_stack([np.bincount(piece, kwh * axis)[piece] for axis in xy.T]) / piece_kwh.clip(1e-9)[:, None]
    places = pd.DataFrame(nodes[["node_id"]]).assign(piece=piece, kwh=piece_kwh, off_m=np.hypot(*(xy - middle).T))
    ranked = places[piece_kwh > 0].sort_values(["kwh", "off_m"], ascending=[False, True])
    proposed = ranked.drop_duplicates("piece").assign(commodity=GRID_POWER, max_kw=np.inf, can_fail=False)
    if own is None:
        given = proposed[:1].assign(commodity=GAS)
    else:
        at_nodes = places.iloc[nearest_nodes(own, nodes, file_name)]
        given = pd.concat(
            at_nodes.assign(commodity=name, max_kw=own[f"{name}_kw"].to_numpy()) for name in (GRID_POWER, GAS)
        )
        given = given[given["max_kw"] > 0].groupby(["node_id", "piece", "commodity"], as_index=False)[["max_kw"]].sum()
        given["can_fail"] = True
    proposed = proposed[~proposed["piece"].isin(given["piece"][given["commodity"] == GRID_POWER])]
    return pd.concat([proposed, given], ignore_index=True)[["node_id", "commodity", "max_kw", "can_fail"]]
