import shutil

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from pytest import approx  # noqa: PT013

from gisdata.errors import InputError
from model.loop.carry_over import DistrictSupply
from tests.paths import ROOT
from tests.workflows.results import edit, summary_of
from workflows.examples import haag_loop
from workflows.solve import saved
from workflows.solve.descriptions import DESCRIPTIONS
from workflows.solve.loop import solve_loop
from workflows.solve.loop.input import gather

HAMLET = ROOT / "workflows/examples/multi_energy_tables"
QUARTERS = ["West", "East", "west", "East", "East", "West"]


@pytest.fixture
def hamlet(tmp_path):
    """With a column of districts, and two days of hours."""
    folder = shutil.copytree(HAMLET, tmp_path / "hamlet")
    pd.read_csv(folder / "edges.csv").assign(Quarter=QUARTERS).to_csv(folder / "edges.csv", index=False)
    hour = np.arange(48) % 24
    hours = {"t": np.arange(48), "Power": np.where(hour > 17, 4, 3), "heat": 1, "pv": 1.0 * (abs(hour - 12) < 3)}
    pd.DataFrame(hours).to_csv(folder / "hours.csv", index=False)
    return folder, {"district_column": "Quarter", "series_file": folder / "hours.csv", "pv_max_kw.west": 3000}


@pytest.mark.slow
def test_loop_sizes_batteries_and_plans_again_with_lower_peaks(hamlet, tmp_path):
    out = tmp_path / "out"

    summary = solve_loop(hamlet[0], out, hamlet[1] | {"battery_price_shares": [100, 1, 2]}, quiet=True)

    before, hourly, after = (summary_of(out / name) for name in ("networks", "hourly", "networks_with_storage"))
    districts = gpd.read_file(out / "results.gpkg", layer="districts").set_index("district")
    assert after["demand_kwh"] == approx(before["demand_kwh"]) == hourly["demand_kwh"]
    assert summary["saving_eur"] == approx(before["objective_eur"] - after["objective_eur"])
    assert summary["saving_eur"] > 0
    assert summary["after"]["line_capacity_kw"] < summary["before"]["line_capacity_kw"]
    assert districts["battery_kwh"].sum() == approx(summary["battery_kwh"]) == hourly["storage_kwh"]["battery"]
    assert districts["pv_kw"]["East"] == 0 < districts["pv_kw"]["West"]
    assert districts.geometry["West"].contains(shapely.Point(500250, 5400600))
    sweep = summary["battery_kwh_by_price_share"]
    assert approx(summary["battery_kwh"]) == sweep["1"] >= sweep["2"] >= sweep["100"] == 0
    assert all((out / name).stat().st_size for name in ("map.png", "battery_prices.png", "hourly/plot_west.png"))
    assert "lower" in "\n".join(DESCRIPTIONS["loop"](summary))
    heaters = saved.load(out).series.xs(("heat", "made"), axis=1, level=["commodity", "kind"])
    assert np.ptp(heaters.drop(columns="gas engine", level="name", errors="ignore"), axis=0).max() < 1e-6


@pytest.mark.slow
def test_huge_batteries_under_a_peaked_series_leave_the_energy_as_it_is(hamlet, tmp_path):
    hours = pd.read_csv(hamlet[0] / "hours.csv")
    hours.assign(Power=hours["Power"] ** 2, heat=hours["Power"] ** 2).to_csv(hamlet[0] / "hours.csv", index=False)
    cheap = {"battery.cost_eur_per_kwh": 1, "battery.cost_eur_per_kw": 1}

    summary = solve_loop(hamlet[0], tmp_path / "out", hamlet[1] | cheap, quiet=True)

    before, after = (
        summary_of(tmp_path / "out" / name)["demand_kwh"] for name in ("networks", "networks_with_storage")
    )
    assert summary["peak_reduction_kw"] > 0
    assert after == approx(before)


@pytest.mark.slow
def test_without_a_battery_the_networks_stay_as_they_are(hamlet, tmp_path):
    nodes = hamlet[0] / "nodes.csv"
    pd.read_csv(nodes).drop(columns=["x", "y"]).to_csv(nodes, index=False)

    summary = solve_loop(hamlet[0], tmp_path / "out", hamlet[1] | {"battery.cost_eur_per_kwh": 1e5}, quiet=True)

    assert (summary["battery_kwh"], summary["saving_eur"]) == (0, 0)
    assert summary_of(tmp_path / "out/networks_with_storage")["objective_eur"] == summary["before"]["cost_eur"]
    assert "none pays" in "\n".join(DESCRIPTIONS["loop"](summary))


def test_unknown_column_of_the_hours_is_named(hamlet):
    edit(hamlet[0] / "hours.csv", "t,Power,heat,pv", "t,Power,heat,sun")

    given = gather(hamlet[0], hamlet[1] | {"pv_max_kw.west": 0}, quiet=True)

    assert "are not read: sun" in given.networks.warnings[-1]


