import numpy as np
import pytest

from gisdata.errors import InputError
from tests.workflows.config.test_config import load
from workflows import project
from workflows.config.file import own_settings
from workflows.config.options import parse_assignment

TEXTS = ["[red]", "{a}", "2045", "1.10", "007", "yes", "true", "None", "Null", "~", "a: b", "#1", "2026-05-01", "*a"]
TEXTS += ["!x", "- a", "Verbrauch [kWh]", "'s-Hertogenbosch", '"Alt" und "Neu"', r"C:\new\town", "1e3", "<<", "="]


@pytest.mark.parametrize("key", ["title", "area.name", "building_data.columns.fuel_kwh", "district_column"])
def test_text_stays_as_it_is_typed(key):
    assert [parse_assignment(f"{key}={text}")[1] for text in TEXTS] == TEXTS


def test_text_is_saved_so_that_it_reads_the_same(tmp_path):
    saved = load(tmp_path, "title: null\n", **{"title": "[red]", "buildings.uses.house": TEXTS}).text

    config = load(tmp_path, saved).config
    assert (config.title, list(config.buildings.uses["house"])) == ("[red]", TEXTS)


@pytest.mark.parametrize(
    ("assignment", "value"),
    [
        ("title=null", None),
        ("title=", None),
        ("title='null'", "null"),
        ("osm.file=None", None),
        (r'osm.file="C:\new\town.osm"', r"C:\new\town.osm"),
        ("buildings.uses.house=0100", "0100"),
        ("buildings.uses.house=[0100, true, EFH]", ["0100", "true", "EFH"]),
        ("policy.target_year=2040", 2040),
    ],
)
def test_null_quotes_and_lists_keep_their_meaning(assignment, value):
    assert parse_assignment(assignment)[1] == value


@pytest.mark.parametrize("assignment", ["streets.highways=" + "[" * 200, "a." * 2000 + "a=1", "a=&a [*a]"], ids=len)
def test_endless_option_is_refused(assignment):
    with pytest.raises(InputError, match=r"^Option .*(too deeply|holds itself)"):
        parse_assignment(assignment)


@pytest.mark.parametrize("settings", ["town.osm", ["title=a"], 5, {1: 2}])
def test_settings_that_are_no_values_by_key_are_refused(tmp_path, settings):
    with pytest.raises(InputError, match="should be a dictionary of values by key"):
        project.init(tmp_path, settings)


def test_numbers_of_numpy_are_saved_as_plain_ones(tmp_path):
    settings = {"loads.steps": np.int64(6), "solver.gap": np.float64(0.5), "pathway.milestones": np.array([2030, 2045])}

    saved = own_settings(project.init(tmp_path, settings))

    assert [saved[key] for key in settings] == [6, 0.5, [2030, 2045]]
