"""The manual names code that exists, and states each equation as the docstring of its function does."""

import ast
import re

import pytest

from tests.paths import ROOT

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
