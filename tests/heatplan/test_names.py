import ast
import re
import rlcompleter
import tomllib
from importlib import metadata
from pathlib import Path

import pytest

import heatplan
from gisdata.errors import InputError
from tests.heatplan.scripts import python, script
from tests.paths import ROOT
from workflows import project
from workflows.solve import saved

NUMERICAL = r"\| +(numpy|pandas|scipy|geopandas|shapely|pyomo|numba|matplotlib)$"


def test_names_are_the_functions_themselves():
    assert (heatplan.run, heatplan.init, heatplan.status) == (project.run, project.init, project.status)
    assert (heatplan.load_dispatch, heatplan.plot_dispatch) == (saved.load, saved.plot)
    assert heatplan.InputError is InputError
    assert heatplan.__version__ == metadata.version("heatplan")


def test_type_checkers_see_the_same_objects_as_a_script():
    tree = ast.parse(Path(heatplan.__file__).read_text(encoding="utf-8"))
    block = next(node for node in tree.body if isinstance(node, ast.If))
    seen = {}

    exec(compile(ast.Module(block.body, []), "heatplan", "exec"), seen)

    names = {*dir(heatplan)} - {"__version__"}
    assert {name: seen.get(name) for name in names} == {name: getattr(heatplan, name) for name in names}
    assert {name for name, value in seen.items() if callable(value)} == names


def test_every_package_of_the_wheel_declares_its_types():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    packages = settings["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]

    assert "heatplan" in packages
    assert [name for name in packages if not (ROOT / name / "py.typed").exists()] == []


def test_tab_completes_a_name():
    assert rlcompleter.Completer({"heatplan": heatplan}).attr_matches("heatplan.solve_n") == ["heatplan.solve_network("]


def test_unknown_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="no attribute 'solve'"):
        heatplan.solve  # noqa: B018


def test_star_import_leaves_the_builtin_open():
    names = {}

    exec("from heatplan import *", names)

    assert names.keys() - {"__builtins__"} == set(dir(heatplan)) - {"open", "__version__"}


def test_import_and_an_up_to_date_run_load_no_numerical_library(own_town, tmp_path):
    code = "import heatplan; dir(heatplan); heatplan.__version__; print(heatplan.run('town')['area'])"

    done = python(tmp_path, "-X", "importtime", "-c", code)

    assert done.stdout == "Town\n"
    assert not re.search(NUMERICAL, done.stderr, re.MULTILINE)


def test_package_is_the_command_line(tmp_path):
    done = python(tmp_path, "-X", "importtime", "-m", "heatplan", "--help")

    assert (done.returncode, "scenarios" in done.stdout) == (0, True)
    assert not re.search(NUMERICAL, done.stderr, re.MULTILINE)
    assert python(tmp_path, "-m", "heatplan", "status", "nowhere").returncode == 2


def users_module(folder, path):
    (folder / path).parent.mkdir(exist_ok=True)
    (folder / path).write_text("print('it ran')")
    return folder / path


@pytest.mark.parametrize("name", ["model", "pipeline", "workflows", "gisdata"])
@pytest.mark.parametrize(("path", "what"), [("{}.py", "it"), ("{}/__init__.py", "its folder")])
def test_users_module_that_hides_a_package_is_named_and_not_run(tmp_path, name, path, what):
    file = users_module(tmp_path, path.format(name))

    done = script(tmp_path, "import heatplan")

    assert f'ImportError: {file} hides heatplan\'s package "{name}".\nRename {what},' in done.stderr
    assert done.stdout == ""


@pytest.mark.parametrize("name", ["model", "pipeline", "gisdata"])
def test_released_import_gets_the_same_message(tmp_path, name):
    file = users_module(tmp_path, f"{name}.py")

    done = script(tmp_path, "from workflows import project")

    assert f"ImportError: {file} hides" in done.stderr
    assert done.stdout == ""


def test_module_that_was_imported_from_elsewhere_is_named(tmp_path):
    file = users_module(tmp_path, "lib/model.py")
    code = f"import sys; sys.path.insert(0, {str(file.parent)!r}); import model; del sys.path[0]; import heatplan"

    assert f"ImportError: {file} hides" in script(tmp_path, code).stderr


def test_script_that_itself_has_such_a_name_is_named(tmp_path):
    assert "pipeline.py hides" in script(tmp_path, "import heatplan", "pipeline.py").stderr


def test_plain_folders_hide_nothing(tmp_path):
    for name in ("model", "pipeline", "workflows", "gisdata", "heatplan"):
        users_module(tmp_path, f"{name}/notes.py")

    done = script(tmp_path, "import heatplan; heatplan.run")

    assert (done.returncode, done.stderr) == (0, "")
