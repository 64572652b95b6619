import json
import shutil
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest

from gisdata.errors import InputError
from gisdata.report.words import texts
from tests.workflows.results import assert_whole_and_balanced, edit, layer, small_town_kwh, summary_of
from workflows import project
from workflows.config import file as config_file
from workflows.running.progress import Progress
from workflows.running.stage_table import STAGES
from workflows.scenarios.comparison import operators_figures, sensitivity
from workflows.scenarios.definition import read_scenarios, require_few_scenarios
from workflows.scenarios.run import describe, run_scenarios

ODD_NAME = '../=Süd/Ost <b>"v1.2"</b>'
STUDY = f"""
scenarios:
  '{ODD_NAME}':
    network: {{enabled: false}}
  too strict:
    policy.co2_cap_t: 1
sweeps:
  demand.renovation_saving: [0.02]
"""


def with_study(folder, text):
    with (folder / "heatplan.yaml").open("a", encoding="utf-8") as file:
        file.write(text)
    return folder


def defined(folder, text=""):
    config = config_file.load(with_study(folder, text) / "heatplan.yaml", {}).config
    return {scenario.name: scenario for scenario in read_scenarios(folder, config, ["comparison.csv"], Progress())[0]}


def table_of(folder):
    return pd.read_excel(folder / "scenarios/comparison.xlsx", index_col="scenario")


@pytest.mark.parametrize(("stock", "changes"), [({}, [187]), ({"heat": 200.0, "hot_water": 13.0}, [220, 13])])
def test_percentage_moves_the_figure_of_the_countrys_stock_and_needs_no_second_base(tmp_path, stock, changes):
    project.init(tmp_path)
    with_study(tmp_path, "scenarios: {more: {demand.uses.house.heat_kwh_per_m2: +10%}}")
    config = config_file.load(tmp_path / "heatplan.yaml", {}).config
    figures = {f"demand.uses.house.{name}_kwh_per_m2": value for name, value in stock.items()}

    (_, more), _ = read_scenarios(tmp_path, config, [], Progress(), figures)

    assert list(more.changes.values()) == changes


def test_usual_set_moves_each_input_from_the_projects_own_figure(tmp_path):
    project.init(tmp_path, {"network.connection_share": 0.9, "carriers.electricity.price_eur_per_kwh": 0.2})

    scenarios = defined(tmp_path)

    assert len(scenarios) == 16
    assert scenarios["electricity price +30%"].changes["carriers.electricity.price_eur_per_kwh"] == 0.26
    assert sorted(scenarios["network temperature 70"].changes.values()) == [40, 60, 70]
    assert [each.value for each in scenarios.values() if each.input == "connection share"] == [0.7, 1]


@pytest.mark.parametrize("fossil_fuels", [False, True])
def test_usual_set_varies_fossil_prices_only_where_they_count_and_the_report_knows_its_names(tmp_path, fossil_fuels):
    project.init(tmp_path, {"policy.fossil_fuels": fossil_fuels, "on_site.ground_heat_pump.cost_eur_per_kw": 2000})

    scenarios = defined(tmp_path)

    inputs = {each.input for each in scenarios.values() if each.base}
    assert (len(scenarios), "gas price" in inputs, "CO2 price" in inputs) == (16, fossil_fuels, fossil_fuels)
    assert inputs <= texts("en")["names"].keys() & texts("de")["names"].keys()
    assert scenarios["heat pump cost -30%"].changes == {
        "on_site.air_heat_pump.cost_curve_eur": pytest.approx(0.7 * 5909),
        "on_site.ground_heat_pump.cost_eur_per_building": pytest.approx(0.7 * 24400),
        "on_site.ground_heat_pump.cost_eur_per_kw": 1400,
    }


@pytest.mark.parametrize("settings", [{}, {"on_site.air_heat_pump.cost_curve_eur": 5000}])
def test_relative_change_of_a_cost_line_is_measured_against_that_line(tmp_path, settings):
    project.init(tmp_path, settings)

    scenarios = defined(tmp_path, "sweeps: {on_site.air_heat_pump.cost_eur_per_kw: [-30%]}")

    swept = scenarios["on_site.air_heat_pump.cost_eur_per_kw -30%"]
    heaters = [each.file(tmp_path, tmp_path).config.on_site["air_heat_pump"] for each in (scenarios[swept.base], swept)]
    assert [(each.cost_curve_eur, each.cost_eur_per_kw) for each in heaters] == [(None, 1450), (None, 1015)]


