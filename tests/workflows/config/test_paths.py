from pathlib import Path

import pytest

from gisdata.errors import InputError
from workflows import project
from workflows.config import file as config_file
from workflows.config.paths import found_again, stored_path, with_paths_from


def made(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("content")
    return path


def saved(folder):
    return config_file.own_settings(folder / "heatplan.yaml")["osm.file"]


def test_project_moves_with_the_file_beside_it(tmp_path):
    project.init(tmp_path / "a/p", {"osm.file": made(tmp_path / "a/town.osm")})
    (tmp_path / "a").rename(tmp_path / "b")

    project.init(tmp_path / "b/p", {"policy.co2_price_eur_per_t": 100})

    assert saved(tmp_path / "b/p") == "../town.osm"


@pytest.mark.parametrize(
    ("folder", "file", "expected"),
    [
        ("home/p", "home/town.osm", "../town.osm"),
        ("home/work/plans/p", "home/work/data/town.osm", "../../data/town.osm"),
        ("home/work/p", "home/Downloads/town.osm", None),
        ("home/p", "other/town.osm", None),
    ],
)
def test_file_that_shares_only_the_home_folder_stays_absolute(tmp_path, monkeypatch, folder, file, expected):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))

    assert stored_path(tmp_path / folder, made(tmp_path / file)) == (expected or (tmp_path / file).as_posix())


def test_path_leads_to_its_file_through_links(tmp_path):
    town = made(tmp_path / "data/town.osm")
    (tmp_path / "deep/er/p").mkdir(parents=True)
    try:
        (tmp_path / "p").symlink_to(tmp_path / "deep/er/p")
    except OSError:
        pytest.skip("this user may not make links")
    (tmp_path / "p/inputs").symlink_to(town.parent)

    assert (tmp_path / "p" / stored_path(tmp_path / "p", town)).samefile(town)
    assert stored_path(tmp_path / "p", tmp_path / "p/inputs/town.osm") == "inputs/town.osm"


@pytest.mark.parametrize(
    ("old", "lies_at", "new"),
    [
        (r"Q:\Users\Anna\town.osm", "town.osm", "../town.osm"),
        ("/gone/data/town.osm", "data/town.osm", "../data/town.osm"),
        ("../../gone/town.osm", "p/town.osm", "town.osm"),
    ],
)
def test_file_that_is_gone_is_found_in_or_beside_the_project(tmp_path, capsys, old, lies_at, new):
    made(tmp_path / lies_at)
    made(tmp_path / "p/heatplan.yaml").write_text(f"osm:\n  file: '{old}'  # from Anna\n")

    project.init(tmp_path / "p")

    assert saved(tmp_path / "p") == new
    assert f"{old} is gone, so osm.file is taken to be {new}" in capsys.readouterr().err


def test_mistyped_option_is_not_taken_for_a_file_of_that_name(tmp_path):
    made(tmp_path / "town.osm")

    with pytest.raises(InputError, match="does not exist"):
        project.init(tmp_path / "p", {"osm.file": tmp_path / "new/town.osm"})


def test_saved_absolute_path_and_backslashes_hold_on_any_system(tmp_path):
    year = made(tmp_path / "data/year.epw").as_posix()
    made(tmp_path / "data/town.osm")
    made(tmp_path / "p/heatplan.yaml").write_text(f"osm.file: ..\\data\\town.osm\nweather.file: '{year}'\n")

    config = project.checked_file(tmp_path / "p", {}).config

    assert (config.osm.file, config.weather.file) == ("../data/town.osm", year)


def test_scenario_sees_the_projects_files_from_its_own_folder():
    settings = {"osm.file": "../town.osm", "weather.file": "C:/data/year.epw"}

    moved = with_paths_from(settings, Path("p"), Path("p/scenarios/base"))

    assert moved == {"osm.file": "../../../town.osm", "weather.file": "C:/data/year.epw"}


def test_result_of_the_project_is_not_taken_for_a_lost_file_of_its_name(tmp_path):
    made(tmp_path / "p/loads.csv")

    assert found_again(tmp_path / "p", "C:/data/loads.csv") is None
    made(tmp_path / "loads.csv")
    assert found_again(tmp_path / "p", "C:/data/loads.csv") == "../loads.csv"


def test_folder_of_layers_is_no_osm_file(tmp_path):
    with pytest.raises(InputError, match="is a folder"):
        project.init(tmp_path / "p", {"osm.file": made(tmp_path / "data/own.gpkg").parent})
