"""pandas keeps text in Arrow arrays wherever pyarrow is installed, as in most notebook and conda environments."""

import os
import subprocess
import sys

import pandas as pd
import pytest

from tests.paths import ROOT
from tests.workflows.results import heatplan
from workflows.solve.pathway import solve_pathway

PYARROW = ROOT / ".venv/with-pyarrow"


def assert_same_sheets(path, expected_path):
    sheets, expected = (pd.read_excel(each, sheet_name=None) for each in (path, expected_path))
    assert list(sheets) == list(expected)
    for name in expected:
        pd.testing.assert_frame_equal(sheets[name], expected[name], obj=name)


@pytest.mark.slow
def test_plan_and_pathway_are_the_same_with_pyarrow(town_file, own_town, tmp_path, monkeypatch):
    if not (PYARROW / "installed").exists():
        pytest.skip("needs pyarrow: run make test-slow")
    solve_pathway(own_town, tmp_path / "pathway", quiet=True)
    monkeypatch.setenv("PYTHONPATH", str(PYARROW), prepend=os.pathsep)
    storage = subprocess.check_output([sys.executable, "-c", "import pandas; print(pandas.StringDtype().storage)"])
    assert storage.strip() == b"pyarrow"
    town = tmp_path / "arrow/town"

    planned = heatplan("run", town, "--osm", town_file)
    assert planned.returncode == 0, planned.stderr
    assert (town / "report.html").exists()
    assert_same_sheets(town / "results.xlsx", own_town / "results.xlsx")

    staged = heatplan("solve", "pathway", town, "--out", tmp_path / "arrow/pathway")
    assert staged.returncode == 0, staged.stderr
    assert_same_sheets(tmp_path / "arrow/pathway/results.xlsx", tmp_path / "pathway/results.xlsx")
