"""The stage `report`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import geopandas as gpd

from gisdata.defaults import default_figures
from gisdata.formats.files import read_json, read_json_or_empty
from gisdata.formats.geopackage import read_layer
from gisdata.formats.workbook import read_hourly_csv
from gisdata.names import CALIBRATED, CENSUS, HEAT_STORAGE, INSULATION, MEASURED, NETWORK, SOLAR_HEAT
from gisdata.report.drawing import Sheet
from gisdata.report.page import Report, write_report
from gisdata.schemas import project as schemas
from gisdata.schemas.studies import GRADED_BLOCKS, GRADED_STREETS
from gisdata.styles import catalogue, studies
from pipeline.results.plan import town_extent
from pipeline.results.plant_sites import mapped_sites
from workflows.config.implied import LINE_KEYS
from workflows.config.paths import file_names, paths_in
from workflows.config.schema import FILE_KEYS, Config
from workflows.config.validation import usual_settings
from workflows.outputs.presentation import builds_on_existing, pipe_style
from workflows.project_files import COMPARISON, PATHWAY, SUITABILITY, Output
from workflows.running.records import plan_id
from workflows.running.task import Done, Task

_NO_ASSUMPTIONS = ("title", "osm", "area", "crs", "download", "limits", "solver", "report", "batch")
_PIPE_FIELDS = ("dn", "length_m", "capacity_kw", "buildings_behind", "investment_eur")
_MOST_STREETS, _MOST_PLACES = 4, 40


def run(task: Task) -> Done:
    """Tell the plan in plain words, with the pathway and the scenarios that belong to it."""
    report = read_report(task)
    write_report(task.temp_paths[Output.REPORT], report)
    extras = {"pathway": report.pathway, "scenarios": report.scenarios}
    return Done(f"{Output.REPORT}, with: {', '.join(['plan', *filter(extras.get, extras)])}")


def read_report(task: Task) -> Report:
    """Return what the page and the Word report tell."""
    config = task.config
    summary = read_json(task.path(Output.SUMMARY))
    shown = (schemas.PLAN_BUILDINGS, schemas.PLAN_STREETS, schemas.PIPES, schemas.PLANTS, schemas.SITES)
    background = (schemas.AREA, schemas.LAND_USE, schemas.PLACES, schemas.PLAN_CELLS, schemas.PLAN_SOURCES)
    layers = {schema.name: read_layer(task.path(Output.PLAN), schema) for schema in shown + background}
    stored = {"pathway": read_json_or_empty(task.path(PATHWAY)), "scenarios": read_json_or_empty(task.path(COMPARISON))}
    current = {name: each for name, each in stored.items() if each.get("plan_id") == plan_id(task.folder)}
    is_graded = "suitability" in current.get("scenarios", {}) and task.path(SUITABILITY).exists()
    return Report(
        language=config.report.language,
        summary=summary,
        findings=_findings(config, summary, layers),
        heat_kw=read_hourly_csv(task.path(Output.LOADS))["heat_kw"].to_numpy(dtype=float),
        extent=town_extent(layers["buildings"], layers["pipes"]),
        sheets=_sheets(config, layers) + (_graded_sheets(task.path(SUITABILITY)) if is_graded else []),
        places=layers["places"].head(_MOST_PLACES),
        assumptions=_assumptions(config),
        pathway=current.get("pathway"),
        scenarios=current.get("scenarios"),
        outdated=[name for name, each in stored.items() if each and name not in current],
    )


def _findings(config: Config, summary: dict[str, Any], layers: dict[str, gpd.GeoDataFrame]) -> dict[str, Any]:
    """Return what the page says beyond the summary's figures."""
    buildings, pipes = layers["buildings"], layers["pipes"]
    kwh = buildings["heat_demand_kwh"]
    present_kwh = buildings["present_heat_demand_kwh"]
    is_known = {
        "measured": buildings["demand_basis"] == MEASURED,
        "calibrated": buildings["demand_basis"] == CALIBRATED,
        "use": ~buildings["use_basis"].isin(["shape", "land use"]),
        "storeys": ~buildings["storeys_basis"].isin(["assumed", "neighbours"]),
        "age": buildings["age_class"].notna() & ~buildings["age_basis"].isin([CENSUS]),
    }
    from_census = {
        f"census_{name}": buildings[f"{name}_basis"].isin([CENSUS]) for name in ("floor_area", "age", "heating")
    }
    is_known |= {key: chosen for key, chosen in from_census.items() if chosen.any()}
    if not is_known["calibrated"].any():
        del is_known["calibrated"]
    heaters = {name: x for name, x in summary["on_site_heat_kwh"].items() if name not in (SOLAR_HEAT, INSULATION)}
    street_name = buildings["edge_id"].map(pipes.set_index("edge_id")["name"])
    by_street = buildings.groupby(street_name)["network_heat_kwh"].sum()
    no_site = "no_site" if layers["sites"].empty else ""
    return {
        "connection_share": config.network.connection_share,
        "co2_cap_t": config.policy.co2_cap_t,
        "unexamined": no_site if config.network.enabled else "switched_off",
        "new_m": pipes["length_m"][~pipes["existing"]].sum(),
        "builds_on_existing": builds_on_existing(pipes),
        "main_streets": list(by_street.nlargest(_MOST_STREETS).index) if len(by_street) > 1 else [],
        "main_heater": max(heaters, key=heaters.__getitem__, default=None),
        "counted_buildings": int((buildings["supply"] == NETWORK).sum()),
        "no_place_share": kwh[buildings["air_heat_pump_fits"].isin([False])].sum() / kwh.sum(),
        "savings": _savings(config, layers),
        "known": {key: present_kwh[chosen].sum() / present_kwh.sum() for key, chosen in is_known.items()},
    }


