"""The command line on Windows: names beyond ASCII, results that are open in other programs, and several workers.

`make test-windows` runs these, on Linux under Wine. No other command collects them.
"""

import _winapi
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pytest

from gisdata.formats.files import digest
from tests.towns import small_town
from tests.workflows.results import COMMAND, assert_whole_and_balanced, layer, summary_of

RESULTS = ("plan.gpkg", "results.xlsx", "map.png", "summary.json", "report.html")
OTHER_SETTING = ("--set", "network.connection_share=0.5")
FILE_SHARE_READ = 1
HANG_S = 900


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """A user's folder, which is the one for temporary files too."""
    return tmp_path_factory.mktemp("home") / "Jürgen Müller"


@pytest.fixture(scope="module")
def osm_file(home):
    folder = home / "Karten für Wärme"
    folder.mkdir(parents=True)
    return small_town().write(folder / "Großdorf Süd.osm")


def heatplan(home, *arguments):
    """Run a command whose output is piped, which Windows does in its ANSI code page."""
    environment = {name: value for name, value in os.environ.items() if name not in ("PYTHONUTF8", "PYTHONIOENCODING")}
    environment |= {"TEMP": str(home), "TMP": str(home)}
    command = [*COMMAND, *arguments]
    return subprocess.run(command, cwd=home, env=environment, capture_output=True, encoding="mbcs", timeout=HANG_S)


@pytest.fixture(scope="module")
def first_run(home, osm_file):
    return heatplan(home, "run", "Wärmeplan 2045", "--osm", osm_file)


@pytest.fixture
def town(home, first_run, tmp_path):
    assert first_run.returncode == 0, first_run.stderr
    return Path(shutil.copytree(home / "Wärmeplan 2045", tmp_path / "Wärmeplan Süd"))


@contextmanager
def open_as_in_qgis(geopackage):
    """Yield a function that has another process read the buildings' cost, through a handle that it keeps open."""
    command = [sys.executable, Path(__file__).with_name("holder.py"), geopackage]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as holder:

        def read_cost_eur():
            print(file=holder.stdin, flush=True)
            return float(holder.stdout.readline())

        yield read_cost_eur


@contextmanager
def open_as_in_excel(workbook):
    """Hold a file for writing, and let others only read it."""
    access = _winapi.GENERIC_READ | _winapi.GENERIC_WRITE
    handle = _winapi.CreateFile(str(workbook), access, FILE_SHARE_READ, 0, _winapi.OPEN_EXISTING, 0, 0)
    try:
        yield
    finally:
        _winapi.CloseHandle(handle)


def cost_in_all_results_eur(folder):
    """Return the buildings' cost, once the results are found to agree on it."""
    assert_whole_and_balanced(folder)
    cost_eur = layer(folder, "buildings")["annual_cost_eur"].sum()
    sheet = pd.read_excel(folder / "results.xlsx", "buildings", engine="openpyxl")
    assert sheet["annual_cost_eur"].sum() == pytest.approx(cost_eur)
    return cost_eur


def digests(folder):
    return {name: digest(folder / name) for name in RESULTS}


def test_town_is_planned_in_a_folder_with_an_umlaut_and_a_space(town):
    assert cost_in_all_results_eur(town) > 0
    assert summary_of(town)["heated_building_count"] == 25


def test_piped_output_is_in_the_ansi_code_page(first_run):
    assert "Open Wärmeplan 2045\\plan.gpkg in QGIS" in first_run.stdout


def test_town_is_planned_again_while_qgis_holds_the_geopackage(home, town):
    before = digests(town)

    with open_as_in_qgis(town / "plan.gpkg") as read_cost_eur:
        old_cost_eur = read_cost_eur()
        with pytest.raises(PermissionError):  # or else this would not be Windows
            (town / "plan.gpkg").rename(town / "moved.gpkg")
        done = heatplan(home, "run", town, *OTHER_SETTING)
        assert done.returncode == 0, done.stderr
        new_cost_eur = read_cost_eur()

    assert new_cost_eur != pytest.approx(old_cost_eur)
    assert new_cost_eur == pytest.approx(cost_in_all_results_eur(town))
    assert not digests(town).items() & before.items()
    assert "out of date" not in heatplan(home, "status", town).stdout


def test_workbook_that_excel_holds_leaves_the_old_results_whole(home, town):
    before = digests(town)

    with open_as_in_excel(town / "results.xlsx"):
        refused = heatplan(home, "run", town, *OTHER_SETTING)

    assert refused.returncode == 2, refused.stderr
    assert "results.xlsx" in refused.stderr
    assert digests(town) == before

    done = heatplan(home, "run", town, *OTHER_SETTING)

    assert done.returncode == 0, done.stderr
    assert cost_in_all_results_eur(town) > 0
    assert not digests(town).items() & before.items()


def test_batch_runs_on_two_workers_with_names_beyond_the_code_page(home, osm_file):
    region = home / "Powiat Łódź.osm"
    region.write_bytes(osm_file.read_bytes().replace(b"Weiler", "Łąka Górna".encode()))
    out = home / "Wärmepläne im Kreis"

    done = heatplan(home, "batch", out, "--osm", region, "--workers", "2")

    assert done.returncode == 0, done.stderr
    table = pd.read_csv(out / "summary.csv", index_col="name")
    assert table["status"].to_dict() == {"Forst": "empty", "Großdorf": "optimal", "Łąka Górna": "optimal"}
    assert table["heated_building_count"].sum() == 25
    assert_whole_and_balanced(out / "Großdorf")
    assert_whole_and_balanced(out / "Łąka Górna")
