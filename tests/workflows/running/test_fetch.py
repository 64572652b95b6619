import json
import socket

import geopandas as gpd
import osmnx
import pandas as pd
import pytest
import shapely

from gisdata.errors import InputError
from tests.servers import hit, pvgis_year
from tests.towns import CRS, EAST, NORTH, rectangle, small_town
from tests.workflows.results import assert_whole_and_balanced, heatplan, layer, stage_layer, stage_warnings
from workflows import project
from workflows.refresh import refresh

PLACE = {"area.place": "Großdorf"}
PARTIAL = json.dumps({"elements": [], "remark": "runtime error: Query timed out"}).encode()


def boundary(folder, *boxes):
    shapes = gpd.GeoSeries([shapely.box(*bounds) for bounds in boxes], crs=CRS).translate(EAST, NORTH)
    shapes.to_crs(3035).to_file(folder / "boundary.gpkg")
    return {"area.boundary_file": folder / "boundary.gpkg"}


def run(folder, server, settings, until="extract"):
    return project.run(folder / "town", server.settings | settings, until=until, quiet=True)


@pytest.mark.slow
def test_place_is_shown_downloaded_once_and_planned(tmp_path, server):
    options = [f"--set={key}={value}" for key, value in server.settings.items()]

    done = heatplan("run", tmp_path, "--place", "Großdorf", *options)

    assert '"Großdorf" is Großdorf, Odenwald (relation/1), 0.2 km2' in done.stderr
    assert "Heat plan for Großdorf" in done.stdout
    assert_whole_and_balanced(tmp_path)
    assert len(layer(tmp_path, "buildings")) == 20
    assert pd.read_csv(tmp_path / "loads.csv")["temperature_c"].mean() == pytest.approx(7, abs=0.01)
    assert all(headers["User-Agent"].startswith("heatplan/") for _, _, headers in server.requests)
    (tmp_path / "stages/weather.csv").unlink()
    project.run(tmp_path, {"crs": "EPSG:25832"}, until="weather", quiet=True)
    assert server.asked() == ["search", "interpreter", "tmy"]


def test_download_gives_the_features_of_the_same_file_and_leaves_osmnx_as_it_was(tmp_path, server, town_file):
    area, resolver = boundary(tmp_path, (-100, -100, 2400, 800)), socket.getaddrinfo

    run(tmp_path, server, area)
    project.run(tmp_path / "file", area | {"osm.file": town_file}, until="extract", quiet=True)

    for name in ("outlines", "street_lines", "places", "dropped"):
        assert stage_layer(tmp_path / "town", "extract", name).equals(stage_layer(tmp_path / "file", "extract", name))
    assert (socket.getaddrinfo, osmnx.settings.cache_only_mode) == (resolver, False)


def test_other_boundary_is_downloaded_anew_and_a_far_exclave_on_its_own(tmp_path, server):
    run(tmp_path, server, boundary(tmp_path, (-100, -100, 350, 300)))
    run(tmp_path, server, boundary(tmp_path, (1100, -100, 2100, 100), (90_000, 90_000, 90_100, 90_100)))

    assert server.asked() == ["interpreter"] * 3
    assert len(stage_layer(tmp_path / "town", "extract", "outlines")) == 3


def test_municipality_wins_over_a_lake_and_a_namesake_is_named_and_can_be_chosen(tmp_path, server):
    lake = hit("Großdorfer See", (0, 5000, 100, 5100), 7, 0.9, ("natural", "water"))
    server.hits = [lake, hit("Großdorf Ost", (350, -100, 2350, 800), 2, 0.3), *server.hits]

    run(tmp_path, server, PLACE)
    assert "It also finds Großdorf Ost, Odenwald (relation/2)" in stage_warnings(tmp_path / "town", "extract")[0]
    run(tmp_path, server, {"area.place": "relation/2"})
    assert stage_layer(tmp_path / "town", "extract", "area")["name"].tolist() == ["Großdorf Ost"]


