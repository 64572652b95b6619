"""What must hold in the staged plan of any town, and in its publishable export, read as a user would read them."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import pytest
import rasterio

from tests.workflows.results import layer, summary_of
from tests.workflows.results import layer_of_results as result


def assert_leads_to_the_plan(project, out):
    plan, summary = summary_of(project), summary_of(out)
    pipes, plants, buildings = (result(out, name) for name in ("pipes", "plants", "buildings"))
    *_, (last_year, last) = summary["milestones"].items()

    assert set(pipes["edge_id"]) == set(layer(project, "pipes")["edge_id"])
    planned_kw, capacity = layer(project, "plants").groupby("technology")["capacity_kw"].sum(), result(out, "capacity")
    built_kw = capacity[capacity["year"] == int(last_year)].groupby("technology")["capacity_kw"].sum()
    assert built_kw[planned_kw.index].to_numpy() == pytest.approx(planned_kw.to_numpy(), rel=1e-3)
    assert last["network_heat_kwh"] == pytest.approx(plan["network_heat_kwh"])
    assert last["co2_t"] == pytest.approx(plan["co2_t"], rel=1e-3)
    networks = [each for each in summary["network_shares"] if each["year"] == int(last_year)]
    shares = [each["renewable_share"] for each in sorted(networks, key=lambda each: each["network_id"])]
    assert shares == pytest.approx([each["renewable_share"] for each in plan["network_shares"]], abs=1e-3)
    assert summary["target_year_eur"] == pytest.approx(plan["objective_eur"], rel=1e-3)
    assert buildings["supply"].tolist() == layer(project, "buildings")["supply"].tolist()

    new = pipes[~pipes["existing"].astype(bool)]
    assert (new.groupby("build_year")["length_m"].sum() <= 1000 * summary["network_km_per_year"] + 1e-6).all()
    for year in pipes["supply_year"].unique():
        fed, warm = pipes[pipes["supply_year"] <= year], set(plants["node_id"][plants["build_year"] <= year])
        while onward := set(fed["to_node"][fed["from_node"].isin(warm)]) - warm:
            warm |= onward
        assert fed["from_node"].isin(warm).all()
    connecting = buildings[buildings["change"] == "connection"]
    assert (connecting["change_year"] == connecting["edge_id"].map(pipes.set_index("edge_id")["supply_year"])).all()

    heated = buildings[buildings["heat_demand_kwh"] > 0]
    assert (heated["change_year"].notna() == (heated["change"] != "none")).all()
    assert result(out, "blocks")["heat_demand_kwh"].sum() == pytest.approx(plan["present_heat_demand_kwh"])
    assert (result(out, "zones").groupby("year")["building_count"].sum() == len(heated)).all()
    for name in ("networks", "nearest_network", "review_areas", "cash_flow", "households"):
        in_plan = layer(project, name)
        assert result(out, name)[in_plan.columns].to_csv() == in_plan.to_csv()
    assert summary["tipping_points"] == plan["tipping_points"]
    assert_grids_add_up(out)
    for when, own in {"today": next(iter(summary["milestones"].values())), "target": last}.items():
        for name in ("power_peak_kw", "gas_kwh", "gas_customers"):
            assert own[name] == pytest.approx(plan["other_grids"][when][name], rel=1e-3)
    assert last["plant_power_peak_kw"] == pytest.approx(plan["other_grids"]["target"]["plant_power_peak_kw"], rel=1e-3)


def assert_grids_add_up(out, withheld=None):
    milestones, final = result(out, "milestones").set_index("year"), result(out, "final_energy")
    names = ["gas_kwh", "green_gas_kwh", "gas_customers", "power_peak_kw", "added_peak_kw"]
    by_year = pd.concat([result(out, "block_grids"), withheld]).groupby("year")[names].sum()

    assert by_year.to_numpy() == pytest.approx(milestones[names].to_numpy(), abs=1e-6)
    for gas in ("gas", "green_gas"):
        sold_kwh = (final["final_energy_kwh"] * (final["carrier"] == gas)).groupby(final["year"]).sum()
        assert milestones[f"{gas}_kwh"].tolist() == pytest.approx(sold_kwh.tolist())


def published_tables(out):
    names = set(pyogrio.list_layers(out / "results.gpkg")[:, 0]) - {"layer_styles", "qgis_projects"}
    sheets = pd.read_excel(out / "results.xlsx", sheet_name=None)
    return [*(result(out, name) for name in sorted(names)), *sheets.values()]


def addresses_of(buildings):
    keyed = buildings.assign(key=buildings["address"].fillna(buildings["building_id"]))
    return keyed.set_geometry(buildings.representative_point())


def assert_networks_and_grids_publishable(project, out, least=5):
    for table in published_tables(out):
        assert not {"building_id", "address", "edge_id", "largest_customers", "main_site"} & set(table.columns)
        assert (table.get("address_count", pd.Series([least])) >= least).all()
    points = addresses_of(layer(project, "buildings").query("heat_demand_kwh > 0"))
    for name in ("networks", "nearest_network", "supply_areas", "review_areas", "block_grids"):
        inside = gpd.sjoin(result(out, name)[["geometry"]], points[["key", "geometry"]], how="left")
        assert (inside.groupby(level=0)["key"].nunique() >= least).all()

    withheld, networks = result(out, "withheld"), result(out, "networks")
    planned_kwh = networks["heat_kwh"][networks["outlook"] != "possible"].sum()
    planned_kwh += withheld["heat_kwh"][withheld["layer"] == "networks"].sum()
    assert planned_kwh == pytest.approx(result(out, "milestones")["network_heat_kwh"].iloc[-1])
    assert_grids_add_up(out, withheld[withheld["layer"] == "block_grids"])


def assert_publishable(project, out, detailed, least=5):
    """Count the addresses anew from the plan's buildings. One without any counts as its own."""
    assert_networks_and_grids_publishable(project, out, least)
    buildings = layer(project, "buildings").query("heat_demand_kwh > 0")
    points = addresses_of(buildings)
    names = ("blocks", "zones", "cells", "streets", "withheld", "final_energy", "milestones")
    tables, total_kwh = {name: result(out, name) for name in names}, buildings["present_heat_demand_kwh"].sum()

    # A building lies in the cell of its centroid, which can be in its courtyard.
    centroids = points.set_geometry(buildings.centroid)
    for name, places in {"blocks": points, "zones": points, "cells": centroids}.items():
        inside = gpd.sjoin(tables[name][["geometry"]], places[["key", "geometry"]], how="left")
        assert (inside.groupby(level=0)["key"].nunique() >= least).all()
    streets = result(detailed, "streets")
    middles = streets[["edge_id"]].set_geometry(streets.interpolate(0.5, normalized=True))
    along = gpd.sjoin(tables["streets"].buffer(0.01).to_frame("geometry"), middles).reset_index()
    assert along.merge(points[["edge_id", "key"]], how="left").groupby("index")["key"].nunique().min() >= least
    with rasterio.open(out / "heat_demand.tif") as raster:
        kwh = raster.read(1) * 1000 * raster.res[0] ** 2 / 1e4
        rows, columns = rasterio.transform.rowcol(raster.transform, centroids.geometry.x, centroids.geometry.y)
    counts = points.groupby([np.array(rows), np.array(columns)])["key"].nunique()
    assert all(counts[row, column] >= least for row, column in np.argwhere(kwh > 0))

    withheld = tables["withheld"].groupby("layer")["heat_demand_kwh"].sum()
    for name in ("blocks", "cells", "streets"):
        assert tables[name]["heat_demand_kwh"].sum() + withheld.get(name, 0) == pytest.approx(total_kwh)
    assert np.nansum(kwh) + withheld.get("cells", 0) == pytest.approx(total_kwh)
    shown, whole = (
        table.groupby("year")[["final_energy_kwh", "co2_t"]].sum().to_numpy()
        for table in (tables["final_energy"], result(detailed, "final_energy"))
    )
    assert shown[:, 0] == pytest.approx(whole[:, 0])
    if buildings["present_heating"].isna().all():
        assert shown[:, 1] == pytest.approx(whole[:, 1])
    assert shown == pytest.approx(tables["milestones"][["final_energy_kwh", "co2_t"]].to_numpy())