def test_districts_come_from_a_column_or_from_polygons(hamlet, tmp_path):
    boxes = [shapely.box(499900, 5399900, 500300, 5400300), shapely.box(500301, 5399900, 500600, 5400300)]
    gpd.GeoDataFrame({"name": ["West", "East"]}, geometry=boxes, crs=32632).to_file(tmp_path / "districts.gpkg")
    drawn = hamlet[1] | {"district_column": None, "districts_file": tmp_path / "districts.gpkg"}

    for settings in (hamlet[1], drawn):
        districts = gather(hamlet[0], settings, quiet=True).districts

        assert [districts.names[each] for each in districts.of_edge] == [name.title() for name in QUARTERS]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"district_column": "Quater"}, 'no column "Quater".*quarter'),
        ({"wind_max_kw.Est": 5}, 'names "Est", which is no district.*East'),
        ({"wind_max_kw.East": 5}, "not a year of 8,760 hours, and has no column for wind"),
        ({"power": "gas"}, 'loop.power is "gas", which is not in demand'),
        ({"feed_in_eur_per_kwh": 0.3}, "bought to be sold"),
        ({"wind_max_kw.St. Anna": 5}, 'names "St. Anna", which is no district'),
        ({"battery.cost": 5}, "Option loop.battery.cost"),
    ],
)
def test_bad_setting_is_refused_before_any_solve(hamlet, change, message):
    with pytest.raises(InputError, match=message):
        gather(hamlet[0], hamlet[1] | change, quiet=True)


@pytest.mark.slow
def test_haag_gets_its_twelve_districts_and_a_year_with_the_peaks_of_its_steps(data):
    given = gather(data.parent / "reference/rivus/haag15", haag_loop.SETTINGS, quiet=True)

    problem, renewables = given.districts.problem, given.year.renewables
    assert given.districts.names == list(haag_loop.LIMITS)
    assert (renewables["pv"].max_kw.sum(), renewables["wind"].max_kw.sum()) == (2950, 20_500)
    assert renewables["wind"].availability.sum() == approx(2700, rel=0.002)
    assert 750 < renewables["pv"].availability.sum() < 1300
    mean = problem.scale @ problem.hours / 8760
    assert (mean * given.year.shapes.max(axis=1))[problem.is_demanded] == approx([1, 1])


@pytest.mark.slow
def test_project_goes_round_the_loop_with_its_own_hours_and_roofs(own_town, tmp_path):
    settings = {
        "districts": 2,
        "typical_periods": 4,
        "check_periods": False,
        "battery.cost_eur_per_kwh": 50,
        "solver.gap": 0.05,
        # Heating with gas leaves the roofs a surplus of power to store.
        "policy.fossil_fuels": True,
        "policy.target_year": 2030,
    }

    summary = solve_loop(own_town, tmp_path / "out", settings, quiet=True)

    networks, hourly = (summary_of(tmp_path / "out" / name) for name in ("networks", "hourly"))
    assert hourly["demand_kwh"] == approx(networks["demand_kwh"], rel=0.01)
    assert summary["hourly"]["new_kw"]["pv"] > 0
    assert summary["hourly"]["unmet_hours"] == 0
    assert summary["battery_kwh"] > 0
    assert summary["saving_eur"] >= 0
    assert "OpenStreetMap" in summary["attribution"]


def test_plants_of_a_project_lift_to_the_networks_temperature_of_each_hour(own_town):
    given = gather(own_town, {"network.mild_supply_temperature_c": 60}, quiet=True)

    air_c = pd.read_csv(own_town / "loads.csv")["temperature_c"].to_numpy()
    supply_c = np.interp(air_c, [-10, 15], [80, 60])
    problem, ratio = given.networks.problem, DistrictSupply(given.districts, None, given.year).ratio
    power_kw = -ratio[list(problem.processes["process"]).index("large_heat_pump"), problem.names.get_loc("electricity")]
    assert power_kw == approx((supply_c - air_c) / (supply_c + 273.15) / 0.45)


@pytest.mark.slow
def test_hour_that_the_steps_did_not_foresee_is_met_by_reinforcing_or_listed(hamlet, tmp_path):
    hours = pd.read_csv(hamlet[0] / "hours.csv")
    hours.assign(Power=hours["Power"].mask(hours["t"] == 20, 14)).to_csv(hamlet[0] / "hours.csv", index=False)
    edit(hamlet[0] / "nodes.csv", "5400200,3000", "5400200,")
    settings = hamlet[1] | {"battery.enabled": False}

    grown, kept = (
        solve_loop(hamlet[0], tmp_path / "out", settings | {"reinforce": may}, quiet=True) for may in (True, False)
    )

    assert (grown["hourly"]["unmet_hours"], kept["hourly"]["unmet_hours"]) == (0, 1)
    assert any("do not meet every hour" in text for text in grown["warnings"])
    assert any("in hour 21" in text for text in kept["warnings"])
