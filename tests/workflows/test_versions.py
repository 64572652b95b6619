"""heatplan as a user installs it, outside the checkout: with the lowest declared versions, and with the newest."""

import os
import subprocess
import tomllib
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

import pandas as pd
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

from tests.paths import ROOT
from tests.workflows.results import assert_whole_and_balanced, layer, summary_of
from workflows import project

pytestmark = pytest.mark.slow

FARM_KWH = 54_321


@dataclass(frozen=True)
class Installation:
    """An environment that `make test-slow` made, and a folder of further packages for its path."""

    folder: Path
    more_packages: Path | None = None

    def run(self, program, *arguments):
        environment = os.environ | {"PYTHONPATH": str(self.more_packages or "")}
        command = [self.folder / "bin" / program, *arguments]
        done = subprocess.run(command, cwd=self.folder, env=environment, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def plan(self, folder, settings):
        self.run("heatplan", "run", folder / "town", *(f"--set={key}={value}" for key, value in settings.items()))
        self.run("heatplan", "solve", "pathway", folder / "town", "--out", folder / "pathway")

    def text_storage(self):
        return self.run("python", "-c", "import pandas; print(pandas.StringDtype().storage)").strip()


def environment(name):
    if not (ROOT / ".venv" / name / "installed").exists():
        pytest.skip(f"needs .venv/{name}: run make test-slow")
    return ROOT / ".venv" / name


@pytest.fixture(scope="module")
def settings(town_file, planned_town, tmp_path_factory):
    """The small town, with a workbook that has the farm's demand."""
    buildings = layer(planned_town, "buildings")
    farm = buildings.loc[buildings["name"].eq("=1+1 $x$"), ["building_id"]]
    workbook = tmp_path_factory.mktemp("own") / "meters.xlsx"
    farm.assign(heat_demand_kwh=FARM_KWH).to_excel(workbook, index=False)
    return {"osm.file": town_file, "building_data.file": workbook}


@pytest.fixture(scope="module")
def pinned_summary(settings, tmp_path_factory):
    return project.run(tmp_path_factory.mktemp("pinned") / "town", settings, quiet=True)


def assert_planned_alike(folder, pinned_summary):
    summary = summary_of(folder)
    assert_whole_and_balanced(folder)
    assert summary["measured_heat_kwh"] == pytest.approx(FARM_KWH)
    for key in ("heat_demand_kwh", "network_length_m", "objective_eur"):
        assert summary[key] == pytest.approx(pinned_summary[key], rel=1e-3)
    assert "Großdorf" in (folder / "report.html").read_text(encoding="utf-8")


def assert_same_sheets(path, expected_path):
    sheets, expected = (pd.read_excel(each, sheet_name=None, engine="openpyxl") for each in (path, expected_path))
    assert list(sheets) == list(expected)
    for name in expected:
        pd.testing.assert_frame_equal(sheets[name], expected[name], obj=name)


def test_lowest_versions_are_the_declared_bounds():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = declared["optional-dependencies"]
    requirements = map(Requirement, [*declared["dependencies"], *extras["demo"], *extras["parallel"]])
    bounds = {
        canonicalize_name(requirement.name): Version(bound.version)
        for requirement in requirements
        for bound in requirement.specifier
        if bound.operator == ">="
    }
    packages = metadata.distributions(path=list(map(str, environment("lowest").glob("lib/*/site-packages"))))
    installed = {canonicalize_name(package.name): Version(package.version) for package in packages}

    assert {name: installed[name] for name in bounds} == bounds


def test_lowest_versions_plan_a_town(settings, pinned_summary, tmp_path):
    Installation(environment("lowest")).plan(tmp_path, settings)

    assert_planned_alike(tmp_path / "town", pinned_summary)


def test_newest_versions_plan_a_town_and_pyarrow_changes_nothing(settings, pinned_summary, tmp_path):
    """pandas keeps text in Arrow arrays wherever pyarrow is installed, as in most notebook and conda environments."""
    plain = Installation(environment("newest"))
    with_pyarrow = Installation(environment("newest"), environment("pyarrow"))
    assert (plain.text_storage(), with_pyarrow.text_storage()) == ("python", "pyarrow")

    plain.plan(tmp_path / "plain", settings)
    with_pyarrow.plan(tmp_path / "arrow", settings)

    assert_planned_alike(tmp_path / "plain/town", pinned_summary)
    assert_planned_alike(tmp_path / "arrow/town", pinned_summary)
    for results in ("town/results.xlsx", "pathway/results.xlsx"):
        assert_same_sheets(tmp_path / "arrow" / results, tmp_path / "plain" / results)