def _savings(config: Config, layers: dict[str, gpd.GeoDataFrame]) -> dict[str, Any]:
    """Return where the potential for savings is raised, and how much of it rests on no known age."""
    buildings, cells = layers["buildings"], layers["cells"]
    raised = _raised(cells)
    in_raised = buildings[buildings["cell_id"].isin(raised["cell_id"])]
    street_name = in_raised["edge_id"].map(layers["streets"].set_index("edge_id")["name"])
    kwh = buildings["present_heat_demand_kwh"]
    return {
        "high_share": config.renovation.high_potential_share,
        "raised_cells": len(raised),
        "heated_cells": int((cells["heat_demand_kwh"] > 0).sum()),
        "raised_kwh": raised["saving_potential_kwh"].sum(),
        "streets": list(in_raised.groupby(street_name)["saving_potential_kwh"].sum().nlargest(_MOST_STREETS).index),
        "unknown_age_share": kwh[buildings["age_class"].isna()].sum() / kwh.sum(),
    }


def _raised(cells: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    return cells[cells["raised_saving_potential"].isin([True])]


def _sheets(config: Config, layers: dict[str, gpd.GeoDataFrame]) -> list[Sheet]:
    buildings, streets, plants = (layers[name] for name in ("buildings", "streets", "plants"))
    sizes = plants.pivot(index="node_id", columns="technology", values="capacity_kw").add_prefix("kW ")
    sizes = sizes.drop(columns=f"kW {HEAT_STORAGE}", errors="ignore")
    sites = mapped_sites(plants, layers["site_sources"]).join(sizes, on="node_id")
    sites[["existing_kw", "storage_kwh"]] = sites[["existing_kw", "storage_kwh"]].replace(0, float("nan"))
    site_fields = ("site_kind", "heat_kwh", *sizes.columns, "existing_kw", "storage_kwh")
    pipes = layers["pipes"]
    pipe_sheet = "statuses" if builds_on_existing(pipes) else "pipes"
    heated = buildings[buildings["heat_demand_kwh"] > 0]
    by_place = heated.assign(place=heated["air_heat_pump_fits"].map({True: "has_place", False: "no_place"}))
    return [
        Sheet("land", layers["land_use"], catalogue.LAND_USE),
        Sheet("border", layers["area"] if config.area.is_chosen() else layers["area"][:0], catalogue.AREA),
        Sheet("streets", streets, catalogue.STREETS),
        Sheet("buildings", buildings, catalogue.by_name("", "supply", buildings["supply"]), "plan"),
        Sheet(pipe_sheet, pipes, pipe_style(pipes), "plan", _PIPE_FIELDS),
        Sheet("plants", sites, catalogue.OPEN_SITES, "plan", site_fields),
        Sheet("density", streets, catalogue.LINE_DENSITY, "density", ("length_m", "line_density_kwh_per_m")),
        Sheet("outdoor", by_place, replace(catalogue.OUTDOOR_PLACES, column="place"), "outdoor"),
        Sheet("savings", layers["cells"], catalogue.SAVINGS, "savings"),
        Sheet("raised", _raised(layers["cells"]), catalogue.RAISED_AREAS, "savings"),
    ]


def _graded_sheets(path: Path) -> list[Sheet]:
    blocks, streets = (read_layer(path, each) for each in (GRADED_BLOCKS, GRADED_STREETS))
    return [
        Sheet("blocks", blocks, studies.BLOCKS, "grades"),
        Sheet("grades", streets, studies.STREETS, "grades", ("grade", "scenario_share", "length_m")),
    ]


def _main_assumptions(config: Config) -> list[str]:
    """Return the keys that move a plan most."""
    has_curve = config.on_site["air_heat_pump"].cost_curve_eur is not None
    heat_pump_costs = ("cost_curve_eur", "cost_curve_exponent") if has_curve else LINE_KEYS
    fuels = ("electricity", "gas") if config.policy.fossil_fuels else ("electricity",)
    keys = ["network.connection_share", "network.pipe_cost_eur_per_m", "network.supply_temperature_c"]
    keys += [f"on_site.air_heat_pump.{key}" for key in heat_pump_costs]
    keys += ["enclosures.cost_eur", "enclosures.cost_share", "plants.large_heat_pump.cost_eur_per_kw"]
    keys += [f"carriers.{name}.{key}" for name in fuels for key in ("price_eur_per_kwh", "plant_price_eur_per_kwh")]
    keys += ["carriers.wood_chips.plant_price_eur_per_kwh", "carriers.electricity.co2_kg_per_kwh"]
    return [*keys, "policy.co2_price_eur_per_t", "finance.interest_rate"]


def _assumptions(config: Config) -> list[dict[str, Any]]:
    """The page is passed around, so it names a file without its path."""
    settings = config.flat()
    usual = usual_settings(config)
    figures = default_figures(config.policy.target_year)
    own = [key for key, x in settings.items() if x != usual.get(key) and key.partition(".")[0] not in _NO_ASSUMPTIONS]
    own = [key for key in own if key != "demand.own_figures"]  # it only repeats the keys of other rows
    rows = []
    for key in dict.fromkeys(_main_assumptions(config) + own):
        value = ", ".join(paths_in(file_names(settings[key]))) if key in FILE_KEYS else settings[key]
        source = "" if key in own or figures[key].source.startswith("Assumption") else figures[key].source
        rows.append({"key": key, "value": value, "own": key in own, "source": source})
    return rows
