"""`heatplan solve pathway`."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from gisdata.about import ATTRIBUTION, provenance
from gisdata.defaults.statute import statute_table
from gisdata.errors import InputError
from gisdata.figures.pathway import write_years
from gisdata.figures.printed_map import write_map
from gisdata.formats.files import write_json, write_text
from gisdata.formats.geopackage import write_geopackage
from gisdata.formats.geotiff import write_geotiff
from gisdata.formats.workbook import write_workbook
from gisdata.names import CENSUS, MEASURED
from gisdata.schemas import empty_as_none, text_outside_arrow
from gisdata.schemas.pathway import NETWORK_SHARES
from gisdata.styles import catalogue
from gisdata.styles.qml import raster_qml
from gisdata.word.public import write_public_document, write_public_page
from model.pathway.result import PathwayResult
from model.pathway.solve import solve_pathway as solve
from pipeline.results import indicators
from pipeline.results.plan import town_extent
from workflows.config.options import given_settings
from workflows.config.schema import FILE_KEYS
from workflows.outputs.summary_sheet import summary_sheet
from workflows.project import Folder, renew_report, working_on
from workflows.project_files import PATHWAY, WORD_REPORT, Output
from workflows.running.progress import Progress
from workflows.running.records import plan_id
from workflows.solve.output import GEOPACKAGE, WORKBOOK, Results, sums
from workflows.solve.pathway import views
from workflows.solve.pathway.grids import GAS_MAP, POWER_MAP
from workflows.solve.pathway.input import Gathered, Planned, gather
from workflows.solve.pathway.layers import Staged, stage
from workflows.solve.pathway.public import publish
from workflows.solve.pathway.public_report import public_report
from workflows.solve.pathway.statute import assumed_stock, departures, not_produced, shortfalls
from workflows.stages.census import census_credit
from workflows.stages.other_grids import grid_summary

Writers = dict[str, Callable[[Path], None]]

_MODEL_TABLES = ("costs", "capacity", "operation", "fuels", "power", "emissions")
# Beside the workbook, the GeoPackage, the summary and the chart: for a project, and for publishing.
_MAPS = {"map": views.MAP, "zones": views.ZONE_MAP, "blocks": views.BLOCK_MAP, "savings": views.SAVING_MAP}
_MAPS |= {"power": POWER_MAP, "gas": GAS_MAP}
_PUBLIC = {"raster": str(Output.HEAT_DEMAND), "raster_style": str(Output.HEAT_DEMAND_STYLE)}
_PUBLIC |= {"report": str(Output.REPORT), "word_report": WORD_REPORT}


@text_outside_arrow()
def solve_pathway(
    source: Folder,
    out: Folder,
    settings: Mapping[str, Any] | None = None,
    *,
    publishable: bool = False,
    quiet: bool = False,
) -> dict[str, Any]:
    """Find what to build in which year for a project or for tables, write it to `out`, and return the summary.

    Args:
        source: A project's folder, or a folder, workbook or GeoPackage with the model's tables.
        out: The folder for the results.
        settings: Values by dotted key. They win over the source's own, and are not saved.
        publishable: For a project, write only what covers at least `pathway.min_addresses` addresses.
        quiet: Show no progress.
    """
    results = Results(Path(source), Path(out), quiet=quiet)
    given = gather(Path(source), given_settings(settings), quiet=quiet)
    if publishable and not given.planned:
        raise InputError(f"{source} is not a project, so it has no addresses to protect.\nLeave out --publishable.")
    summary = results.publish_waiting("publishable pathway" if publishable else "pathway", settings)
    if summary is None:
        summary = _solve_into(results, given, publishable=publishable)
    if given.planned:
        _show_in_report(given.planned.folder, given_settings(settings), summary, Progress(quiet=quiet))
    return summary


def _solve_into(results: Results, given: Gathered, *, publishable: bool) -> dict[str, Any]:
    files = {"chart": views.CHART}
    if given.planned:
        files |= _MAPS
    if publishable:
        files |= _PUBLIC
    earlier = results.earlier_files("files", "|".join(map(re.escape, (_MAPS | _PUBLIC).values())))
    with results.reserved([*files.values(), *earlier], given.warnings):
        with results.solving(given.solver.linear_limit_s()) as clock:
            result = solve(given.problem, given.solver.name, clock)
        summary = _summary(given, result) | {"files": files}
        if given.planned:
            writers = _project_writers(given, given.planned, result, summary, publishable=publishable)
        else:
            tables = {name: getattr(result, name) for name in _MODEL_TABLES}
            sheets = {"summary": summary_sheet(summary), **tables, "settings": given.settings}
            writers = {
                WORKBOOK: partial(write_workbook, sheets=sheets, from_osm=False),
                views.CHART: partial(write_years, panels=views.model_panels(result), footnote=given.title),
            }
        results.write(writers, summary)
    return summary


def _show_in_report(folder: Path, settings: Mapping[str, Any], summary: Mapping[str, Any], progress: Progress) -> None:
    shown = {"milestones": summary["milestones"], "options": {key: str(value) for key, value in settings.items()}}
    try:
        with working_on(folder, {}, progress) as config:
            write_json(folder / PATHWAY, provenance(from_osm=config.uses_osm()) | {"plan_id": plan_id(folder)} | shown)
            renew_report(folder, config, progress)
    except InputError as error:  # the pathway itself is whole
        progress.say("warning", f"The report does not show this pathway: {error}")


def _summary(given: Gathered, result: PathwayResult) -> dict[str, Any]:
    years = {
        str(year): {
            "cost_eur": float(eur),
            "heat_kwh": sums(result.capacity[result.capacity["year"] == year], "technology", "heat_kwh"),
            "emitted_t": sums(result.emissions[result.emissions["year"] == year], "pollutant", "emitted_t"),
        }
        for year, eur in zip(result.costs["year"], result.costs["total_eur"], strict=True)
    }
    return {
        **provenance(from_osm=given.from_osm),
        **result.proof.figures(),
        "area": given.title,
        "costs_eur": dict(result.discounted_eur),
        "years": years,
        "warnings": given.warnings + result.warnings,
    }


def _detailed_tables(planned: Planned, staged: Staged, result: PathwayResult) -> dict[str, pd.DataFrame]:
    shares = staged.network_shares
    return {
        "milestones": staged.milestones(staged.energy, staged.grids),
        "final_energy": indicators.final_energy(staged.energy),
        "network_heat": indicators.network_heat(staged.rates, staged.energy),
        "network_shares": NETWORK_SHARES.conform(shares[shares["year"].isin(staged.years)]),
        "heaters": indicators.heaters(staged.energy),
        "investments": staged.investments.reset_index(),
        **{name: getattr(result, name) for name in ("costs", "capacity", "fuels", "emissions")},
        **{name: getattr(staged, name) for name in ("plants", "pipes", "zones", "blocks", "buildings")},
        "streets": planned.streets,
        **staged.networks.tables,
        "block_grids": staged.grids.blocks,
        "site_grids": staged.grids.sites,
    }


def _project_writers(
    given: Gathered, planned: Planned, result: PathwayResult, summary: dict[str, Any], *, publishable: bool
) -> Writers:
    """Add to the summary, or take from it what may not be published, and return the files.

    Not published are the stages' warnings, which can name a building, and paths, which can name a person.
    """
    staged = stage(planned, result)
    settings = given.settings
    public = publish(planned, staged) if publishable else None
    tables = {**(public.tables if public else _detailed_tables(planned, staged, result)), "statute": statute_table()}
    if public:
        summary |= {"years": {}, "warnings": planned.warnings + result.warnings + public.warnings}
        withheld = tables["withheld"].dropna(subset="heat_demand_kwh")
        withheld = withheld.assign(share=withheld["heat_demand_kwh"] / staged.heated["heat_demand_kwh"].sum())
        summary["withheld_share"] = sums(withheld, "layer", "share")
        settings = settings[~settings["key"].isin(FILE_KEYS)]
    _add_plan(summary, planned, staged, tables, result)
    shown = public or staged
    summary |= shown.networks.summary() | {"other_grids": grid_summary(shown.grids, staged.design_day)}
    layers = views.layers_of(tables, staged.years, is_public=publishable)
    extent = town_extent(staged.heated, staged.pipes)
    project = views.qgis_project(layers, staged.years, given.title, extent)
    sheets = {"summary": summary_sheet(summary), "statute": tables["statute"]}
    sheets |= {name: layer.schema.conform(layer.table) for name, layer in layers.items()} | {"settings": settings}
    credit = f"{ATTRIBUTION}. " if given.from_osm else ""
    footnote = f"{credit}{given.title}. {views.assumptions(summary)}"
    panels = views.project_panels(tables, None if public else result)
    writers: Writers = {
        WORKBOOK: partial(write_workbook, sheets=sheets, from_osm=given.from_osm),
        GEOPACKAGE: partial(
            write_geopackage,
            layers=list(layers.values()),
            project=project,
            from_osm=given.from_osm,
            census_attribution=summary.get("census_attribution"),
        ),
        views.CHART: partial(write_years, panels=panels, footnote=footnote),
    }
    for name, page in views.map_pages(planned, layers, summary, extent).items():
        writers[name] = partial(write_map, page=page)
    if public:
        writers[Output.HEAT_DEMAND] = partial(
            write_geotiff,
            cells=public.raster,
            bands={"heat_density_mwh_per_ha": public.raster["heat_density_mwh_per_ha"]},
            cell_size_m=public.cell_size_m,
            unit="MWh/(ha a)",
            from_osm=given.from_osm,
        )
        writers[Output.HEAT_DEMAND_STYLE] = partial(write_text, text=raster_qml(catalogue.HEAT_DENSITY))
        report = public_report(planned, tables, summary, extent)
        writers[Output.REPORT] = partial(write_public_page, report=report)
        writers[WORD_REPORT] = partial(write_public_document, report=report)
    return writers


def _add_plan(
    summary: dict[str, Any], planned: Planned, staged: Staged, tables: Mapping[str, pd.DataFrame], result: PathwayResult
) -> None:
    by_year = tables["milestones"].astype({"year": str}).set_index("year")
    kwh = staged.heated["heat_demand_kwh"]
    estimated_share = kwh[staged.heated["demand_basis"] != MEASURED].sum() / kwh.sum()
    census_share = kwh[staged.heated["heating_basis"].isin([CENSUS])].sum() / kwh.sum()
    last_surplus_kwh = planned.staged.transition.surplus_kwh[:, -1].sum()
    target_kwh = float(planned.buildings["heat_demand_kwh"].sum() + last_surplus_kwh)
    summary |= {
        "publishable": "withheld_share" in summary,
        "heat_demand_kwh": float(kwh.sum()),
        "target_heat_demand_kwh": target_kwh,
        "heated_building_count": len(kwh),
        "network_km_per_year": planned.staged.rollout.pace_m / 1000,
        "milestones": empty_as_none(by_year).to_dict("index"),
        "network_shares": tables["network_shares"].to_dict("records"),
        "target_year_eur": float(result.costs["total_eur"].iloc[-1]),
        "plan": {key: planned.totals[key] for key in ("objective_eur", "co2_t", "network_length_m")},
        "assumed": assumed_stock(by_year["assumed_share"].iloc[0], estimated_share, census_share),
        **census_credit(planned.folder),
        "not_produced": not_produced(),
    }
    if summary["publishable"]:
        del summary["plan"]["co2_t"]  # its difference from the published figure is that of a few buildings
    summary["warnings"] += shortfalls(tables["milestones"], staged.network_shares, planned.config.policy)
    summary["warnings"] += departures(staged.network_shares, planned.totals["network_shares"], staged.years[-1])
