"""The stage `report`."""

from typing import Any

from gisdata.defaults import default_figures
from gisdata.formats.files import read_json, read_json_or_empty
from gisdata.formats.geopackage import read_layer
from gisdata.formats.workbook import read_hourly_csv
from gisdata.names import CALIBRATED, CENSUS, CONNECTED, INSULATION, KEPT, MEASURED, NETWORK, SOLAR_HEAT
from gisdata.report.buildings import Choices, choices
from gisdata.report.page import Report, write_report
from gisdata.schemas.project import BUILDING_EDGES
from model.supply.pipework import annual_connection_eur
from pipeline.results.plan import town_extent
from workflows.config.implied import LINE_KEYS
from workflows.config.paths import file_names, paths_in
from workflows.config.schema import FILE_KEYS, Config
from workflows.config.validation import usual_settings
from workflows.outputs.presentation import builds_on_existing
from workflows.outputs.report_layers import Layers, read_report_layers
from workflows.outputs.report_maps import graded_sheets, name_points, part_points, raised_cells, town_sheets
from workflows.outputs.report_networks import network_findings, report_networks
from workflows.project_files import COMPARISON, PATHWAY, SUITABILITY, Output
from workflows.running.records import plan_id
from workflows.running.task import Done, Task

_NO_ASSUMPTIONS = ("title", "osm", "area", "crs", "download", "limits", "solver", "report", "batch")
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
    layers = read_report_layers(task.path(Output.PLAN), has_nearest=summary["nearest_network"] is not None)
    streets = layers["streets"]
    networks = report_networks(summary, layers)
    stored = {"pathway": read_json_or_empty(task.path(PATHWAY)), "scenarios": read_json_or_empty(task.path(COMPARISON))}
    current = {name: each for name, each in stored.items() if each.get("plan_id") == plan_id(task.folder)}
    is_graded = "suitability" in current.get("scenarios", {}) and task.path(SUITABILITY).exists()
    return Report(
        language=config.report.language,
        summary=summary,
        findings=_findings(config, summary, layers),
        heat_kw=read_hourly_csv(task.path(Output.LOADS))["heat_kw"].to_numpy(dtype=float),
        extent=town_extent(layers["buildings"], streets[streets["network_id"].notna()]),
        sheets=town_sheets(config, layers) + (graded_sheets(task.path(SUITABILITY)) if is_graded else []),
        places=layers["places"].head(_MOST_PLACES),
        assumptions=_assumptions(config),
        pathway=current.get("pathway"),
        scenarios=current.get("scenarios"),
        outdated=[name for name, each in stored.items() if each and name not in current],
        networks=networks,
        network_names=name_points(layers["networks"]),
        part_names=part_points(layers, [part["name"] for each in networks for part in each.parts]),
        review_areas=summary["review_areas"],
        choices=_choices(task, layers),
    )


def _choices(task: Task, layers: Layers) -> Choices:
    config, buildings = task.config, layers["buildings"]
    heaters = config.building_heaters()
    length_m = read_layer(task.path(Output.STREETS), BUILDING_EDGES).set_index("building_id")["connection_m"]
    connections = buildings[["peak_kw"]].assign(
        building_count=1,
        connection_m=buildings["building_id"].map(length_m).fillna(0),
        connection=buildings["connection"].mask(buildings["network_status"].isin([KEPT]), CONNECTED),
    )
    return choices(
        buildings.assign(connection_eur=annual_connection_eur(connections, config.network, config.finance)),
        layers["building_options"],
        layers["networks"],
        piped_edges=layers["pipes"]["edge_id"],
        wood_heaters=[name for name, heater in heaters.items() if config.carriers[heater.carrier].biomass],
        has_co2_cap=config.policy.co2_cap_t is not None,
    )


def _findings(config: Config, summary: dict[str, Any], layers: Layers) -> dict[str, Any]:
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
    is_counted = buildings["supply"] == NETWORK
    return network_findings(config, summary) | {
        "take_up": buildings["network_share"][is_counted & ~buildings["network_status"].isin([KEPT])].mean(),
        "co2_cap_t": config.policy.co2_cap_t,
        "builds_on_existing": builds_on_existing(pipes),
        "main_heater": max(heaters, key=heaters.__getitem__, default=None),
        "counted_buildings": int(is_counted.sum()),
        "no_place_share": kwh[buildings["air_heat_pump_fits"].isin([False])].sum() / kwh.sum(),
        "savings": _savings(config, layers),
        "known": {key: present_kwh[chosen].sum() / present_kwh.sum() for key, chosen in is_known.items()},
    }


def _savings(config: Config, layers: Layers) -> dict[str, Any]:
    """Return where the potential for savings is raised, and how much of it rests on no known age."""
    buildings, cells = layers["buildings"], layers["cells"]
    raised = raised_cells(cells)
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
    keys += ["policy.co2_price_eur_per_t", "finance.interest_rate"]
    return [*keys, "business.price_eur_per_kwh", "business.connection_fee_eur", "business.discount_rate"]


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