@pytest.mark.parametrize(
    ("hits", "message"),
    [
        ([], 'no municipality with a boundary for "Großdorf"'),
        ([hit("See", (0, 0, 9, 9), 7, 1, ("natural", "water"))], r"finds only: See, Odenwald \(water, relation/7\)"),
        ([hit("Land", (0, 0, 100_000, 100_000))], "would cover 10,00. km2, and the limit is 3,000"),
    ],
)
def test_name_that_is_no_town_is_refused_without_a_download(tmp_path, server, hits, message):
    server.hits = hits

    with pytest.raises(InputError, match=message):
        run(tmp_path, server, PLACE)
    assert server.asked() == ["search"]


@pytest.mark.parametrize(
    ("fault", "message", "tries"),
    [
        (429, "status 429", 4),
        (504, "status 504", 4),
        (403, "status 403", 1),
        (PARTIAL, "sent only part of the data: runtime error: Query timed out", 4),
        (b'{"elements": [{"type": "no', "cut short", 4),
        ("hang up", "broke off its reply", 4),
        (b'{"error": 1}', "something else than was asked for", 1),
        (b'{"elements": []}', "has no buildings in this area", 1),
    ],
)
def test_failing_server_is_asked_a_few_times_and_nothing_of_it_is_kept(tmp_path, server, fault, message, tries):
    server.faults["interpreter"] = [fault] * 20

    with pytest.raises(InputError, match=message):
        run(tmp_path, server, boundary(tmp_path, (-100, -100, 350, 300)))
    assert (server.asked(), list((tmp_path / "town/downloads").iterdir())) == (["interpreter"] * tries, [])


def test_passing_faults_are_outlasted_and_finished_parts_are_not_asked_for_again(tmp_path, server):
    server.faults["interpreter"] = [429, PARTIAL, 504, None, 429, 429]

    run(tmp_path, server, boundary(tmp_path, (-100, -100, 350, 300), (1400, 500, 1600, 700)))

    assert (len(server.asked()), len(stage_layer(tmp_path / "town", "extract", "outlines"))) == (7, 21)


def test_server_that_is_gone_is_named(tmp_path, server):
    server.__exit__()

    with pytest.raises(InputError, match=r"127\.0\.0\.1:\d+ cannot be reached.\n.*download\.nominatim_url"):
        run(tmp_path, server, PLACE)


@pytest.mark.slow
def test_weather_falls_back_and_a_refresh_takes_new_buildings_and_tries_it_again(tmp_path, server):
    server.faults["tmy"] = [pvgis_year(7)[:50_000]] * 4
    summary = run(tmp_path, server, PLACE, "export")
    assert any("PVGIS gave no weather" in warning and "no whole year" in warning for warning in summary["warnings"])
    town = small_town()
    town.way(rectangle(330, 50, 10, 10), building="house")
    server.osm_file = town.write(tmp_path / "new.osm")

    server.faults["interpreter"] = [PARTIAL] * 4
    with pytest.raises(InputError, match="only part"):
        refresh(tmp_path / "town", quiet=True)
    assert not any(project.status(tmp_path / "town").values())
    changes = refresh(tmp_path / "town", quiet=True)

    assert (changes["buildings"]["added"], server.asked().count("search")) == (1, 1)
    assert not any("PVGIS" in warning for warning in changes["warnings"])


def test_helsinki_needs_more_heat_and_less_cooling_than_turin(tmp_path, server, town_file):
    totals = {}
    for name, mean_c in {"helsinki": 6, "turin": 13}.items():
        server.weather = pvgis_year(mean_c)
        run(tmp_path / name, server, {"osm.file": town_file, "weather.source": "pvgis"}, "demand")
        totals[name] = stage_layer(tmp_path / name / "town", "demand", "buildings").select_dtypes("float").sum()

    ratio = totals["helsinki"] / totals["turin"]
    assert ratio["space_heat_kwh"] == pytest.approx(4310 / 2180, rel=0.02)  # the degree days of the two sine waves
    assert (ratio["hot_water_kwh"], ratio["cooling_demand_kwh"] < 0.1) == (1, True)
