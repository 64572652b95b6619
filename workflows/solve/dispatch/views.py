"""A dispatch result as sheets, layers and plots."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisdata.about import ATTRIBUTION
from gisdata.figures.dispatch import process_colours, shown_commodities, write_operation_plot
from gisdata.formats.geopackage import Layer
from gisdata.models.dispatch.operation_file import SavedOperation
from gisdata.schemas import dispatch as schemas
from gisdata.styles import grids
from workflows.solve.output import file_words

# Excel takes 31 letters for a sheet's name.
_SHEET_LETTERS = 20


def sheets(operation: schemas.Operation, sites: Sequence[str]) -> dict[str, pd.DataFrame]:
    """Return the tables, and the series of each site."""
    tables = {"sites": site_totals(operation, sites)}
    tables |= {name: getattr(operation, name) for name in schemas.RESULT_TABLES}
    for site, word in file_words(sites, _SHEET_LETTERS).items():
        if site in operation.series:
            series = pd.DataFrame(operation.series[site])
            headings = [_heading(*names) for names in series.columns]
            tables[f"steps_{word}"] = series.set_axis(headings, axis=1).reset_index()
    return tables


def _heading(commodity: str, kind: str, name: str) -> str:
    return f"{commodity}: {kind}" if name == commodity else f"{commodity}: {kind} ({name})"


def site_totals(operation: schemas.Operation, sites: Sequence[str]) -> pd.DataFrame:
    """Return a row for each site."""

    def total(table: pd.DataFrame, column: str) -> "pd.Series[float]":
        return table.groupby("site")[column].sum()

    columns = {
        "demand_kwh": -total(operation.balance_of(schemas.DEMAND), "per_year"),
        "unmet_kwh": total(operation.balance_of(schemas.UNMET), "per_year"),
        "capacity_kw": total(operation.processes, "capacity_kw"),
        "new_kw": total(operation.processes, "new_kw"),
        "storage_kwh": total(operation.storage, "capacity_kwh"),
        "annual_cost_eur": total(operation.costs, "total_eur") - total(operation.costs, "penalty_eur"),
    }
    return pd.DataFrame(columns).reindex(pd.Index(sites, name="site")).fillna(0).reset_index()


def layers(operation: schemas.Operation, points: gpd.GeoDataFrame) -> list[Layer]:
    """Return the sites, the links as straight lines, and the other tables."""
    sites = points.merge(site_totals(operation, list(points["site"])), on="site")
    tables = [Layer(each, getattr(operation, name)) for name, each in schemas.RESULT_TABLES.items() if name != "links"]
    return [Layer(schemas.SITE_POINTS, sites, grids.SITES), *link_layers(operation.links, points, "link"), *tables]


def link_layers(links: pd.DataFrame, points: gpd.GeoDataFrame, name: str) -> list[Layer]:
    """Return the links as straight lines, if there are any."""
    if links.empty:
        return []
    ends = [points.set_index("site").geometry.loc[links[end]].to_numpy() for end in ("from_site", "to_site")]
    lines = gpd.GeoDataFrame(links, geometry=shapely.shortest_line(*ends), crs=points.crs)
    return [Layer(schemas.LINK_LINES, lines, grids.carrier_lines(name, links["capacity_kw"].max()))]


def plot_names(sites: Sequence[str]) -> dict[str, str]:
    """Return the file of each site's plot."""
    return {site: f"plot_{word}.png" for site, word in file_words(sites).items()}


def plot_writer(saved: SavedOperation, site: str, commodities: Sequence[str] = ()) -> Callable[[Path], None]:
    """Return what draws a site."""
    series = pd.DataFrame(saved.series[site])
    names = series.columns.get_level_values("commodity")
    return partial(
        write_operation_plot,
        site=series.loc[:, np.isin(names, commodities or shown_commodities(series))],
        title=f"{saved.title}: {site}",
        step_hours=saved.step_hours,
        colours=process_colours(saved.series),
        footnote="Supply is above 0, and every use but the demand is below. " + (ATTRIBUTION if saved.from_osm else ""),
    )
