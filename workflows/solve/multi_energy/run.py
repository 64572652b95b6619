"""`heatplan solve multi-energy`."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import geopandas as gpd

from gisdata.about import provenance
from gisdata.figures.printed_map import write_map
from gisdata.formats.geopackage import project_of, write_geopackage
from gisdata.formats.workbook import write_workbook
from gisdata.schemas import text_outside_arrow
from model.multi_energy.result import DEMAND, MultiEnergyResult
from model.multi_energy.solve import solve_multi_energy as solve
from model.solving.arrays import Flags
from pipeline.checks import require_equal
from workflows.config.options import given_settings
from workflows.outputs.summary_sheet import summary_sheet
from workflows.outputs.wording import Summary, gap_warnings
from workflows.project import Folder
from workflows.solve.multi_energy import views
from workflows.solve.multi_energy.input import Gathered, gather
from workflows.solve.output import GEOPACKAGE, WORKBOOK, Results, sums


@text_outside_arrow()
def solve_multi_energy(
    source: Folder, out: Folder, settings: Mapping[str, Any] | None = None, *, quiet: bool = False
) -> dict[str, Any]:
    """Plan the networks of all carriers, write the results, and return their summary.

    Args:
        source: A project's folder, tables (a folder of CSV files, a workbook or a GeoPackage), or rivus's folder.
        out: The folder for the results.
        settings: Values by dotted key, such as `solver.gap`. They win over the input's, and are not saved.
        quiet: Whether to leave out the progress.
    """
    results = Results(Path(source), Path(out), quiet=quiet)
    given = gather(Path(source), given_settings(settings), quiet=quiet)
    if published := results.publish_waiting("multi_energy", settings):
        return published
    return solve_into(results, given)[1]


def solve_into(
    results: Results, given: Gathered, start: Flags | None = None
) -> tuple[MultiEnergyResult, dict[str, Any]]:
    """Solve and write. `start` marks the lines of a layout to try first."""
    with results.reserved(list(_maps(given).values()), given.warnings):
        with results.solving(given.solver.time_limit_s) as clock:
            result = solve(given.problem, given.solver, clock, start)
        return result, _write(results, given, result)


def write_into(results: Results, given: Gathered, result: MultiEnergyResult) -> None:
    """Write a result that is already there."""
    with results.reserved(list(_maps(given).values())):
        _write(results, given, result)


def _maps(given: Gathered) -> dict[str, str]:
    return {commodity: f"map_{word}.png" for commodity, word in views.file_names(given.problem).items()}


def _write(results: Results, given: Gathered, result: MultiEnergyResult) -> dict[str, Any]:
    require_equal("the costs", result.costs["total_eur"].sum(), result.proof.objective_eur)
    for commodity, amounts in result.balance.groupby("commodity")["per_year"]:
        require_equal(f"the balance of {commodity}", amounts.clip(lower=0).sum(), -amounts.clip(upper=0).sum())
    summary = _summary(given, result)
    results.write(_writers(given, result, summary), summary)
    return summary


def _summary(given: Gathered, result: MultiEnergyResult) -> dict[str, Any]:
    demand = result.balance[result.balance["kind"] == DEMAND]
    return {
        **provenance(from_osm=given.from_osm),
        **result.proof.figures(),
        "area": given.title,
        "costs_eur": {kind: float(result.costs[f"{kind}_eur"].sum()) for kind in ("investment", "upkeep", "running")},
        "co2_t": float(result.emissions["co2_t"].sum()),
        "demand_kwh": {name: -kwh for name, kwh in sums(demand, "commodity", "per_year").items()},
        "source_kwh": sums(result.sources, "commodity", "energy_kwh"),
        "line_length_m": sums(result.lines, "commodity", "length_m"),
        "plant_capacity_kw": sums(result.plants, "process", "capacity_kw"),
        "hub_capacity_kw": sums(result.hubs, "process", "capacity_kw"),
        "warnings": given.warnings + gap_warnings(result.proof),
    }


def _writers(given: Gathered, result: MultiEnergyResult, summary: Summary) -> dict[str, Callable[[Path], None]]:
    layers = views.result_layers(given.problem, result)
    tables = {name: layer.schema.conform(layer.table) for name, layer in layers.items() if name != "edges"}
    sheets = {"summary": summary_sheet(summary), **tables, "steps": result.steps, "settings": given.settings}
    writers: dict[str, Callable[[Path], None]] = {}
    writers[WORKBOOK] = partial(write_workbook, sheets=sheets, from_osm=given.from_osm)
    if given.problem.edges["geometry"].isna().all():
        return writers
    carriers = views.carrier_layers(given.problem, layers["lines"])
    stored = [each for name, layer in layers.items() for each in (carriers.values() if name == "lines" else [layer])]
    project = project_of(f"Networks for {given.title}", stored, gpd.GeoDataFrame(given.problem.edges))
    writers[GEOPACKAGE] = partial(write_geopackage, layers=stored, project=project, from_osm=given.from_osm)
    for commodity, lines in carriers.items():
        page = views.carrier_page(given, layers, commodity, lines, summary)
        writers[_maps(given)[commodity]] = partial(write_map, page=page)
    return writers
