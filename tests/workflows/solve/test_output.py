from functools import partial

import pytest

from gisdata.errors import InputError
from gisdata.formats.files import write_text
from workflows import project
from workflows.solve.output import GEOPACKAGE, WORKBOOK, Results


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
