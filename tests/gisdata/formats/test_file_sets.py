import errno
import os
import sqlite3
from contextlib import closing, suppress
from dataclasses import replace
from itertools import count
from pathlib import Path

import pytest

from gisdata.errors import InputError
from gisdata.formats import files, sqlite_files
from gisdata.formats.file_sets import FileSet, UnpublishedError, finish, publish
from gisdata.formats.sqlite_files import content_digest, copy_content

OLD = {"a": "old", "maps/b": "old", "stale": "old", "settings": "old"}
NEW = {"a": "new", "maps/b": "new", "added": "new", "settings": "new"}


class Killed(BaseException):
    pass


@pytest.fixture(autouse=True)
def without_waiting(monkeypatch):
    monkeypatch.setattr(files, "_PAUSES_S", (0, 0))
    monkeypatch.setattr(sqlite_files, "_BUSY_S", 0)
    monkeypatch.setattr(os, "fsync", lambda _: None)


def prepared(folder):
    for place, texts in ((folder, OLD), (folder / ".new", NEW)):
        (place / "maps").mkdir(parents=True)
        for name, text in texts.items():
            (place / name).write_text(text)
    return FileSet(["a", "maps/b", "added"], ["stale"], "settings", files.digest(folder / "settings"))


def found(folder):
    return {name: (folder / name).read_text() for name in OLD | NEW if (folder / name).exists()}


def fail_at(patch, fails, error):
    """Raise at those renames and deletions, numbered from 0, for which `fails(number, path)` holds."""
    numbers = count()

    def failing(operation):
        def call(path, *arguments, **options):
            if fails(next(numbers), path):
                raise error
            return operation(path, *arguments, **options)

        return call

    for name in ("replace", "unlink"):
        patch.setattr(Path, name, failing(getattr(Path, name)))


def hold(patch, *paths):
    """Let these files be written but not renamed, as Windows does with one that QGIS has open."""
    fail_at(patch, lambda _, path: path in paths, PermissionError(errno.EACCES, "held", str(paths[0])))


def database(path, text):
    path.parent.mkdir(exist_ok=True)
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("CREATE TABLE runs (name)")
        connection.executemany("INSERT INTO runs VALUES (?)", [(text,)] * 1000)
    return path


def run_in(connection):
    return connection.execute("SELECT DISTINCT name FROM runs").fetchall()[0][0]


@pytest.mark.parametrize("step", range(20))
def test_kill_at_any_step_leaves_one_run_and_the_next_command_finishes(tmp_path, monkeypatch, step):
    file_set = prepared(tmp_path)

    with monkeypatch.context() as patch, suppress(Killed):
        fail_at(patch, lambda number, _: number >= step, Killed)
        publish(tmp_path, tmp_path / ".new", file_set)

    assert set(found(tmp_path).values()) == {found(tmp_path)["settings"]}
    finish(tmp_path, tmp_path / ".new")
    assert found(tmp_path) == (NEW if step else OLD)


@pytest.mark.parametrize("step", range(1, 11))
def test_error_at_any_step_is_undone_and_a_costly_set_keeps_waiting(tmp_path, monkeypatch, step):
    file_set = replace(prepared(tmp_path), is_costly=True)

    with monkeypatch.context() as patch:
        fail_at(patch, lambda number, _: number == step, OSError(errno.ENOSPC, "full"))
        with pytest.raises(OSError, match="full"):
            publish(tmp_path, tmp_path / ".new", file_set)

    assert found(tmp_path) == OLD
    finish(tmp_path, tmp_path / ".new")
    assert found(tmp_path) == NEW
    assert not (tmp_path / ".new").exists()


@pytest.mark.parametrize("step", range(11, 23))
def test_kill_while_an_error_is_undone_leaves_one_run(tmp_path, monkeypatch, step):
    file_set = prepared(tmp_path)

    with monkeypatch.context() as patch, suppress(Killed, OSError):
        fail_at(patch, lambda number, _: number == 10, OSError(errno.ENOSPC, "full"))
        fail_at(patch, lambda number, _: number >= step, Killed)
        publish(tmp_path, tmp_path / ".new", file_set)

    assert set(found(tmp_path).values()) == {found(tmp_path)["settings"]}
    finish(tmp_path, tmp_path / ".new")
    assert found(tmp_path) in (OLD, NEW)


