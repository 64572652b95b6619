import pytest

from gisdata.errors import InputError
from tests.paths import ROOT
from workflows import project
from workflows.config import file as config_file
from workflows.config.options import parse_assignment
from workflows.config.reference import reference
from workflows.config.validation import default_config


def load(tmp_path, text, **changes):
    (tmp_path / "heatplan.yaml").write_text(text, encoding="utf-8")
    return config_file.load(tmp_path / "heatplan.yaml", changes)


def test_new_file_spells_out_the_defaults(tmp_path):
    path = project.init(tmp_path)

    assert config_file.load(path, {}).config == default_config()
    assert "time_limit_s: 60 " in path.read_text()


def test_options_are_saved_and_comments_kept(tmp_path):
    load(tmp_path, "# for the council\npolicy:\n  co2_cap_t: 900  # agreed in May\n")

    path = project.init(tmp_path, {"policy.co2_cap_t": 800, "carriers.gas.price_eur_per_kwh": 0.2})

    config = config_file.load(path, {}).config
    assert (config.policy.co2_cap_t, config.carriers["gas"].price_eur_per_kwh) == (800, 0.2)
    assert config.carriers["gas"].co2_kg_per_kwh == default_config().carriers["gas"].co2_kg_per_kwh
    assert "# for the council" in path.read_text()
    assert "# agreed in May" in path.read_text()


@pytest.mark.parametrize("text", ["", "# nothing yet\n", "policy:\nnetwork: {}\n"])
def test_empty_file_or_section_means_the_defaults(tmp_path, text):
    assert load(tmp_path, text).config == default_config()


def test_key_may_be_written_with_dots_as_in_the_docs(tmp_path):
    assert load(tmp_path, "policy.co2_cap_t: 900\n").config.policy.co2_cap_t == 900
    assert load(tmp_path, "policy.co2_cap_t: 900\n", **{"policy.co2_cap_t": 5}).config.policy.co2_cap_t == 5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "crs: null\npolicy:\n  co2_cap: 5",
            r'line 3: "policy.co2_cap" is not a setting. Did you mean "policy.co2_cap_t"',
        ),
        ("rastr:\n  cell_size_m: 5", 'Did you mean "raster.cell_size_m"'),
        ("co2_cap_t: 5", 'Did you mean "policy.co2_cap_t"'),
        ("on_site:\n  air_heatpump:\n    cost_eur_per_kw: 5", 'Did you mean "on_site.air_heat_pump"'),
        ("demand:\n  uses:\n    houses:\n      heat_kwh_per_m2: 5", 'Did you mean "demand.uses.house'),
        ("network:\n  connection_share: 70", "connection_share is 70, but it should be less than or equal to 1"),
        ("network:\n  connection_share: 0,7", "with a point for decimals"),
        ("policy:\n  co2_cap_t: true", "should be a number"),
        ("policy:\n  co2_cap_t: .nan", "finite number"),
        ("streets:\n  method: centerline", "'skeleton' or 'centreline'"),
        ("carriers:\n  gas:\n    price_eur_per_kwh: 12", "write 12 cents as 0.12"),
        ("streets:\n  highways: [residental]", "'residential'"),
        ("streets:\n  highways: service", "it should be a list"),
        ("network: false", '"network" is a section'),
        ("on_site:\n  air_heat_pump:\n    efficiency: 3.4", "not its COP"),
        ("on_site:\n  gas_boiler:\n    carrier: coal", "not among the carriers"),
        ("area:\n  name: A\n  boundary_file: b.gpkg", "can use only one"),
        ("policy:\n\tco2_cap_t: 5", "line 2: this is not valid YAML"),
        ("crs: null\ncrs: null", "line 2: this is not valid YAML"),
        ("- a list", "holds no settings"),
        ("format_version: 3", "Install a newer heatplan"),
    ],
)
def test_mistake_is_named_with_its_remedy(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"heatplan\.yaml.*(\n.*)?{message}"):
        load(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e3", 1000),
        ("false", False),
        ("null", None),
        ("None", None),
        ("[primary, service]", ["primary", "service"]),
        (r"C:\data\plan #2.gpkg", r"C:\data\plan #2.gpkg"),
        ("a=b: c", "a=b: c"),
    ],
)
def test_value_of_set_is_read_as_meant(text, value):
    assert parse_assignment(f"key={text}") == ("key", value)


def test_paths_hold_from_any_folder_and_inside_a_moved_project(tmp_path, monkeypatch):
    (tmp_path / "p").mkdir()
    for name in ("p/town.osm", "year.epw"):
        (tmp_path / name).write_text("content")
    monkeypatch.chdir(tmp_path)

    config = config_file.load(project.init("p", {"osm.file": "p/town.osm", "weather.file": "year.epw"}), {}).config

    assert (config.osm.file, config.weather.file) == ("town.osm", "../year.epw")


def test_reference_of_the_settings_is_that_of_the_schema():
    page = (ROOT / "docs/settings.md").read_text(encoding="utf-8")

    assert page == reference(), "run make docs"
    assert "| `network.connection_share` | `0.7` | Share that takes the heat" in page
    assert "| `plants.NAME.heat_source` | `null` | Makes this a heat pump. (`air`, `ground`, `water`) |" in page
