import re
import signal
import subprocess
import sys
import time

import pytest

from tests.workflows.results import COMMAND, assert_whole_and_balanced, heatplan, summary_of
from workflows import project


def start_until(line, *arguments):
    process = subprocess.Popen(
        [*COMMAND, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    )
    assert any(re.match(line, said) for said in process.stderr)
    return process


def test_up_to_date_run_says_what_the_plan_is_and_loads_no_heavy_library(own_town):
    command = [sys.executable, "-X", "importtime", "-m", "workflows", "run", str(own_town)]

    done = subprocess.run(command, capture_output=True, text=True, check=True)

    assert done.stdout.startswith("Heat plan for Town: 0.4 km of network is worth a study (marginal).\n")
    assert re.search(r" +Demand +6\.6 GWh a year in 25 heated buildings\n +Network +0\.4 km", done.stdout)
    assert "export     up to date" in done.stderr
    assert not re.search(r"\| +(numpy|pandas|pyomo)$", done.stderr, re.MULTILINE)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "Give the town's data with --osm FILE"),
        (["--osm", "{folder}/missing.pbf"], "missing.pbf does not exist"),
        (["--osm", "{folder}/empty.pbf"], "empty.pbf is empty"),
        (["--osm", "{folder}/cut.osm"], "cut.osm is cut short"),
        (["--osm", "{town}", "--area", "Grossdorff"], "Its areas are: Forst, Großdorf, Weiler."),
        (["--osm", "{town}", "--area", "Weiler", "--boundary", "b.gpkg"], "Give one of them"),
        (["--osm", "{town}", "--set", "solver.timelimit=5"], 'Did you mean "solver.time_limit_s"'),
        (["--osm", "{town}", "--set", "gap"], "has no KEY=VALUE"),
        (["--osm", "{town}", "--gap", "5"], "solver.gap is 5.0"),
    ],
)
def test_bad_input_exits_2_with_a_plain_message(tmp_path, town_file, options, message):
    (tmp_path / "empty.pbf").touch()
    (tmp_path / "cut.osm").write_bytes(town_file.read_bytes()[:5000])

    done = heatplan("run", tmp_path / "p", *(option.format(folder=tmp_path, town=town_file) for option in options))

    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.slow
def test_impossible_cap_exits_3_with_the_lowest_that_works(own_town):
    refused = heatplan("run", own_town, "--set", "policy.co2_cap_t=0")
    lowest_t = re.search(r"The lowest that can be met is ([\d.]+) t", refused.stderr)[1]

    assert refused.returncode == 3
    assert project.run(own_town, {"policy.co2_cap_t": float(lowest_t)}, quiet=True)["co2_t"] <= float(lowest_t) + 1e-6


def test_init_and_status_run_nothing(tmp_path, town_file):
    assert heatplan("init", tmp_path, "--osm", town_file, "--time-limit", 5).returncode == 0

    assert heatplan("status", tmp_path).stdout.count("out of date: it has not run yet") == 10
    assert [path.name for path in tmp_path.glob("[!.]*")] == ["heatplan.yaml"]
    assert heatplan("status", tmp_path / "elsewhere").returncode == 2


@pytest.mark.slow
def test_run_killed_while_it_writes_leaves_the_old_results_and_the_next_carries_on(own_town, planned_town):
    with start_until("export +running", "run", own_town, "--set", "network.enabled=false") as process:
        while process.poll() is None and not (own_town / "stages/.partial/stages/pending/plan.gpkg").exists():
            time.sleep(0.005)
        process.kill()

    assert summary_of(own_town) == summary_of(planned_town)
    assert_whole_and_balanced(own_town)
    assert "optimise   up to date" in heatplan("run", own_town).stderr
    assert summary_of(own_town)["network_length_m"] == 0


@pytest.mark.slow
def test_ctrl_c_during_the_solve_keeps_the_best_plan_so_far(tmp_path, data):
    options = ["--osm", data / "osm/lauf.osm.pbf", "--gap", 0, "--time-limit", 200]
    with start_until("optimise +(solving|building|searching)", "run", tmp_path, *options) as process:
        process.send_signal(signal.SIGINT)
        process.communicate()

    assert (process.returncode, summary_of(tmp_path)["status"]) == (0, "interrupted")
    assert summary_of(tmp_path)["saving_eur"] > 0
    assert_whole_and_balanced(tmp_path)
    assert project.status(tmp_path)["optimise"] == ["it was interrupted"]


@pytest.mark.slow
def test_demo_plans_a_real_place_and_warns_that_its_weather_is_far_away(tmp_path, own_town):
    done = heatplan("demo", tmp_path / "demo")

    assert done.returncode == 0
    assert_whole_and_balanced(tmp_path / "demo")
    assert summary_of(tmp_path / "demo")["building_count"] > 400
    assert summary_of(tmp_path / "demo")["network_length_m"] > 5000
    assert re.search(r"Warning: The weather .* 9\d\d km away", done.stdout)
    assert "holds another project" in heatplan("demo", own_town).stderr
