"""What may be published of a staged plan's pipes and plants."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisdata.names import NETWORK
from gisdata.schemas import pathway as schemas
from gisdata.schemas.other_grids import PUBLIC_SITE_GRIDS
from model.solving.arrays import Indices
from pipeline.results.blocks import count_by
from workflows.solve.pathway.input import Planned
from workflows.solve.pathway.layers import Staged


def public_pipes(planned: Planned, staged: Staged, shown_ids: "pd.Series[int]", least: int) -> dict[str, pd.DataFrame]:
    """Return `pipes`, `plants`, `site_grids` and `network_shares`. `shown_ids` are the networks with own figures."""
    pipes = _along_pipes(staged)
    networks = _network_counts(pipes, planned.staged.networks.of_pipe, least)
    is_shown = planned.staged.networks.table["network_id"].isin(shown_ids)
    return {
        "pipes": _pipes(pipes, staged.years, least),
        "plants": _plants(planned, staged, networks),
        "site_grids": _site_grids(planned, staged, networks.assign(is_shown=is_shown)),
        "network_shares": _network_shares(staged, networks[is_shown[networks.index].to_numpy()]),
    }


def _along_pipes(staged: Staged) -> gpd.GeoDataFrame:
    """Return the pipes with the buildings on which the plan counts. One that a pipe only passes hides nobody."""
    served = staged.heated[staged.heated["supply"] == NETWORK]
    counts = count_by(served, served["edge_id"])[list(schemas.COUNTS)]
    return staged.pipes.join(counts, on="edge_id").fillna(dict.fromkeys(schemas.COUNTS, 0))


def _pipes(pipes: gpd.GeoDataFrame, years: list[int], least: int) -> gpd.GeoDataFrame:
    """One feature for each period, without sizes. A period with too few addresses joins its neighbour."""
    period = pd.Series(np.array(years)[np.searchsorted(years, pipes["build_year"])], pipes.index)
    while len(counts := pipes["address_count"].groupby(period).sum()) > 1 and (counts < least).any():
        place = min(int((counts < least).argmax()), len(counts) - 2)
        period = period.replace(counts.index[place], counts.index[place + 1])
    merged = pipes[[*schemas.COUNTS, "length_m", "geometry"]].dissolve(period.rename("build_year"), "sum").reset_index()
    merged["geometry"] = shapely.line_merge(merged.geometry.to_numpy())
    return merged[merged["address_count"] >= least]


def _network_counts(pipes: pd.DataFrame, network_of_pipe: Indices, least: int) -> pd.DataFrame:
    """Return the buildings and addresses of each year's networks, of those that have enough."""
    pipe, year = np.nonzero(network_of_pipe >= 0)
    counts = pipes[list(schemas.COUNTS)].iloc[pipe].groupby(network_of_pipe[pipe, year]).sum()
    return counts[counts["address_count"] >= least]


def _plants(planned: Planned, staged: Staged, networks: pd.DataFrame) -> gpd.GeoDataFrame:
    """A plant covers the addresses on its network in the last year."""
    network = planned.staged.networks.of_site[planned.staged.rollout.plant_site, -1]
    return staged.plants.assign(network=network).join(networks, on="network").dropna(subset="address_count")


def _site_grids(planned: Planned, staged: Staged, networks: pd.DataFrame) -> gpd.GeoDataFrame:
    """A site shows while its network has enough addresses. Only the last year has gas: two can differ by one house."""
    of_site = planned.staged.networks.of_site
    site, year = np.nonzero(of_site >= 0)
    node_id = planned.staged.plan.site_loads["node_id"].to_numpy()
    rows = pd.DataFrame({"node_id": node_id[site], "year": planned.staged.figures.years[year]})
    rows = rows.assign(network=of_site[site, year]).join(networks, on="network", how="inner")
    sites = staged.grids.sites.merge(rows, on=["node_id", "year"])
    sites.loc[(sites["year"] < staged.years[-1]) | ~sites["is_shown"], ["gas_kwh", "green_gas_kwh"]] = np.nan
    return PUBLIC_SITE_GRIDS.conform(sites)


def _network_shares(staged: Staged, networks: pd.DataFrame) -> pd.DataFrame:
    """The shares alone: the heat of two years can differ by one house, and a site's name can be a person's."""
    shares = staged.network_shares[staged.network_shares["year"].isin(staged.years)]
    return schemas.PUBLIC_NETWORK_SHARES.conform(shares.join(networks).dropna(subset="address_count"))
