"""The separate networks of each year, and what the heat planning act asks of each."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisdata.years import Years
from model.pathway.rollout import Rollout
from model.solving.arrays import Indices, column, connected_pieces
from model.supply.heat_act import least_renewable_share, most_biomass_share

_COLUMNS = ["year", "network_id", "sites", "length_m", "least_renewable_share", "most_biomass_share"]


@dataclass(frozen=True)
class YearlyNetworks:
    """A network is a set of pipes that touch in one year, and that an open site feeds. Two may grow into one."""

    table: pd.DataFrame
    """A row for each. `network_id` is that of the plan's network which it grows into: from 1, the longest first."""
    of_site: Indices
    of_pipe: Indices
    """Both by site or pipe and year: the row, or -1."""


def yearly_networks(rollout: Rollout, years: Years) -> YearlyNetworks:
    """Tell the networks apart in every year. As in the plan, one is new if none of its pipes is there today."""
    ends = rollout.pipes[["from_node", "to_node"]].to_numpy(dtype=np.intp)
    site_node = rollout.sites["node_id"].to_numpy(dtype=np.intp)
    node_count = int(np.append(ends, site_node).max(initial=0)) + 1
    length_m = column(rollout.pipes, "length_m")
    final = connected_pieces(ends[:, 0], ends[:, 1], node_count)
    final_m = np.bincount(final[ends[:, 0]], length_m, node_count)
    network_id = 1 + np.argsort(np.argsort(-final_m, kind="stable"))[final[site_node]]

    rows: list[tuple[int, int, str, float, float, float]] = []
    of_site = np.full((len(site_node), len(years)), -1)
    of_pipe = np.full((len(ends), len(years)), -1)
    for number, year in enumerate(years.tolist()):
        is_built = rollout.build_year <= year
        piece = connected_pieces(ends[is_built, 0], ends[is_built, 1], node_count)
        for each in np.unique(piece[site_node[rollout.is_open[:, number]]]):
            feeds = rollout.is_open[:, number] & (piece[site_node] == each)
            belongs = is_built & (piece[ends[:, 0]] == each)
            of_site[feeds, number] = of_pipe[belongs, number] = len(rows)
            own_m = float(length_m[belongs].sum())
            least = least_renewable_share(year, is_new=not rollout.pipes["existing"][belongs].any())
            names = ", ".join(rollout.sites["site"][feeds])
            rows.append((year, network_id[feeds][0], names, own_m, least, most_biomass_share(year, own_m)))
    return YearlyNetworks(pd.DataFrame(rows, columns=_COLUMNS), of_site, of_pipe)