def test_settings_that_are_edited_after_a_kill_stay(tmp_path):
    file_set = prepared(tmp_path)
    (tmp_path / "settings").write_text("mine")

    publish(tmp_path, tmp_path / ".new", file_set)

    assert found(tmp_path) == NEW | {"settings": "mine"}


def test_file_that_a_virus_scanner_holds_for_a_moment_is_waited_for(tmp_path, monkeypatch):
    file_set = prepared(tmp_path)
    fail_at(monkeypatch, lambda number, path: path.name == "added" and number < 12, PermissionError())

    publish(tmp_path, tmp_path / ".new", file_set)

    assert found(tmp_path) == NEW


def test_held_file_is_overwritten_in_place(tmp_path, monkeypatch):
    file_set = prepared(tmp_path)
    (tmp_path / "a").write_text("old, and longer")
    hold(monkeypatch, tmp_path / "a")

    publish(tmp_path, tmp_path / ".new", file_set)

    assert found(tmp_path) == NEW


@pytest.mark.parametrize("locked", ["stale", ".new/added"])
def test_file_that_stays_locked_undoes_all_even_what_was_overwritten_in_place(tmp_path, monkeypatch, locked):
    file_set = prepared(tmp_path)
    hold(monkeypatch, tmp_path / locked, tmp_path / "a")

    with pytest.raises(UnpublishedError, match=f"{Path(locked).name} cannot be replaced"):
        publish(tmp_path, tmp_path / ".new", file_set)

    finish(tmp_path, tmp_path / ".new")
    assert found(tmp_path) == OLD


@pytest.mark.parametrize("mode", ["WAL", "DELETE"])
def test_open_geopackage_shows_the_new_content_and_has_its_digest(tmp_path, monkeypatch, mode):
    path = database(tmp_path / "plan.gpkg", "old, and longer")
    written = content_digest(database(tmp_path / ".new/plan.gpkg", "new"))
    hold(monkeypatch, path)

    with closing(sqlite3.connect(path)) as qgis:
        qgis.execute(f"PRAGMA journal_mode = {mode}")
        run_in(qgis)
        publish(tmp_path, tmp_path / ".new", FileSet(["plan.gpkg"]))

        assert (run_in(qgis), content_digest(path)) == ("new", written)
    assert content_digest(path) == written


def test_edits_stop_the_set_until_they_are_saved_and_then_count_as_content(tmp_path):
    path = database(tmp_path / "plan.gpkg", "old")
    database(tmp_path / ".new/plan.gpkg", "new")
    written = content_digest(path)

    with closing(sqlite3.connect(path)) as qgis:
        qgis.execute("PRAGMA journal_mode = WAL")
        qgis.execute("UPDATE runs SET name = 'mine'")
        with pytest.raises(UnpublishedError, match="is being edited"):
            publish(tmp_path, tmp_path / ".new", FileSet(["plan.gpkg"]))
        qgis.commit()
        copy_content(path, tmp_path / "copy.gpkg")

        assert written != content_digest(path) == content_digest(tmp_path / "copy.gpkg")


def test_log_of_a_deleted_geopackage_is_not_applied_to_the_new_one(tmp_path):
    (tmp_path / "plan.gpkg-wal").write_text("edits")
    database(tmp_path / ".new/plan.gpkg", "new")

    publish(tmp_path, tmp_path / ".new", FileSet(["plan.gpkg"]))

    assert [path.name for path in tmp_path.iterdir()] == ["plan.gpkg"]


@pytest.mark.parametrize("text", ['{"ne', '{"new": [], "removed": ["../a"]}'])
def test_damaged_journal_moves_nothing(tmp_path, text):
    prepared(tmp_path)
    (tmp_path / ".new/.journal.json").write_text(text)

    with pytest.raises(InputError, match="is damaged"):
        finish(tmp_path / "maps", tmp_path / ".new")

    assert found(tmp_path) == OLD