def test_relative_change_moves_the_figure_of_the_scenarios_own_year(tmp_path):
    project.init(tmp_path)

    scenarios = defined(tmp_path, "scenarios: {a: {policy.target_year: 2035, policy.co2_price_eur_per_t: +50%}}")

    assert scenarios["a"].changes["policy.co2_price_eur_per_t"] == 1.5 * 152
    assert scenarios["a"].base == "base"


def test_sweeps_can_be_written_in_three_ways_and_each_model_gets_a_base(tmp_path):
    text = """
sweeps:
  policy.co2_price_eur_per_t: [100]
  network: {connection_share: [-50%]}
  tariff: {model: network, key: heat_price_eur_per_kwh, values: [+20%], set: {outages: true}}
scenarios:
  comparison.csv: {model: multi_energy, multi_energy.steps: 4}
"""

    scenarios = defined(tmp_path, text)

    assert {name: (each.changes, each.base) for name, each in scenarios.items()} == {
        "base (multi-energy)": ({}, ""),
        "comparison.csv": ({"multi_energy.steps": 4}, "base (multi-energy)"),
        "base": ({}, ""),
        "policy.co2_price_eur_per_t 100": ({"policy.co2_price_eur_per_t": 100}, "base"),
        "network.connection_share -50%": ({"network.connection_share": 0.35}, "base"),
        "base (tariff)": ({"outages": True}, ""),
        "tariff +20%": ({"outages": True, "heat_price_eur_per_kwh": 0.09}, "base (tariff)"),
    }
    assert scenarios["comparison.csv"].folder.startswith("comparison_csv_")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("scenarios: {a: {}, b: {policy.co2_cap: 5}}", r'scenario "b".*Did you mean "policy.co2_cap_t"'),
        ("scenarios: {a: {heat_price_eur_per_kwh: 0.1}}", r'scenario "a".*is not a setting'),
        ("scenarios: {a: {model: network, heat_price_eur_per_kwh: 9}}", r'scenario "a".*write 12 cents as'),
        ("scenarios: {a: {model: pathway, policy.target_year: 2026}}", r'scenario "a".*does not come after'),
        ("scenarios: {a: {model: rastr}}", 'Did you mean "raster"'),
        ("scenarios: {a: {sites.file: gone.gpkg}}", r'scenario "a".*gone.gpkg does not exist'),
        ("scenarios: {a: {policy.co2_cap_t: -10%}}", "the project has no number for it"),
        ("scenarios: {base: {policy.co2_cap_t: 5}}", 'a second scenario "base"'),
        ("scenarios: {a: {network.pipe_cost_eur_per_m: 40%}}", r"Write \+40% or -40%"),
        ("scenarios: [a, b]", "should be a section"),
        ("scenario: {a: {}}", 'Did you mean "scenarios"'),
        ("sweeps: {network.connection_share: [0.5, 1.5]}", r'"network.connection_share 1.5".*less than or equal to 1'),
        ("sweeps: {network.connection_share: 0.5}", "has no list of values"),
        ("sweeps: {a: {key: title, value: [1]}}", 'Did you mean "values"'),
    ],
)
def test_bad_scenario_is_refused_before_anything_is_solved(tmp_path, town_file, text, message):
    project.init(tmp_path, {"osm.file": town_file})

    with pytest.raises(InputError, match=message):
        run_scenarios(with_study(tmp_path, text), workers=1, quiet=True)

    assert not list(tmp_path.glob("*/"))


def test_input_with_the_widest_swing_in_cost_comes_first():
    rows = [
        ("base", "", "", 100, 50),
        ("a1", "base", "a", 103, 60),
        ("b1", "base", "b", 98, 51),
        ("b2", "base", "b", 102, 52),
        ("c1", "base", "c", None, None),
    ]
    table = pd.DataFrame(rows, columns=["scenario", "base", "input", "objective_eur", "co2_t"])

    swings = sensitivity(table.assign(network_length_m=0.0, value=table["scenario"], stands_for=""))

    columns = ["input", "low_objective_eur", "high_objective_eur", "high_co2_t"]
    assert swings[columns].to_numpy().tolist() == [["b", -2, 2, 2], ["a", 0, 3, 10]]
    assert swings["low_objective_eur_at"].dropna().tolist() == ["b1"]


