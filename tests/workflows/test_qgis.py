"""Real QGIS, an old and a current one, opens the results after the project folder has been moved."""

import json
import os
import shutil
import subprocess
from functools import partial

import matplotlib.image
import numpy as np
import pytest

from tests.paths import ROOT
from tests.workflows.results import PROMISED_COLUMNS, layer_of_results
from tests.workflows.results import layer as layer_of_plan
from tests.workflows.solve.test_raster import VILLAGE
from workflows.solve.dispatch import solve_dispatch
from workflows.solve.multi_energy import solve_multi_energy
from workflows.solve.pathway import solve_pathway
from workflows.solve.raster import solve_raster

pytestmark = pytest.mark.slow

CURRENT_QGIS = ROOT / ".venv/qgis"
# The command that starts each one's Python, and the oldest version that it may turn out to be.
QGIS = {
    "system": ([os.environ.get("QGIS_PYTHON", "/usr/bin/python3")], 3_22_00),
    "current": ([shutil.which("micromamba") or "micromamba", "run", "--prefix", CURRENT_QGIS, "python"], 3_44_00),
}
NETWORK_ORANGE, PIPE_RED, HEAT_PUMP_BLUE = "#f0875a", "#8e1118", "#4a97cf"
MARGINAL_PIPE, MARGINAL_BUILDING = "#c77c00", "#f5c242"


@pytest.fixture(scope="module")
def results(planned_town, tmp_path_factory):
    folder = shutil.copytree(planned_town, tmp_path_factory.mktemp("results") / "town")
    solve_raster(VILLAGE, folder / "raster_model", {"crs": "EPSG:32632", "solver.gap": 0.05}, quiet=True)
    solve_multi_energy(folder, folder / "grids", {"solver.gap": 0.05}, quiet=True)
    solve_dispatch(VILLAGE.with_name("single_input"), folder / "hourly", quiet=True)
    solve_pathway(folder, folder / "staged", {"network_km_per_year": 0.25, "milestones": [2027, 2045]}, quiet=True)
    return folder


@pytest.fixture(scope="module", params=QGIS)
def seen(request, tmp_path_factory):
    python, oldest_version = QGIS[request.param]
    home = tmp_path_factory.mktemp("qgis")
    environment = {"QT_QPA_PLATFORM": "offscreen", "HOME": str(home), "PATH": os.defpath, "LANG": "C.UTF-8"}
    run = partial(subprocess.run, env=environment, capture_output=True, text=True, check=False)
    if not shutil.which(python[0]) or run([*python, "-c", "import qgis.core"]).returncode:
        pytest.skip("needs QGIS: install python3-qgis or set QGIS_PYTHON, and run make test-slow")
    folder = shutil.copytree(request.getfixturevalue("results"), home / "moved & renamed")
    done = run([*python, ROOT / "tests/qgis_probe.py", folder, home / "qgis.png"])
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    assert found["version"] >= oldest_version
    return found | {"folder": folder, "image": home / "qgis.png"}


def pixels_of(image, colour):
    rgb = matplotlib.image.imread(image)[..., :3] * 255
    return (np.abs(rgb - list(bytes.fromhex(colour[1:]))).max(axis=-1) < 12).sum()


def test_every_layer_of_every_stage_loads_with_a_style_of_its_own(seen):
    layers = [layer for file in seen["files"].values() for layer in file.values()]

    assert len(seen["files"]) == 13
    assert PROMISED_COLUMNS.keys() <= seen["files"]["plan.gpkg"].keys()
    assert all(layer["valid"] for layer in layers)
    assert all(layer["has_default_style"] and layer["crs"] == "EPSG:32632" for layer in layers if layer["spatial"])
    assert seen["raster"] == {"valid": True, "renderer": "singlebandpseudocolor"}


