import pytest

from gisdata.errors import InputError
from tests.workflows.config.test_config import load
from workflows.config import file as config_file
from workflows.config import yaml_limits

ALIASES = "a0: &a0 {x: 1}\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(9))
MERGES = "a0: &a0 {x: 1}\n" + "".join(f"a{n + 1}: &a{n + 1} {{<<: [{f'*a{n}, ' * 9}]}}\n" for n in range(9))
CHAIN = "a0: &a0 [1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(50))
SHARED = """\
on_site:
  gas_boiler: &boiler {efficiency: 0.8, enabled: &on true}
  green_gas_boiler: *boiler
  pellet_boiler: {<<: *boiler, lifetime_years: 15}
pv: {enabled: *on}
"""
REFUSED = {
    "brackets": ("title: " + "[" * 200 + "]" * 200, "title is nested too deeply"),
    "indents": ("".join(" " * n + "a:\n" for n in range(50)), "nested too deeply"),
    "dots": ("a." * 400 + "a: 1", "nested too deeply"),
    "chain": (CHAIN, "nested too deeply"),
    "aliases": (ALIASES, "limit of 10,000 values"),
    "merges": (MERGES, "limit of 10,000 values"),
    "circle": ("policy: &p {a: *p}", "holds itself"),
    "merged circle": ("policy: &p {<<: *p}", "holds itself"),
    "long file": ("#" * 1_100_000, "has 1.1 MB"),
    "digits": ("policy: {co2_cap_t: 0x" + "f" * 5000 + "}", "is a number of 5,002 digits"),
    "exponent": ("solver: {time_limit_s: 1e308}", "is beyond 1e"),
    "tag": ("title: !!bool maybe", "reads as a tag"),
    "escape": ('title: "\\U99999999"', "not valid YAML"),
    "braces": ("title: {{town}}", "single quotes"),
    "list": ("title: [red]", "read as a list.*\nPut it in quotes"),
    "mapping": ("title: {a}", "read as a section.*\nPut it in quotes"),
    "date": ("title: 2026-05-01", "read as a date.*\nPut it in quotes"),
    "escapes": ('osm: {file: "C:\\new\\town.osm"}', "single quotes"),
}


@pytest.mark.parametrize(("text", "message"), REFUSED.values(), ids=REFUSED)
def test_yaml_that_cannot_be_settings_is_refused_by_name(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"(?s)heatplan\.yaml.*{message}"):
        load(tmp_path, text)


def test_endless_list_is_named_in_any_file(tmp_path, monkeypatch):
    monkeypatch.setattr(yaml_limits, "MOST_VALUES", 50)
    (tmp_path / "parameters.yaml").write_text(f"sweeps:\n  price: {list(range(100))}\n")

    with pytest.raises(InputError, match=r"parameters\.yaml, line 2: sweeps\.price goes beyond the limit of 50"):
        config_file.read_document(tmp_path / "parameters.yaml")


@pytest.mark.parametrize("changed", ["gas_boiler", "green_gas_boiler", "pellet_boiler"])
def test_anchors_are_read_and_an_option_changes_only_its_own_key(tmp_path, changed):
    saved = load(tmp_path, SHARED, **{f"on_site.{changed}.efficiency": 0.7}).text

    config = load(tmp_path, saved).config
    expected = {"gas_boiler": 0.8, "green_gas_boiler": 0.8, "pellet_boiler": 0.8} | {changed: 0.7}
    assert {name: config.on_site[name].efficiency for name in expected} == expected
    assert config.pv.enabled is True
