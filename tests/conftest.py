import gc
import os
import shutil
import socket
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import settings

from tests.once import made_once
from tests.servers import MapServer
from tests.towns import small_town
from workflows import project
from workflows.cli import GC_THRESHOLD

SHARED = Path(__file__).parents[2] / "shared"
# Plans stop at a gap and not at a time, so a slow machine gives the same ones.
TO_ONE_PERCENT = {"solver.gap": 0.01, "solver.time_limit_s": 200}
LONGEST = ("test_real_towns.py", "test_released_project.py", "test_versions.py")

collect_ignore = ["windows"]  # `make test-windows` names it
# The tests read results with another library than the product reads its input with.
pd.set_option("io.excel.xlsx.reader", "openpyxl")

gc.set_threshold(GC_THRESHOLD)
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """Start with the longest tests, so that no core waits for one of them at the end."""
    items.sort(key=lambda item: item.path.name not in LONGEST)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI sets HEATPLAN_NO_SKIPS, so that missing data or a missing QGIS cannot pass unseen."""
    report = yield
    if report.skipped and os.environ.get("HEATPLAN_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"No test may skip here. {report.longrepr[2]}"
    return report


@pytest.fixture(autouse=True)
def only_loopback(monkeypatch):
    """Fail a test that would look up any host but this one, before it does."""

    def guarded(look_up):
        def on_loopback(host, *arguments, **options):
            if host != "127.0.0.1":
                pytest.fail(f"The test would reach {host}.")
            return look_up(host, *arguments, **options)

        return on_loopback

    for name in ("getaddrinfo", "gethostbyname"):
        monkeypatch.setattr(socket, name, guarded(getattr(socket, name)))
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def server(town_file):
    with MapServer(town_file) as running:
        yield running


@pytest.fixture(scope="session")
def data():
    if not SHARED.is_dir():
        pytest.skip("needs the real data in ../shared")
    return SHARED / "data"


@pytest.fixture
def real_plan(data, tmp_path, tmp_path_factory):
    """Gives a copy of a real town's default plan, solved to 1%."""

    def copy_of(file, area):
        settings = {"osm.file": data / "osm" / file, "area.name": area} | TO_ONE_PERCENT
        plan = made_once(tmp_path_factory, f"{file}-{area}", lambda folder: project.run(folder, settings, quiet=True))
        return Path(shutil.copytree(plan, tmp_path / "project"))

    return copy_of


@pytest.fixture(scope="session")
def town_file(tmp_path_factory):
    return small_town().write(tmp_path_factory.mktemp("osm") / "town.osm")


@pytest.fixture(scope="session")
def planned_town(tmp_path_factory, town_file):
    """A finished project of the small town. Tests that change it take `own_town`."""
    folder = tmp_path_factory.mktemp("planned") / "town"
    project.run(folder, {"osm.file": town_file}, quiet=True)
    return folder


@pytest.fixture
def own_town(tmp_path, planned_town):
    return Path(shutil.copytree(planned_town, tmp_path / "town"))
