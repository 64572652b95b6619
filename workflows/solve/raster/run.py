"""`heatplan solve raster`."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from gisdata.about import ATTRIBUTION, provenance
from gisdata.figures.printed_map import write_map
from gisdata.figures.raster import write_heat_by_period, write_type_days
from gisdata.formats.geopackage import write_geopackage
from gisdata.formats.workbook import write_workbook
from gisdata.names import GAS_SUPPLY, HEAT_GRID, NETWORK
from gisdata.schemas import text_outside_arrow
from model.raster.problem import RasterProblem
from model.raster.result import RasterResult
from model.raster.solve import solve_raster as solve
from pipeline.checks import require_equal, require_equal_rows
from workflows.config.options import given_settings
from workflows.outputs.presentation import settings_sheet
from workflows.outputs.summary_sheet import summary_sheet
from workflows.outputs.wording import Summary, gap_warnings
from workflows.project import Folder
from workflows.solve.output import GEOPACKAGE, WORKBOOK, Results, sums
from workflows.solve.raster import views
from workflows.solve.raster.input import Gathered, gather

_MAP, _HEAT_CHART, _POWER_CHART = "map.png", "heat_by_period.png", "type_days.png"
_POWER_SOURCES = ("pv", "chp", "wind", "hydro", "import")


@text_outside_arrow()
def solve_raster(
    source: Folder, out: Folder, settings: Mapping[str, Any] | None = None, *, quiet: bool = False
) -> dict[str, Any]:
    """Plan a region's heat and power on a grid of cells, write the results, and return their summary.

    Args:
        source: A project's folder, or tables: a folder of CSV files, a workbook or a GeoPackage.
        out: The folder for the results.
        settings: Values by dotted key, such as `raster.cell_size_m`. They win over the input's, and are not saved.
        quiet: Whether to leave out the progress.
    """
    results = Results(Path(source), Path(out), quiet=quiet)
    given = gather(Path(source), given_settings(settings), quiet=quiet)
    if published := results.publish_waiting("raster", settings):
        return published
    with results.reserved((_MAP, _HEAT_CHART, _POWER_CHART), given.warnings):
        with results.solving(given.config.solver.time_limit_s) as clock:
            result = solve(given.problem, given.config.solver, clock)
        _check_balances(given.problem, result)
        summary = _summary(given, result)
        results.write(_writers(given, result, summary), summary)
    return summary


def _check_balances(problem: RasterProblem, result: RasterResult) -> None:
    supplied_kwh = result.supply[~result.supply["is_plant"]].pivot_table("heat_kwh", "cell_id", "period", "sum")
    supplied_kwh = supplied_kwh.reindex(problem.cells["cell_id"], columns=problem.periods["period"]).fillna(0)
    require_equal_rows("a cell's heat in a period", supplied_kwh.to_numpy(), problem.load_kw * problem.hours)
    drawn_kwh = result.units.loc[result.units["technology"] == NETWORK, "drawn_kwh"].sum()
    lost_kwh = result.links.loc[result.links["grid"] == HEAT_GRID, "loss_kwh"].sum()
    require_equal("the heat from the plants", _plants(result.supply)["heat_kwh"].sum(), drawn_kwh + lost_kwh)
    made_kw = result.power[[f"{name}_kw" for name in _POWER_SOURCES]].sum(axis=1)
    used_kw = result.power[["power_kw", "heating_kw", "export_kw"]].sum(axis=1)
    require_equal_rows("the power in a block", made_kw.to_numpy(), used_kw.to_numpy())


def _plants(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["is_plant"] & (table["technology"] != GAS_SUPPLY)]


def _summary(given: Gathered, result: RasterResult) -> dict[str, Any]:
    plants = _plants(result.units)
    heat_kwh = dict(sorted(sums(result.supply[~result.supply["is_plant"]], "technology", "heat_kwh").items()))
    plant_kwh = dict(sorted(sums(plants, "technology", "heat_kwh").items()))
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
        "link_length_m": float(result.links.loc[result.links["grid"] == HEAT_GRID, "length_m"].sum()),
        "site_count": int(plants["cell_id"].nunique()),
        "power_kwh": {name: float(result.power["hours"] @ result.power[f"{name}_kw"]) for name in _POWER_SOURCES},
        "fuel_kwh": dict(result.fuel_kwh),
        "warnings": given.warnings + gap_warnings(result.proof),
    }


def _writers(given: Gathered, result: RasterResult, summary: Summary) -> dict[str, Callable[[Path], None]]:
    layers = views.result_layers(given, result)
    tables = {name: layer.schema.conform(layer.table) for name, layer in layers.items() if name != "cells_by_period"}
    sheets = {"summary": summary_sheet(summary), **tables, "settings": settings_sheet(given.config)}
    project = views.qgis_project(given, layers)
    heat = result.supply[result.supply["technology"] != GAS_SUPPLY]
    credit = ATTRIBUTION if given.from_osm else ""
    return {
        GEOPACKAGE: partial(write_geopackage, layers=list(layers.values()), project=project, from_osm=given.from_osm),
        WORKBOOK: partial(write_workbook, sheets=sheets, from_osm=given.from_osm),
        _MAP: partial(write_map, page=views.map_page(given, layers, summary)),
        _HEAT_CHART: partial(write_heat_by_period, supply=heat, periods=given.problem.periods, footnote=credit),
        _POWER_CHART: partial(write_type_days, power=result.power, footnote=credit),
    }
