"""The power grid and the gas grid in each milestone year, and their maps."""

from collections.abc import Mapping
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd

from gisdata.figures.printed_map import MapLayer, Page
from gisdata.formats.geopackage import Layer
from gisdata.styles import other_grids as styles
from model.pathway.result import PathwayResult
from workflows.outputs.wording import Summary, energy, power
from workflows.solve.pathway.input import Planned
from workflows.stages.other_grids import DesignDay

POWER_MAP = "map_power.png"
GAS_MAP = "map_gas.png"

_MOST_YEARS = 6
_POOLED = "\nBlocks whose figure would give a few addresses away share their sum, in proportion to their heat."


def site_loads(planned: Planned, day: DesignDay, result: PathwayResult, years: list[int]) -> gpd.GeoDataFrame:
    """Return `SITE_GRIDS` for today and the milestones."""
    staged = planned.staged
    units = staged.sites.units
    is_plant = ~units["is_tank"].to_numpy(dtype=bool)
    chosen = np.ix_(is_plant, np.isin(staged.figures.years, years))
    capacity_kw, heat_kwh = staged.site_output(result)
    return day.sites(pd.DataFrame(units[is_plant]), staged.plants, years, capacity_kw[chosen], heat_kwh[chosen])


def grid_pages(
    page: Page, layers: Mapping[str, Layer], summary: Summary, background: Mapping[str, MapLayer]
) -> dict[str, Page]:
    """Return `page` as the map for each grid's operator. `background` has the `land`, `streets` and `places`."""
    blocks, sites = layers["block_grids"].table, layers["site_grids"].table
    land, streets, places = (background[name] for name in ("land", "streets", "places"))
    grids = summary["other_grids"]
    today, target = grids["today"], grids["target"]
    pooled = _POOLED if summary["publishable"] else ""
    by_year = list(summary["milestones"].items())

    drawing = sites[(sites["year"] == target["year"]) & (sites["power_peak_kw"] >= 1)]
    drawing = drawing.sort_values("power_peak_kw", ascending=False)
    added = replace(styles.ADDED_POWER, title=f"Added electric peak by {target['year']}")
    power_figures = []
    for year, own in by_year[1:][-_MOST_YEARS:]:
        power_figures.append((power(own["added_concurrent_kw"]), f"more for buildings in {year}"))
        power_figures.append((power(own["plant_added_peak_kw"]), "more for plants"))
    power_page = replace(
        page,
        layers=[
            land,
            MapLayer(blocks[blocks["year"] == target["year"]], added, in_legend=True),
            streets,
            places,
            MapLayer(drawing.assign(label=drawing["power_peak_kw"].map(power)), styles.SITE_POWER, True, "label"),
        ],
        figures=power_figures,
        mixes={},
        footnote=(
            f"At {grids['design_temperature_c']:.0f} °C, with heating rods and a concurrence down to "
            f"{grids['concurrence']:.0%}. Today's {power(today['concurrent_peak_kw'])} for heating are taken off, and "
            f"{today['assumed_peak_share']:.0%} of that rests on an assumed mix of heaters.{pooled}"
        ),
    )

    gas_years = [(year, own) for year, own in by_year if own["gas_customers"] > 0][:_MOST_YEARS] or by_year[:1]
    gas_figures = []
    for year, own in by_year[-_MOST_YEARS:]:
        gas_figures.append((energy(own["gas_kwh"] + own["green_gas_kwh"]), f"of gas for buildings in {year}"))
        gas_figures.append((f"{own['gas_customers']:,.0f}", "customers"))
    tiles = {year: [MapLayer(blocks[blocks["year"] == int(year)], styles.GAS_SOLD), streets] for year, _ in gas_years}
    gas_page = replace(
        page,
        # Each tile hides the blocks of all years, which give the legend all its classes.
        layers=[land, MapLayer(blocks, styles.GAS_SOLD, in_legend=True)],
        tiles=tiles,
        figures=gas_figures,
        mixes={},
        footnote=(
            f"Natural and green gas, without plants. Of today's, {today['assumed_gas_share']:.0%} rests on an assumed "
            f"mix of heaters. Every heater's age is assumed.{pooled}"
        ),
    )
    return {POWER_MAP: power_page, GAS_MAP: gas_page}
