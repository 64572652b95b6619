"""`heatplan solve raster`."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd

from gisdata.about import ATTRIBUTION, provenance
from gisdata.figures.printed_map import MapLayer, Page, write_map
from gisdata.figures.raster import write_heat_by_period, write_type_days
from gisdata.formats.geopackage import Layer, write_geopackage
from gisdata.formats.workbook import write_workbook
from gisdata.names import GAS_SUPPLY, HEAT_GRID, NETWORK
from gisdata.schemas.raster import (
    CELLS_BY_PERIOD,
    GAS_LINKS,
    PERIODS,
    RASTER_FLOWS,
    RASTER_HEATERS,
    RASTER_LINKS,
    RASTER_PLANTS,
    RASTER_POWER,
    RASTER_RESULT_CELLS,
    RASTER_SUPPLY,
)
from gisdata.styles import catalogue
from gisdata.styles.project import Project, View
from model.raster.problem import RasterProblem
from model.raster.result import RasterResult
from model.raster.solve import solve_raster as solve
from pipeline.checks import require_equal, require_equal_rows
from pipeline.results.plan import town_extent
from pipeline.results.raster import cells_by_period, locate, supplied_cells
from workflows.outputs.presentation import settings_sheet
from workflows.outputs.summary_sheet import summary_sheet
from workflows.outputs.wording import Summary, gap_warnings, proved, region_figures, source_warnings
from workflows.project import Folder
from workflows.solve.output import GEOPACKAGE, WORKBOOK, Results
from workflows.solve.raster.input import Gathered, gather

_MAP, _HEAT_CHART, _POWER_CHART = "map.png", "heat_by_period.png", "type_days.png"


def solve_raster(
    source: Folder, out: Folder, settings: Mapping[str, Any] | None = None, *, quiet: bool = False
) -> dict[str, Any]:
    """Plan a region's heat and power for a project or for tables, write it to `out`, and return its summary."""
    results = Results(Path(source), Path(out), quiet=quiet)
    given = gather(Path(source), settings or {}, quiet=quiet)
    with results.reserved((_MAP, _HEAT_CHART, _POWER_CHART), given.warnings):
        with results.solving(given.config.solver.time_limit_s) as clock:
            result = solve(given.problem, given.config.solver, clock)
        _check_balances(given.problem, result)
        summary = _summary(given, result)
        results.write(_writers(given, result, summary), summary)
    return summary


def _check_balances(problem: RasterProblem, result: RasterResult) -> None:
    supply, power, links = result.supply, result.power, result.links[result.links["grid"] == HEAT_GRID]
    supplied_kwh = supply[~supply["is_plant"]].pivot_table("heat_kwh", "cell_id", "period", "sum")
    supplied_kwh = supplied_kwh.reindex(problem.cells["cell_id"], columns=problem.periods["period"]).fillna(0)
    require_equal_rows("a cell's heat in a period", supplied_kwh.to_numpy(), problem.load_kw * problem.hours)
    drawn_kwh = result.units.loc[result.units["technology"] == NETWORK, "drawn_kwh"].sum()
    require_equal("the heat from the plants", _plants(supply)["heat_kwh"].sum(), drawn_kwh + links["loss_kwh"].sum())
    made_kw = power[["pv_kw", "chp_kw", "wind_kw", "hydro_kw", "import_kw"]].sum(axis=1)
    used_kw = power[["power_kw", "heating_kw", "export_kw"]].sum(axis=1)
    require_equal_rows("the power in a block", made_kw.to_numpy(), used_kw.to_numpy())


def _plants(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["is_plant"] & (table["technology"] != GAS_SUPPLY)]


def _summary(given: Gathered, result: RasterResult) -> dict[str, Any]:
    supply, power, plants = result.supply, result.power, _plants(result.units)
    heat_kwh, plant_kwh = (
        {str(name): float(kwh) for name, kwh in rows.groupby("technology")["heat_kwh"].sum().items()}
        for rows in (supply[~supply["is_plant"]], plants)
    )
    heat_links = result.links[result.links["grid"] == HEAT_GRID]
    warnings = given.warnings + source_warnings(given.config, plant_kwh) * given.from_osm
    warnings += gap_warnings(result.proof)
    return {
        **provenance(from_osm=given.from_osm),
        **result.proof.figures(),
        "area": given.title,
        "cell_size_m": given.problem.cell_size_m,
        "cell_count": len(given.problem.cells),
        "costs_eur": dict(result.costs_eur),
        **result.figures,
        "heat_kwh": heat_kwh,
        "plant_heat_kwh": plant_kwh,
        "network_heat_kwh": heat_kwh.get(NETWORK, 0.0),
        "network_loss_kwh": max(sum(plant_kwh.values()) - heat_kwh.get(NETWORK, 0.0), 0.0),
        "link_length_m": float(heat_links["length_m"].sum()),
        "site_count": int(plants["cell_id"].nunique()),
        "power_kwh": {
            name: float(power["hours"] @ power[f"{name}_kw"]) for name in ("pv", "chp", "wind", "hydro", "import")
        },
        "fuel_kwh": dict(result.fuel_kwh),
        "warnings": warnings,
    }


