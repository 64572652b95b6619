import geopandas as gpd
import openpyxl
import pandas as pd
import pytest
import shapely

from gisdata.errors import InputError
from tests.towns import CRS, EAST, NORTH, Town, rectangle
from tests.workflows.results import assert_whole_and_balanced, heatplan, layer, small_town_kwh, summary_of
from workflows import project


def test_small_town_is_whole_and_has_the_demand_worked_out_by_hand(planned_town):
    summary = summary_of(planned_town)

    assert_whole_and_balanced(planned_town)
    assert summary["heat_demand_kwh"] == pytest.approx(sum(small_town_kwh(planned_town)), rel=0.002)
    assert (summary["building_count"], summary["format_version"], summary["crs"]) == (26, 2, CRS)
    assert layer(planned_town, "dropped")["reason"].tolist() == ["the file lacks some of its nodes"]


def test_gas_of_the_assumed_mix_goes_and_heat_pumps_load_the_power_grid(planned_town):
    summary, blocks = summary_of(planned_town), layer(planned_town, "block_grids")
    today, target = summary["other_grids"]["today"], summary["other_grids"]["target"]
    supply = layer(planned_town, "building_supply").query("technology != 'network'")
    rod_kw = (supply["capacity_kw"] - supply["unit_kw"]).sum()

    # Gas is 0.56 of the mix's 0.82, in boilers of 85%.
    assert today["gas_kwh"] == pytest.approx(summary["heat_demand_kwh"] * 0.56 / 0.82 / 0.85)
    assert (today["assumed_gas_share"], target["gas_customers"], target["gas_free_year"]) == (1, 0, 2045)
    assert 1.8 < supply["unit_kw"].sum() / (target["power_peak_kw"] - rod_kw) < 2.6
    for name in ("gas_kwh", "added_peak_kw"):
        assert blocks.groupby("year")[name].sum().tolist() == pytest.approx([today[name], target[name]])
    assert "The power grid and the gas grid" in (planned_town / "report.html").read_text(encoding="utf-8")


def test_flats_get_the_network_and_scattered_houses_do_not(planned_town):
    buildings = layer(planned_town, "buildings")

    assert buildings.groupby("use")["supply"].agg(set).to_dict() == {
        "apartments": {"network"},
        "house": {"air_heat_pump"},
        "unheated": {"unheated"},
    }
    assert buildings.loc[buildings["edge_id"].isna(), "name"].tolist() == ["=1+1 $x$"]


def test_plant_stands_on_its_plot_and_only_its_own_pipe_joins_the_streets(planned_town):
    plants, plots, streets = (layer(planned_town, name) for name in ("plants", "plots", "streets"))

    assert set(plants["name"]) == {"Industrial land at =Main <b>Street</b>"}
    assert plants.within(plots.geometry[0]).all()
    assert streets.loc[streets["from_node"].isin(plots["node_id"]), "has_pipe"].tolist() == [True]


def test_network_is_named_after_its_place_alike_in_layer_summary_and_workbook(planned_town):
    summary, networks = summary_of(planned_town), layer(planned_town, "networks")
    sheet = pd.read_excel(planned_town / "results.xlsx", "networks")

    assert networks["name"].tolist() == sheet["name"].tolist() == [summary["networks"][0]["name"]] == ["Großdorf"]
    assert networks["source"][0].startswith("Industrial land at =Main <b>Street</b>: ")
    assert networks[["building_count", "customers"]].iloc[0].tolist() == pytest.approx([20, 14])
    assert (
        set(layer(planned_town, "cash_flow")["network_id"]) == set(layer(planned_town, "plants")["network_id"]) == {1}
    )
    assert summary["nearest_network"] is None


def test_new_project_burns_no_fossil_fuel_and_its_buildings_add_up_by_supply(planned_town):
    summary, buildings = summary_of(planned_town), layer(planned_town, "buildings")

    assert (summary["target_year"], summary["fossil_share"], summary["renewable_share"]) == (2045, 0, 1)
    assert [each["lawful"] for each in summary["network_shares"]] == [True]
    by_heater = buildings.groupby("on_site_supply")["on_site_heat_kwh"].sum()
    assert by_heater.to_dict() == pytest.approx(summary["on_site_heat_kwh"])
    assert buildings["air_heat_pump_fits"].isna().equals(buildings["supply"] == "unheated")


