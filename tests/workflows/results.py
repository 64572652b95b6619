"""What must hold in the results of any town, read as a user would read them."""

import json
import subprocess
import sys

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio

from tests.paths import ROOT

COMMAND = [sys.executable, "-m", "workflows"]
EXAMPLES = ROOT / "workflows/examples"
PROMISED_COLUMNS = {
    "buildings": "building_id use floor_area_m2 heat_demand_kwh peak_kw edge_id cell_id supply network_heat_kwh "
    "air_heat_pump_fits",
    "streets": "edge_id from_node to_node length_m heat_demand_kwh peak_kw line_density_kwh_per_m",
    "cells": "cell_id heat_demand_kwh network_heat_kwh main_supply",
    "pipes": "edge_id from_node to_node length_m capacity_kw dn",
    "plants": "node_id technology capacity_kw heat_kwh",
    "cell_supply": "cell_id technology capacity_kw heat_kwh",
    "time_steps": "step hours heat_scale power_scale",
    "dropped": "reason",
}


def heatplan(*arguments):
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, check=False)


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def summary_of(folder):
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


def layer(folder, name):
    return gpd.read_file(folder / "plan.gpkg", layer=name)


def layer_of_results(folder, name):
    return gpd.read_file(folder / "results.gpkg", layer=name)


def assert_whole_and_balanced(folder):
    summary = summary_of(folder)
    plan = {name: layer(folder, name) for name in PROMISED_COLUMNS}
    for name, columns in PROMISED_COLUMNS.items():
        assert set(columns.split()) <= set(plan[name].columns)
    demand_kwh = pytest.approx(summary["heat_demand_kwh"], rel=1e-6)
    buildings, cells, pipes, plants = (plan[name] for name in ("buildings", "cells", "pipes", "plants"))

    with rasterio.open(folder / "heat_demand.tif") as raster:
        kwh_per_value = 1000 * raster.res[0] ** 2 / 1e4
        assert raster.read(1).sum() * kwh_per_value == demand_kwh
        at_cells = np.ravel(list(raster.sample(cells.centroid.get_coordinates().to_numpy())))
    assert at_cells * kwh_per_value == pytest.approx(cells["heat_demand_kwh"].to_numpy())
    assert buildings["heat_demand_kwh"].sum() == demand_kwh
    assert cells["network_heat_kwh"].sum() + plan["cell_supply"]["heat_kwh"].sum() == demand_kwh
    assert buildings["heat_demand_kwh"] @ buildings["network_share"] == pytest.approx(summary["network_heat_kwh"])
    assert buildings["network_heat_kwh"].sum() == pytest.approx(summary["network_heat_kwh"])
    assert (buildings["network_heat_kwh"] > 0).equals(buildings["supply"] == "network")
    assert buildings["annual_cost_eur"].sum() == pytest.approx(summary["network_eur"] + summary["on_site_eur"])
    assert buildings["co2_t"].sum() == pytest.approx(summary["network_co2_t"] + summary["on_site_co2_t"])
    assert plants["heat_kwh"].sum() == pytest.approx(summary["network_heat_kwh"] + pipes["loss_kwh"].sum())
    assert sum(summary["costs_eur"].values()) == pytest.approx(summary["objective_eur"])
    assert summary["lower_bound_eur"] <= summary["objective_eur"]

    loads, steps = pd.read_csv(folder / "loads.csv", parse_dates=["time"]), plan["time_steps"]
    assert (len(loads), steps["hours"].sum(), loads["heat_kw"].sum()) == (8760, 8760, demand_kwh)
    assert loads["heat_kw"].max() * steps["heat_scale"] @ steps["hours"] == demand_kwh

    warm = set(plants["node_id"])
    while onward := set(pipes.loc[pipes["from_node"].isin(warm), "to_node"]) - warm:
        warm |= onward
    assert pipes["from_node"].isin(warm).all()
    assert buildings.loc[buildings["supply"] == "network", "edge_id"].isin(pipes["edge_id"]).all()
    assert_networks_are_the_plan(layer(folder, "networks"), plan)


def assert_networks_are_the_plan(networks, plan):
    planned = networks[networks["outlook"] != "possible"].set_index("network_id")
    assert networks.is_valid.all()
    assert networks["name"].is_unique
    assert networks.area.sum() == pytest.approx(networks.union_all().area)
    for name, column, figure in (("pipes", "length_m", "length_m"), ("buildings", "network_heat_kwh", "heat_kwh")):
        members = plan[name][plan[name]["outlook"].isin(["firm", "marginal"])]
        assert members[column].sum() == pytest.approx(plan[name][column].sum())
        sums = members.groupby("network_id")[column].sum().reindex(planned.index, fill_value=0)
        assert sums.tolist() == pytest.approx(planned[figure].tolist())
        assert members.intersects(planned.geometry[members["network_id"]], align=False).all()


def stage_layer(folder, stage, name):
    return gpd.read_file(folder / f"stages/{stage}.gpkg", layer=name)


def stage_warnings(folder, stage):
    return json.loads((folder / f"stages/{stage}.json").read_text(encoding="utf-8"))["warnings"]


def small_town_kwh(folder):
    """The heat of the twenty blocks of flats and of the five houses, in the weather that the project found."""
    day_c = pd.read_csv(folder / "loads.csv")["temperature_c"].to_numpy().reshape(365, 24).mean(axis=1)
    climate = (18 - day_c[day_c <= 15]).sum() / 3151
    flats_shape, house_shape = (1.2 + 3288 / 3600) / (1.2 + 1.33), (1.2 + 456 / 200) / (1.2 + 2.1)
    return 20 * 3060 * (25 + 97 * flats_shape * climate), 5 * 150 * (17 + 153 * house_shape * climate)
