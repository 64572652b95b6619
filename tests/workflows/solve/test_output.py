import shutil
from functools import partial
from types import SimpleNamespace

import pytest

from gisdata.errors import InputError
from gisdata.formats.files import write_text
from tests.workflows.results import EXAMPLES
from workflows import project
from workflows.solve.network import run as network
from workflows.solve.output import GEOPACKAGE, WORKBOOK, Results
from workflows.stages import optimise


def solve(out, text, names=(WORKBOOK,), meanwhile=lambda: None):
    """Write the results of a model that solves another on its way."""
    writers = dict.fromkeys(names, partial(write_text, text=text))
    results = Results(out / "input", out, quiet=True)
    with results.reserved():
        inner = Results(out / "input", out / "first", quiet=True)
        with inner.reserved():
            inner.write(writers, {})
        meanwhile()
        results.write(writers, {})


def texts(out):
    return [path.read_text() for path in (*out.glob("results.*"), *out.glob("first/results.*"))]


def test_solve_whose_workbook_is_opened_meanwhile_waits_as_one_set_for_publish(tmp_path):
    solve(tmp_path, "old", (WORKBOOK, GEOPACKAGE))
    marker = tmp_path / f"~${WORKBOOK}"

    with pytest.raises(InputError, match="heatplan publish"):
        solve(tmp_path, "new", meanwhile=marker.touch)

    assert texts(tmp_path) == ["old"] * 4
    marker.unlink()
    assert project.publish(tmp_path)
    assert texts(tmp_path) == ["new"] * 2
    assert not project.publish(tmp_path)


@pytest.mark.parametrize("change", [None, "option", "table"])
def test_only_the_same_solve_takes_the_results_that_wait(tmp_path, change):
    table, out = tmp_path / "edges.csv", tmp_path / "out"
    table.write_text("one")
    solve(out, "old")
    results = Results(tmp_path, out, quiet=True)
    assert results.publish_waiting("network", {"solver.gap": 0.1}) is None
    with results.reserved():
        (out / f"~${WORKBOOK}").touch()
        with pytest.raises(InputError, match="are kept"):
            results.write({WORKBOOK: partial(write_text, text="new")}, {"objective_eur": 1})
    (out / f"~${WORKBOOK}").unlink()
    if change == "table":
        table.write_text("another")

    gap = 0.2 if change == "option" else 0.1
    summary = Results(tmp_path, out, quiet=True).publish_waiting("network", {"solver.gap": gap})

    assert (summary is None, (out / WORKBOOK).read_text()) == ((True, "old") if change else (False, "new"))


def test_nothing_is_solved_for_a_full_disk(tmp_path, own_town, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=500_000))
    monkeypatch.setattr(network, "solve", None)
    monkeypatch.setattr(optimise, "solve_plan", None)

    with pytest.raises(OSError, match=r"has 0\.5 MB left"):
        network.solve_network(EXAMPLES / "district_cooling", tmp_path / "out", quiet=True)
    with pytest.raises(OSError, match=r"has 0\.5 MB left"):
        project.run(own_town, {"policy.co2_price_eur_per_t": 1}, quiet=True)
