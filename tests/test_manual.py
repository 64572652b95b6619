"""The manual is whole: its links and the code that it names exist, and its equations are those of the docstrings."""

import ast
import re

import pytest
from ruamel.yaml import YAML

from tests.paths import ROOT
from workflows.running.stage_table import STAGES

PAGES = [*sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("*.md"))]
MODELS = ("plan", "network", "raster", "multi-energy", "dispatch", "loop", "pathway")
# As in `model/network/constraints.py::allow_one_direction`, or a path alone.
CODE = re.compile(r"`((?:heatplan|gisdata|pipeline|model|workflows|tests|benchmarks)/[\w/.]*)(?:::([\w.]+))?`")
# A block of equations, and the line after it that names their functions.
STATEMENT = re.compile(r"```text\n((?:(?!```).*\n)+)```\n\nCode: ((?:.+\n)+)")


def definition(path, name):
    found = ast.parse((ROOT / path).read_text(encoding="utf-8"))
    for part in name.split("."):
        found = next((node for node in getattr(found, "body", []) if getattr(node, "name", None) == part), None)
    return found


def in_one_line(text):
    return " ".join(text.split())


def read_yaml(path):
    return YAML(typ="safe").load(ROOT / path)


def read_page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_manual_links_lead_to_a_file_and_a_heading(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_index_and_navigation_list_every_page_in_the_same_groups():
    home, *groups = read_yaml("mkdocs.yml")["nav"]
    navigation = [
        (title, [link for entry in entries for link in entry.items()])
        for group in groups
        for title, entries in group.items()
    ]
    sections = [section.partition("\n") for section in read_page("index.md").split("\n## ")[1:]]
    index = [(title, re.findall(r"\[(.+?)\]\((.+?)\)", text)) for title, _, text in sections]
    listed = [*home.values(), *(file for _, links in navigation for _, file in links)]

    assert index == navigation
    assert sorted(listed) == sorted(page.name for page in ROOT.glob("docs/*.md"))


@pytest.mark.parametrize("stage", STAGES.values(), ids=STAGES)
def test_picture_of_the_data_flow_has_each_stage_with_its_files(stage):
    files = [file for file in stage.outputs if not file.startswith("potentials/") and not file.endswith(".qml")]
    picture = read_page("data-flow.svg")

    assert f">{stage.name}<" in picture
    assert [file for file in files if file not in picture] == []


def test_bibliography_has_every_source_of_the_defaults():
    bibliography = read_page("bibliography.md")

    assert [key for key in read_yaml("gisdata/defaults/sources.yaml") if f"`{key}`" not in bibliography] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_named_code_exists(page):
    named = CODE.findall(page.read_text(encoding="utf-8"))

    assert [path for path, _ in named if not (ROOT / path).exists()] == []
    assert [name for path, name in named if name and not definition(path, name)] == []


@pytest.mark.parametrize("model", MODELS)
def test_equations_are_those_in_the_code(model):
    statements = STATEMENT.findall((ROOT / f"docs/{model}-model.md").read_text(encoding="utf-8"))

    assert statements
    for equations, code in statements:
        docstrings = " ".join(ast.get_docstring(definition(*named)) for named in CODE.findall(code) if named[1])
        assert [line for line in equations.splitlines() if in_one_line(line) not in in_one_line(docstrings)] == []