def test_input_with_a_base_of_its_own_is_measured_against_that_and_ranked_with_the_others():
    rows = [
        ("base", "", "", "", 100),
        ("a", "base", "a", "", 103),
        ("twin", "", "", "base", 110),
        ("b", "twin", "b", "", 101),
    ]
    table = pd.DataFrame(rows, columns=["scenario", "base", "input", "stands_for", "objective_eur"])

    swings = sensitivity(table.assign(co2_t=0.0, network_length_m=0.0, value=None))

    assert swings[["base", "input", "low_objective_eur"]].to_numpy().tolist() == [["base", "b", -9], ["base", "a", 0]]


@pytest.mark.slow
def test_scenarios_reuse_stages_are_compared_and_grade_the_streets(own_town, capsys):
    summary = run_scenarios(with_study(own_town, STUDY), workers=1, quiet=True)

    table, out = table_of(own_town), own_town / "scenarios"
    assert table["status"].to_dict() == {
        "base": "optimal",
        ODD_NAME: "optimal",
        "too strict": "infeasible",
        "demand.renovation_saving 0.02": "optimal",
    }
    assert "co2_cap_t" in table["reason"]["too strict"]
    assert "too strict" in "".join(describe(summary, own_town))
    # A workbook holds 16 digits.
    assert table["objective_eur"]["base"] == float(f"{summary_of(own_town)['objective_eur']:.16g}")
    assert table["objective_eur"][ODD_NAME] == pytest.approx(summary_of(own_town)["on_site_only_eur"])
    hot_water_kwh = 25 * 20 * 3060 + 17 * 5 * 150
    space_kwh = sum(small_town_kwh(own_town)) - hot_water_kwh
    assert table["heat_demand_kwh"].iloc[-1] == pytest.approx(0.98 * space_kwh + hot_water_kwh, rel=1e-3)
    assert pd.read_csv(out / "comparison.csv")["reason"].notna().sum() == 1
    assert all((out / name).stat().st_size > 10_000 for name in ("cost_co2.png", "sensitivity.png", "sweeps.png"))

    def reused(name):
        records = (out / table["folder"][name] / "stages").glob("*.json")
        own = {path.stem: json.loads(path.read_text()) for path in records if path.stem in STAGES}
        theirs = {stage: json.loads((own_town / f"stages/{stage}.json").read_text()) for stage in own}
        return {stage for stage in own if own[stage] | {"replaced": 0} == theirs[stage] | {"replaced": 0}}

    assert (out / table["folder"][ODD_NAME]).resolve().parent == out.resolve()
    assert reused(ODD_NAME) == {"extract", "weather", "demand", "streets", "raster", "loads", "potentials"}
    assert reused("demand.renovation_saving 0.02") == {"extract", "weather"}
    assert_whole_and_balanced(out / table["folder"][ODD_NAME])

    streets = gpd.read_file(out / "suitability.gpkg", layer="streets")
    graded = own_town, out / table["folder"].iloc[-1]
    is_piped = [streets["edge_id"].isin(layer(folder, "pipes")["edge_id"]) for folder in graded]
    assert table["graded"].tolist() == [True, False, False, True]
    assert is_piped[0].sum() == 2
    assert (streets["scenario_share"] == sum(is_piped) / 2).all()
    grades = {0: "very_likely_unsuitable", 0.5: "likely_suitable", 1: "very_likely_suitable"}
    assert streets["grade"].tolist() == streets["scenario_share"].map(grades).tolist()
    assert table["changes"][ODD_NAME] == "network.enabled: True to False"
    assert table["co2_t"][ODD_NAME] == pytest.approx(summary_of(own_town)["on_site_only_co2_t"])
    assert "&lt;b&gt;&#34;v1.2" in (own_town / "report.html").read_text(encoding="utf-8")

    edit(own_town / "heatplan.yaml", "co2_cap_t: 1\n", "co2_cap_t: 9999\n")
    run_scenarios(own_town, workers=1)
    assert capsys.readouterr().err.count(": up to date") == 3
    assert set(table_of(own_town)["status"]) == {"optimal"}

    project.run(own_town, {"network.connection_share": 0.8}, quiet=True)
    assert "belong to an earlier plan" in (own_town / "report.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_project_without_any_plan_still_gets_its_table(own_town):
    with_study(own_town, "sweeps: {policy.co2_cap_t: [2]}")

    summary = run_scenarios(own_town, {"policy.co2_cap_t": 1}, workers=1, quiet=True)

    assert table_of(own_town)["status"].tolist() == ["infeasible"] * 2
    assert (summary["plan_id"], summary["sensitivity"]) == (None, [])


@pytest.mark.slow
def test_every_model_runs_as_a_scenario_with_the_projects_own_files(tmp_path, town_file):
    folder = tmp_path / "town"
    folder.mkdir()
    quick = {"solver.gap": 0.05, "dispatch.typical_periods": 2, "dispatch.check_periods": False, "loop.districts": 1}
    quick |= {"loop.typical_periods": 2, "loop.check_periods": False, "osm.file": shutil.copy(town_file, folder)}
    project.init(folder, quick)
    models = ("network", "raster", "multi-energy", "dispatch", "loop", "pathway")
    study = "scenarios:\n" + "".join(f"  base ({model}): {{model: {model}}}\n" for model in models)
    (Path(with_study(folder, study + "  mine: {model: network}\n")) / "scenarios/mine").mkdir(parents=True)
    project.init(folder / "scenarios/mine")

    first = run_scenarios(folder, workers=1, quiet=True)

    table = table_of(folder)
    assert table["objective_eur"][:6].notna().all()
    assert table["co2_t"][1:6].notna().all()
    assert "is a project of your own" in table["reason"]["mine"]
    written = {path: path.stat().st_mtime_ns for path in folder.glob("scenarios/*/summary.json")}
    assert run_scenarios(folder, workers=1, quiet=True) == first
    assert written == {path: path.stat().st_mtime_ns for path in written}


def test_scenarios_are_counted_before_any_is_built(tmp_path):
    project.init(tmp_path)
    sweeps = f"sweeps:\n  solver.seed: {list(range(150))}\n  no.such.key: {list(range(60))}\n"

    with pytest.raises(
        InputError, match=r'"solver.seed", asks for 210 scenarios, and the limit is 200.\n.*limits.scen'
    ):
        run_scenarios(with_study(tmp_path, sweeps))
    require_few_scenarios(tmp_path / "heatplan.yaml", {"limits.scenarios": 210})


def test_number_of_scenarios_is_announced(tmp_path, capsys):
    project.init(tmp_path)

    defined(tmp_path, "sweeps:\n  solver.seed: [1, 2]\n")

    assert "scenarios  2 to compare with the project" in capsys.readouterr().err


def test_options_hold_for_the_scenarios_before_they_are_saved(own_town, monkeypatch):
    def stop(*_):
        raise KeyboardInterrupt

    before = (with_study(own_town, STUDY) / "heatplan.yaml").read_text(encoding="utf-8")
    monkeypatch.setattr("workflows.scenarios.run.run_stages", stop)

    with pytest.raises(KeyboardInterrupt):
        run_scenarios(own_town, {"policy.co2_price_eur_per_t": 7}, workers=1, quiet=True)

    assert (own_town / "heatplan.yaml").read_text(encoding="utf-8") == before
    assert defined(own_town)["too strict"].file(own_town, own_town).config.policy.co2_price_eur_per_t == 7


def test_business_cases_add_up_over_the_planned_networks_and_other_models_have_none():
    case = {"npv_eur": -1, "funding_gap_eur": 3, "subsidy_eur": 2}
    networks = [case | {"outlook": outlook} for outlook in ("firm", "marginal", "possible")]

    assert operators_figures({"verdict": {}, "networks": networks}) == {key: 2 * eur for key, eur in case.items()}
    assert operators_figures({"networks": {"gap": 0}}) == dict.fromkeys(case)