@pytest.mark.parametrize(
    ("name", "renderer", "colour"),
    [
        ("buildings", "categorizedSymbol", NETWORK_ORANGE),
        ("pipes", "graduatedSymbol", PIPE_RED),
        ("streets", "graduatedSymbol", "#a3121f"),
        ("cells", "graduatedSymbol", "#fff3c9"),
        ("networks", "categorizedSymbol", "#fdf0c8"),
        ("plants", "singleSymbol", "#26292c"),
    ],
)
def test_default_style_draws_every_feature(seen, name, renderer, colour):
    layer = seen["files"]["plan.gpkg"][name]

    assert (layer["renderer"], layer["drawn"]) == (renderer, layer["features"])
    assert colour in layer["colours"]


def test_project_finds_its_layers_in_the_moved_file(seen):
    assert seen["project"] == {"opened": True, "title": "Heat plan for Town", "crs": "EPSG:32632"}
    assert len(seen["views"]) == 38
    assert all(view["valid"] and view["source"].startswith(str(seen["folder"])) for view in seen["views"].values())
    assert seen["views"]["Cells, by main supply"]["colours"][0] == NETWORK_ORANGE
    assert seen["views"]["Buildings, by place for an air heat pump"]["drawn"] == 25  # all but the garage
    assert seen["views"]["Pipes, by outlook"]["drawn"] == len(layer_of_plan(seen["folder"], "pipes"))
    cells = layer_of_plan(seen["folder"], "cells")
    assert seen["views"]["Potential for savings"]["drawn"] == (cells["saving_potential_kwh"] > 0).sum() > 0
    assert seen["views"]["Areas of raised potential for savings"]["drawn"] == cells["raised_saving_potential"].sum()


def test_project_and_printed_map_show_the_plan(seen):
    assert "Großdorf" in seen["labels"]
    assert sum(label.endswith(" MW") for label in seen["labels"]) == 1
    for image in (seen["image"], seen["folder"] / "map.png"):
        assert all(pixels_of(image, colour) > 30 for colour in (MARGINAL_PIPE, MARGINAL_BUILDING, HEAT_PUMP_BLUE))


def test_projects_of_the_potentials_and_of_a_region_draw_what_is_there(seen):
    potentials, raster_model = seen["others"]["potentials"], seen["others"]["raster_model"]

    assert all(view["valid"] for view in (*potentials.values(), *raster_model.values()))
    assert 5 < potentials["PV, reduced"]["drawn"] < potentials["Wind, theoretical"]["drawn"]
    assert (raster_model["winter"]["features"], raster_model["winter"]["drawn"]) == (4, 4)
    assert raster_model["Heat links"]["drawn"] == raster_model["Heat links"]["features"] > 0


def test_project_of_the_multi_energy_model_draws_every_line_and_hub(seen):
    views = seen["others"]["grids"]

    assert all(view["valid"] for view in views.values())
    assert views["Electricity lines"]["renderer"] == "graduatedSymbol"
    assert all(views[name]["drawn"] == views[name]["features"] > 0 for name in ("Electricity lines", "Hubs", "Sources"))


def test_project_of_the_dispatch_model_draws_its_sites_and_links(seen):
    views = seen["others"]["hourly"]

    assert all(view["valid"] for view in views.values())
    assert views["Sites"]["drawn"] == views["Link lines"]["drawn"] == 2


def test_time_slider_plays_the_staged_plan(seen):
    views, slider = seen["others"]["staged"], seen["slider"]
    laid = layer_of_results(seen["folder"] / "staged", "pipes")["build_year"]
    pipes, after, before = (
        slider["shown"][name]
        for name in ("Pipes, by year built", "Buildings, after their change", "Buildings, before their change")
    )

    assert all(view["valid"] for view in views.values())
    assert slider["years"] == [2026, 2046]
    assert pipes == [0, (laid <= 2027).sum(), len(laid)]
    assert 0 < pipes[1] < pipes[2]
    assert after[0] < after[1] < after[2] == before[0]
    assert all(count > 0 for count in slider["shown"]["Supply zones"])
