"""Open a project that the last release of format 1 wrote, by running that release."""

import os
import shutil
import subprocess
from functools import partial
from pathlib import Path

import pandas as pd
import pyogrio
import pytest

from heatplan import open as open_plan
from tests.once import made_once
from tests.workflows.release import copy_from_release
from tests.workflows.results import COMMAND, assert_whole_and_balanced, edit, heatplan, summary_of
from workflows.config import file as config_file
from workflows.refresh import refresh
from workflows.scenarios.run import run_scenarios
from workflows.solve.network import solve_network

pytestmark = pytest.mark.slow

OWN = """
# Offers of May
on_site:
  air_heat_pump:
    cost_eur_per_kw: 1600  # with the tank
scenarios:
  dear wood: {plants.biomass_boiler.cost_eur_per_kw: 1500}
"""
# Their keys are the technologies that a plan happens to use.
BY_TECHNOLOGY = ("plant_heat_kwh", "on_site_heat_kwh")


@pytest.fixture(scope="module")
def released(tmp_path_factory, town_file):
    """The drawn town, with its results and scenarios."""
    return made_once(tmp_path_factory, "released", partial(run_release, town_file)) / "town"


def run_release(town_file, parent):
    code, folder = parent / "code", parent / "town"
    code.mkdir()
    copy_from_release(code, "workflows", "pipeline", "model", "gisdata")
    # The release was installed without pyarrow, beside which pandas gives it other types.
    (code / "pyarrow.py").write_text("raise ModuleNotFoundError('pyarrow')\n")

    # Compiling its search would take far longer than running it uncompiled on so few streets.
    environment = os.environ | {"PYTHONPATH": str(code), "NUMBA_DISABLE_JIT": "1"}

    def run(*arguments):
        subprocess.run([*COMMAND, *map(str, arguments)], cwd=code, env=environment, check=True)

    run("init", folder, "--osm", town_file, "--set", "network.pipe_cost_eur_per_m=900")
    edit(folder / "heatplan.yaml", "\nreport:", f"{OWN}report:")
    run("scenarios", folder, "--workers", 1)
    run("run", folder)
    assert summary_of(folder)["format_version"] == 1


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory, released):
    """A copy after `status` and two runs, and what those said."""
    folder = Path(shutil.copytree(released, tmp_path_factory.mktemp("upgraded") / "town"))
    commands = [heatplan(name, folder) for name in ("status", "run", "run")]
    assert [each.returncode for each in commands] == [0, 0, 0], [each.stderr for each in commands]
    return folder, [each.stderr for each in commands]


@pytest.fixture
def copy(tmp_path, released):
    return Path(shutil.copytree(released, tmp_path / "town"))


def test_project_is_upgraded_once_with_its_comments_figures_and_results(released, upgraded):
    folder, said = upgraded

    assert ["now in format 2" in text for text in said] == [False, True, False]
    old_lines, new_lines = ((each / "heatplan.yaml").read_text().splitlines() for each in (released, folder))
    assert [line.split(":")[0].strip() for line in old_lines if line not in new_lines] == [
        "format_version",
        "dear wood",
    ]
    used = pd.read_excel(folder / "results.xlsx", "settings", index_col="key")["value"]
    assert used[["policy.fossil_fuels", "policy.co2_price_eur_per_t", "network.planning_share"]].tolist() == [1, 168, 0]
    assert used[["on_site.air_heat_pump.cost_curve_eur", "on_site.air_heat_pump.backup_heat_share"]].isna().all()
    for name in ("heatplan.yaml", "plan.gpkg", "results.xlsx", "summary.json", "report.html", "scenarios/summary.json"):
        assert (folder / "format_1" / name).read_bytes() == (released / name).read_bytes()
    assert not (folder / "edited").exists()
    assert summary_of(folder)["format_version"] == 2
    assert_whole_and_balanced(folder)


def test_plan_opens_as_it_is(released):
    before = {path: path.stat().st_mtime_ns for path in released.rglob("*")}

    plan = open_plan(released)

    assert plan.summary["format_version"] == 1
    for name in plan.layers:
        fields = pyogrio.read_info(released / "plan.gpkg", layer=name)["fields"]
        assert set(plan[name].columns) - {"geometry"} == set(fields)
    assert "air_heat_pump_fits" not in plan.buildings
    assert plan.pipes["length_m"].sum() == pytest.approx(plan.summary["network_length_m"])
    assert "km of network" in repr(plan)
    assert "<img" in plan._repr_html_()
    assert before == {path: path.stat().st_mtime_ns for path in released.rglob("*")}


def test_every_setting_still_exists(released, upgraded):
    old = set(pd.read_excel(released / "results.xlsx", "settings")["key"])

    assert len(old) > 500
    assert old - config_file.load(upgraded[0] / "heatplan.yaml", {}).config.flat().keys() == set()


def names_in_results(folder):
    """Every file, layer, sheet, column and key. The files in `stages` are internal."""
    files = [path for path in (*folder.glob("[!.]*"), *folder.glob("potentials/*")) if path.is_file()]
    names = {(path.name,) for path in files}
    for path in files:
        if path.suffix == ".gpkg":
            for layer, _ in pyogrio.list_layers(path):
                names |= {(path.name, layer, column) for column in pyogrio.read_info(path, layer=layer)["fields"]}
        elif path.suffix == ".xlsx":
            for sheet, table in pd.read_excel(path, None).items():
                names |= {(path.name, sheet, column) for column in table}
        elif path.suffix == ".csv":
            names |= {(path.name, column) for column in pd.read_csv(path)}
    for key, value in summary_of(folder).items():
        names.add(("summary", key))
        if isinstance(value, dict) and key not in BY_TECHNOLOGY:
            names |= {("summary", key, part) for part in value}
    return names


def test_every_result_still_exists(released, tmp_path):
    shutil.copy(released / "heatplan.yaml", tmp_path)

    assert heatplan("run", tmp_path).returncode == 0

    old = names_in_results(released)
    assert {("plan.gpkg", "pipes", "dn"), ("results.xlsx", "buildings", "supply"), ("summary", "gap")} <= old
    assert old - names_in_results(tmp_path) == set()


def test_scenarios_are_solved_again_and_their_old_results_kept(released, copy):
    summary = run_scenarios(copy, workers=1, quiet=True)

    assert [row["status"] for row in summary["scenarios"]] == ["optimal"] * 2
    scenario = copy / "scenarios/dear wood"
    assert config_file.own_settings(scenario / "heatplan.yaml")["plants.biomass_boiler.planning_share"] == 0
    assert summary_of(scenario / "format_1") == summary_of(released / "scenarios/dear wood")
    assert not list(copy.rglob("edited"))


def test_refresh_compares_with_the_old_plan_and_says_so(released, copy):
    changes = refresh(copy, quiet=True)

    assert changes["before"]["objective_eur"] == summary_of(released)["objective_eur"]
    assert changes["buildings"] == {"added": 0, "removed": 0, "changed": 0, "reestimated": 25}  # by today's figures
    assert "defaults of format 1" in changes["warnings"][-1]


def test_solve_upgrades_the_project_that_it_works_on(released, copy, tmp_path):
    assert solve_network(copy, tmp_path / "out", quiet=True)["status"] == "optimal"

    assert "format_version: 2" in (copy / "heatplan.yaml").read_text()
    assert summary_of(copy / "format_1") == summary_of(released)