@pytest.mark.slow
def test_allowing_fossil_fuels_gives_a_warning_on_the_network_that_breaks_the_act(own_town):
    summary = project.run(own_town, {"policy.fossil_fuels": True, "policy.co2_price_eur_per_t": 0}, quiet=True)

    assert summary["fossil_share"] > 0.2
    assert any("1 of 1 network would break Germany's heat planning act in 2045" in text for text in summary["warnings"])
    assert "Not every network keeps" in (own_town / "report.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_mixed_buildings_add_up_by_heater_in_their_table_and_a_cold_network_is_warned_of(own_town):
    cold = {"network.supply_temperature_c": 45, "network.return_temperature_c": 25}

    summary = project.run(own_town, cold | {"existing_heaters.enabled": True}, quiet=True)

    by_technology = layer(own_town, "building_supply").groupby("technology")["heat_kwh"].sum().to_dict()
    assert by_technology == pytest.approx(summary["on_site_heat_kwh"] | {"network": summary["network_heat_kwh"]})
    assert "existing_heat_pump" in by_technology
    assert any("K too cold for 20 buildings on it" in text for text in summary["warnings"])


@pytest.mark.slow
def test_users_columns_connect_forbid_and_deny_a_place(own_town, tmp_path):
    before = layer(own_town, "buildings")
    flats = before.loc[before["use"] == "apartments", "building_id"].iloc[0]
    near, far = before.loc[(before["use"] == "house") & before["edge_id"].notna(), "building_id"].iloc[:2]
    table = tmp_path / "rules.csv"
    table.write_text(f"id,connection,air_heat_pump_fits\n{flats},forbidden,\n{near},required,\n{far},,no\n")

    project.run(own_town, {"building_data.file": table}, quiet=True)

    assert_whole_and_balanced(own_town)
    buildings = layer(own_town, "buildings").set_index("building_id")
    assert buildings.loc[[flats, near], "network_share"].tolist() == [0, 1]
    assert not buildings.loc[far, "air_heat_pump_fits"]
    assert buildings.loc[far, "supply"] in ("air_heat_pump_enclosed", "ground_heat_pump")


@pytest.mark.slow
def test_required_building_that_no_site_can_reach_exits_3_by_name(own_town, tmp_path):
    farm = layer(own_town, "buildings").query("edge_id.isna()")["building_id"].item()
    (tmp_path / "rules.csv").write_text(f"id,connection\n{farm},required\n")

    done = heatplan("run", own_town, "--set", f"building_data.file={tmp_path / 'rules.csv'}")

    assert done.returncode == 3
    assert f"No street lies near enough for the building {farm}, which must connect" in done.stderr


def test_pipes_are_drawn_the_way_that_the_heat_flows(planned_town):
    nodes = gpd.read_file(planned_town / "stages/streets.gpkg", layer="nodes")
    nodes = pd.concat([nodes, layer(planned_town, "sites")]).set_index("node_id")
    pipes = layer(planned_town, "pipes")

    assert len(pipes) > 1
    assert pipes.interpolate(0).geom_equals(nodes.geometry[pipes["from_node"]], align=False).all()


@pytest.mark.slow
def test_workbook_says_where_each_figure_comes_from(own_town):
    project.run(own_town, {"carriers.gas.price_eur_per_kwh": 0.5}, quiet=True)

    book = openpyxl.load_workbook(own_town / "results.xlsx")
    settings = {key: (value, source) for key, value, _, source, _ in book["settings"].values}
    assert settings["carriers.gas.price_eur_per_kwh"] == (0.5, "heatplan.yaml")
    assert settings["network.concurrence"][1].startswith("Dorfner")
    assert "OpenStreetMap" in dict(book["summary"].values)["attribution"]
    assert "gas_boiler" not in summary_of(own_town)["on_site_heat_kwh"]


@pytest.mark.slow
def test_areas_share_out_the_buildings_and_a_boundary_file_replaces_a_name(own_town, tmp_path):
    def buildings(settings):
        project.run(own_town, settings, until="demand", quiet=True)
        return len(gpd.read_file(own_town / "stages/demand.gpkg", layer="buildings"))

    gpd.GeoSeries([shapely.box(EAST, NORTH, EAST + 150, NORTH + 50)], crs=CRS).to_crs(3035).to_file(tmp_path / "b.shp")

    assert buildings({"area.name": "Großdorf"}) == 20
    assert buildings({"area.name": "Weiler"}) == 6
    assert buildings({"area.boundary_file": tmp_path / "b.shp"}) == 5
    with pytest.raises(InputError, match="has no buildings in Forst"):
        buildings({"area.name": "Forst"})


def test_own_site_with_waste_heat_supplies_the_town(own_town, tmp_path):
    site = gpd.GeoDataFrame({"name": ["Dairy"], "waste_heat_kw": [400]}, geometry=[shapely.Point(EAST, NORTH)], crs=CRS)
    site.to_file(tmp_path / "sites.gpkg")

    project.run(own_town, {"sites.file": tmp_path / "sites.gpkg"}, quiet=True)

    plants = layer(own_town, "plants").set_index("technology")
    assert (set(plants["name"]), plants.loc["waste_heat", "capacity_kw"]) == ({"Dairy"}, pytest.approx(400))
    assert_whole_and_balanced(own_town)


def test_zones_and_existing_pipes_drawn_in_qgis_rule_the_plan(own_town, tmp_path):
    def drawn(name, shape):
        layer = gpd.GeoSeries([shape], crs=CRS).translate(EAST, NORTH).to_crs(4326)
        layer.to_file(tmp_path / f"{name}.gpkg")
        return {f"network.{name}_file": tmp_path / f"{name}.gpkg"}

    settings = drawn("existing", shapely.LineString([(0, 6), (320, 6)]))
    settings |= drawn("required", shapely.box(1000, -50, 1400, 50)) | drawn("forbidden", shapely.box(300, 20, 340, 200))

    summary = project.run(own_town, settings, quiet=True)

    assert_whole_and_balanced(own_town)
    streets, pipes = layer(own_town, "streets"), layer(own_town, "pipes")
    ruled = {rule: set(streets.loc[streets[rule], "name"]) for rule in ("existing", "required", "forbidden")}
    assert ruled == {"existing": {"=Main <b>Street</b>"}, "required": {"Long Lane"}, "forbidden": {"Short Street"}}
    assert streets.loc[streets["required"], "has_pipe"].all()
    assert (summary["verdict"]["case"], summary["verdict"]["existing_m"]) == ("existing", pytest.approx(320, abs=1))
    assert pipes.loc[pipes["existing"], "investment_eur"].tolist() == [0, 0]
    # The lane has next to nothing built beside it, so its trench costs a village's 0.7, and a tenth for planning.
    assert pipes.loc[pipes["name"] == "Long Lane", "cost_factor"].tolist() == pytest.approx([0.77] * 4)
    lane = pipes[pipes["name"] == "Long Lane"]
    catalogue_eur = lane["dn"].map({20: 492, 25: 596, 32: 740}) * lane["length_m"]
    assert lane["investment_eur"].tolist() == pytest.approx((0.77 * catalogue_eur).tolist(), rel=0.01)
    assert summary["pipe_investment_eur"] == pytest.approx(pipes["investment_eur"].sum())


@pytest.mark.slow
def test_other_grid_method_system_and_technology_stay_balanced(own_town):
    stove = {"carrier": "gas", "cost_eur_per_building": 0, "cost_eur_per_kw": 0, "upkeep_share": 0}
    stove |= {"lifetime_years": 20, "efficiency": 0.9}
    settings = {"raster.cell_size_m": 62.5, "streets.method": "centreline", "crs": "EPSG:3035", "loads.steps": 3}
    settings |= {"policy.fossil_fuels": True, "carriers.gas.price_eur_per_kwh": 0.03}

    summary = project.run(own_town, settings | {f"on_site.stove.{key}": x for key, x in stove.items()}, quiet=True)

    assert_whole_and_balanced(own_town)
    assert (summary["crs"], len(layer(own_town, "time_steps"))) == ("EPSG:3035", 3)
    assert "stove" in set(layer(own_town, "buildings")["supply"])


@pytest.mark.slow
def test_one_house_without_a_street_gets_a_plan(tmp_path):
    town = Town()
    town.way(rectangle(0, 0, 10, 10), building="house")

    summary = project.run(tmp_path / "p", {"osm.file": town.write(tmp_path / "t.osm")}, quiet=True)

    assert_whole_and_balanced(tmp_path / "p")
    assert (summary["status"], summary["network_length_m"], summary["gap"]) == ("optimal", 0, 0)


def test_area_of_sheds_is_refused(tmp_path):
    town = Town()
    town.way(rectangle(0, 0, 10, 10), building="shed")

    with pytest.raises(InputError, match="no heated buildings"):
        project.run(tmp_path / "p", {"osm.file": town.write(tmp_path / "t.osm")}, quiet=True)


@pytest.mark.parametrize(
    ("crs", "cause"),
    [("EPSG:4326", "degree"), ("EPSG:2263", "foot"), ("EPSG:3857", "distorts"), ("UTM32", "not a known")],
)
def test_system_that_would_falsify_floor_areas_is_refused(own_town, crs, cause):
    with pytest.raises(InputError, match=f"{cause}(.|\n)*such as EPSG:32632"):
        project.run(own_town, {"crs": crs}, quiet=True)
