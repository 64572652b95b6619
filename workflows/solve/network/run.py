"""`heatplan solve network`."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from gisdata.about import provenance
from gisdata.formats.geopackage import Layer, write_geopackage
from gisdata.formats.workbook import write_workbook
from gisdata.schemas import text_outside_arrow
from gisdata.schemas.network import NETWORK_EDGES, NETWORK_PIPES, NETWORK_SOURCES, SOURCE_OPERATION
from gisdata.styles import catalogue
from gisdata.styles.project import Project, View
from model.network.result import NetworkResult
from model.network.solve import solve_network as solve
from pipeline.results.plan import locate_pipes
from workflows.config.options import given_settings
from workflows.outputs.pipe_figures import pipe_totals, pipe_warnings
from workflows.outputs.summary_sheet import summary_sheet
from workflows.project import Folder
from workflows.solve.network.input import Gathered, gather
from workflows.solve.output import GEOPACKAGE, WORKBOOK, Results
from workflows.solve.parameters import parameters_sheet


@text_outside_arrow()
def solve_network(
    source: Folder, out: Folder, settings: Mapping[str, Any] | None = None, *, quiet: bool = False
) -> dict[str, Any]:
    """Find the most profitable heating or cooling network, and size its pipes.

    Args:
        source: A project, the model's tables, or the files of dhmin.
        out: The folder for the results. It cannot be a project.
        settings: The model's parameters by dotted key. They win over those of the source, and are not saved.
        quiet: Whether to print no progress.

    Returns:
        The content of `summary.json` in `out`.

    Raises:
        InputError: The source, a parameter or `out` cannot be used.
        InfeasibleError: No network meets the requirements.
        SolverError: The solver broke off without a result.
    """
    results = Results(Path(source), Path(out), quiet=quiet)
    given = gather(Path(source), given_settings(settings), quiet=quiet)
    if published := results.publish_waiting("network", settings):
        return published
    with results.reserved():
        with results.solving(given.problem.parameters.solver.time_limit_s) as clock:
            result = solve(given.problem, clock)
        summary = _summary(given, result)
        layers = _layers(given, result)
        writers = {WORKBOOK: partial(write_workbook, sheets=_sheets(given, summary, layers), from_osm=given.from_osm)}
        if given.edges.geometry.notna().any():
            project = _project(given, layers)
            writers[GEOPACKAGE] = partial(write_geopackage, layers=layers, project=project, from_osm=given.from_osm)
        results.write(writers, summary)
    return summary


def _summary(given: Gathered, result: NetworkResult) -> dict[str, Any]:
    parameters = given.problem.parameters
    warnings = [*given.warnings, *pipe_warnings(result.pipes, result.sources, parameters)]
    if parameters.outages and len(given.problem.sources) == 1:
        warnings.append("With one source no network survives an outage. Add a source, or set outages=false.")
    return {
        **provenance(from_osm=given.from_osm),
        **result.proof.figures(),
        "service": parameters.service,
        "profit_eur": 0 - result.proof.objective_eur,
        "costs_eur": dict(result.costs_eur),
        "network_heat_kwh": result.sold_kwh,
        "source_count": int((result.sources["capacity_kw"] > 1e-6).sum()),
        **pipe_totals(result.pipes, result.sources),
        "warnings": warnings,
    }


def _layers(given: Gathered, result: NetworkResult) -> list[Layer]:
    edges = given.edges.assign(has_pipe=given.edges["edge_id"].isin(result.pipes["edge_id"]))
    ids = {name: str(edges[name].dtype) for name in ("edge_id", "from_node", "to_node")}
    node_id = {"node_id": ids["from_node"]}
    return [
        Layer(NETWORK_SOURCES.plus(**node_id), result.sources, catalogue.SOURCES),
        Layer(NETWORK_PIPES.plus(**ids), locate_pipes(result.pipes, edges), catalogue.PIPES),
        Layer(NETWORK_EDGES.plus(**ids), edges, catalogue.STREETS),
        Layer(SOURCE_OPERATION.plus(**node_id), result.operation),
    ]


def _project(given: Gathered, layers: list[Layer]) -> Project:
    views = [View(layer.schema, layer.style, visible=layer.style is not None) for layer in layers]
    views.insert(2, View(layers[1].schema, catalogue.CUT_OFF))
    return Project("Network", given.edges.crs, tuple(given.edges.total_bounds), views)


def _sheets(given: Gathered, summary: Mapping[str, Any], layers: list[Layer]) -> dict[str, pd.DataFrame]:
    tables = {layer.schema.name: layer.schema.conform(layer.table) for layer in layers if layer.schema.name != "edges"}
    return {"summary": summary_sheet(summary), **tables, "settings": parameters_sheet(given.problem.parameters)}
