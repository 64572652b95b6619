"""Where power and gas enter a town's streets: the user's points, or proposed ones."""

import geopandas as gpd
import numpy as np
import pandas as pd

from gisdata.geometry import centres
from gisdata.names import GAS, GRID_POWER
from pipeline.streets.sites import demand_at_nodes, nearest_nodes


def feed_points(
    streets: gpd.GeoDataFrame, nodes: gpd.GeoDataFrame, own: gpd.GeoDataFrame | None, file_name: str
) -> pd.DataFrame:
    """Return sources by `node_id` and `commodity`. Only the user's have a limit, and can fail.

    Each piece of the streets that has no source of power gets one, in the middle of its demand. Without `own` points,
    gas enters beside that of the piece with the most demand.
    """
    kwh, piece = demand_at_nodes(streets, nodes, streets["heat_demand_kwh"] + streets["power_demand_kwh"])
    xy = centres(nodes)
    piece_kwh = np.bincount(piece, kwh)[piece]
    middle = np.column_stack([np.bincount(piece, kwh * axis)[piece] for axis in xy.T]) / piece_kwh.clip(1e-9)[:, None]
    places = pd.DataFrame(nodes[["node_id"]]).assign(piece=piece, kwh=piece_kwh, off_m=np.hypot(*(xy - middle).T))
    ranked = places[piece_kwh > 0].sort_values(["kwh", "off_m"], ascending=[False, True])
    proposed = ranked.drop_duplicates("piece").assign(commodity=GRID_POWER, max_kw=np.inf, can_fail=False)
    if own is None:
        given = proposed[:1].assign(commodity=GAS)
    else:
        at_nodes = places.iloc[nearest_nodes(own, nodes, file_name)]
        limits = [at_nodes.assign(commodity=name, max_kw=own[f"{name}_kw"].to_numpy()) for name in (GRID_POWER, GAS)]
        given = pd.concat(limits)
        given = given[given["max_kw"] > 0].groupby(["node_id", "piece", "commodity"], as_index=False)[["max_kw"]].sum()
        given["can_fail"] = True
    proposed = proposed[~proposed["piece"].isin(given["piece"][given["commodity"] == GRID_POWER])]
    return pd.concat([proposed, given], ignore_index=True)[["node_id", "commodity", "max_kw", "can_fail"]]