def _writers(given: Gathered, result: RasterResult, summary: Summary) -> dict[str, Callable[[Path], None]]:
    cells, units = supplied_cells(given.problem.cells, result.cells, result.supply), result.units
    by_period = cells_by_period(cells, result.supply)
    supplies = catalogue.by_name("Cells, by main supply", "main_supply", cells["main_supply"])
    plants, links = (
        locate(units[units["is_plant"]], cells, "cell_id"),
        locate(result.links, cells, "from_cell", "to_cell"),
    )
    layers = [
        Layer(RASTER_PLANTS, plants, catalogue.RASTER_PLANTS),
        Layer(RASTER_LINKS, links[links["grid"] == HEAT_GRID], catalogue.HEAT_LINKS),
        Layer(GAS_LINKS, links[links["grid"] != HEAT_GRID], catalogue.GAS_LINKS),
        Layer(RASTER_RESULT_CELLS, cells, supplies),
        Layer(
            CELLS_BY_PERIOD,
            by_period,
            catalogue.by_name("Cells, by period", "main_supply", by_period["main_supply"]),
        ),
        Layer(RASTER_HEATERS, units[~units["is_plant"]]),
        Layer(RASTER_SUPPLY, result.supply),
        Layer(RASTER_FLOWS, result.link_flows),
        Layer(RASTER_POWER, result.power),
        Layer(PERIODS, given.problem.periods),
    ]
    sheets = {layer.schema.name: layer.schema.conform(layer.table) for layer in layers if layer.table is not by_period}
    sheets = {"summary": summary_sheet(summary), **sheets, "settings": settings_sheet(given.config)}
    project, credit = _project(given, layers), ATTRIBUTION * given.from_osm
    return {
        GEOPACKAGE: partial(write_geopackage, layers=layers, project=project, from_osm=given.from_osm),
        WORKBOOK: partial(write_workbook, sheets=sheets, from_osm=given.from_osm),
        _MAP: partial(write_map, page=_page(given, layers, summary)),
        _HEAT_CHART: partial(
            write_heat_by_period,
            supply=result.supply[result.supply["technology"] != GAS_SUPPLY],
            periods=given.problem.periods,
            footnote=credit,
        ),
        _POWER_CHART: partial(write_type_days, power=result.power, footnote=credit),
    }


def _project(given: Gathered, layers: list[Layer]) -> Project:
    cells, by_period = layers[3], layers[4]
    views = [View(layer.schema, layer.style, visible=True) for layer in layers[:4]]
    for period in given.problem.periods["period"]:
        style = catalogue.by_name(period, "main_supply", by_period.table["main_supply"])
        views.append(View(by_period.schema, style, group="Main supply, by period", only=("period", period)))
    views += [View(cells.schema, style, group="More maps") for style in catalogue.REGION_SHARES]
    views += [View(layer.schema, group="Tables") for layer in layers if layer.style is None]
    region: gpd.GeoDataFrame = given.problem.cells
    return Project(f"Heat and power for {given.title}", region.crs, tuple(region.total_bounds), views)


def _page(given: Gathered, layers: list[Layer], summary: Summary) -> Page:
    plants, links, _, cells = (layer.table for layer in layers[:4])
    heated = cells[cells["heat_demand_kwh"] > 0]
    shown = [(layers[3], heated), (layers[2], layers[2].table), (layers[1], links), (layers[0], plants)]
    mixes = {"Shares of all heat": summary["heat_kwh"], "Shares of all power": summary["power_kwh"]}
    return Page(
        title=given.title,
        extent=town_extent(heated, heated[heated["network_heat_kwh"] > 0]),
        layers=[MapLayer(table, layer.style, in_legend=True) for layer, table in shown if layer.style and len(table)],
        demand=heated,
        figures=region_figures(summary),
        mixes={title: mix for title, mix in mixes.items() if any(mix.values())},
        footnote=f"Cells of {summary['cell_size_m']:g} m. {proved(summary, 'result')}",
        from_osm=given.from_osm,
        noun="cell",
    )
