"""Replace several files of a folder as one set.

The new files wait in a folder of their own, under the paths that they will have. A journal names them. Then the old
files move aside, and only then the new ones move in, so that the two never lie side by side. An error undoes this, and
after a kill `finish` carries it through. Which files are where tells how far it has come.
"""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from gisdata.errors import InputError
from gisdata.formats import files
from gisdata.formats.sqlite_files import content_digest, copy_content, is_database, journals, replace_content

_JOURNAL, _ASIDE, _COPY = ".journal.json", ".old", ".copy"
# QGIS holds these for as long as it shows them, so waiting is of no use.
_LAYERS = (".gpkg", ".tif")


class UnpublishedError(InputError):
    """The new files are whole, but another program holds one of the old ones."""


@dataclass(frozen=True)
class FileSet:
    """What changes in a folder, by paths that start there."""

    new: Sequence[str]
    removed: Sequence[str] = ()
    pivot: str | None = None
    """A further new file that may never be missing. It changes once the old files are gone."""
    pivot_digest: str | None = None
    """The content that the pivot replaces. Any other is the user's, and stays."""
    is_costly: bool = False
    """Whether the set keeps waiting for `finish` after an error."""
    origin: str | None = None
    """A digest of what the set was made from."""


@contextmanager
def writing(folder: Path, waiting: Path, file_set: FileSet) -> Iterator[dict[str, Path]]:
    """Yield a temporary path in `waiting` for each new file, and publish them once every one is written."""
    with emptied(folder, waiting), files.disk_errors():
        yield temp_paths(waiting, file_set.new)
        publish(folder, waiting, file_set)


def temp_paths(waiting: Path, names: Sequence[str]) -> dict[str, Path]:
    """Return where each new file waits, and make its folder."""
    for name in names:
        (waiting / name).parent.mkdir(parents=True, exist_ok=True)
    return {name: waiting / name for name in names}


@contextmanager
def emptied(folder: Path, waiting: Path) -> Iterator[None]:
    """Clear `waiting` before and after the work, unless that leaves a whole set in it."""
    finish(folder, waiting)
    shutil.rmtree(waiting, ignore_errors=True)
    try:
        yield
    finally:
        if not is_unfinished(waiting):
            shutil.rmtree(waiting, ignore_errors=True)


def publish(folder: Path, waiting: Path, file_set: FileSet) -> None:
    """Move the files from `waiting` into `folder`: all of them or, after an error, none."""
    shutil.rmtree(waiting / _ASIDE, ignore_errors=True)
    for name in file_set.new:
        files.flush(waiting / name)
    files.write_json(waiting / _JOURNAL, asdict(file_set))
    finish(folder, waiting)


def is_unfinished(waiting: Path) -> bool:
    """Tell whether a whole set waits here for `finish`."""
    return (waiting / _JOURNAL).exists()


def origin_of(waiting: Path) -> str | None:
    """Return the origin of the whole set that waits here, if there is one."""
    return _read_journal(waiting).origin if is_unfinished(waiting) else None


def has_begun(waiting: Path) -> bool:
    """Tell whether a set that waits here has already displaced a file."""
    return is_unfinished(waiting) and any(path.is_file() for path in (waiting / _ASIDE).rglob("*"))


def finish(folder: Path, waiting: Path) -> None:
    """Publish the set that the journal in `waiting` names, if there is one."""
    if not is_unfinished(waiting):
        return
    file_set = _read_journal(waiting)
    try:
        _move_in(folder, waiting, file_set)
    except BaseException as error:
        with suppress(OSError):  # the journal stays, and the next command carries on
            _move_back(folder, waiting, file_set)
            if not file_set.is_costly:
                (waiting / _JOURNAL).unlink()
        if isinstance(error, PermissionError):
            raise UnpublishedError(str(files.in_use_error(Path(error.filename or folder)))) from None
        if isinstance(error, InputError):
            raise UnpublishedError(str(error)) from None
        raise
    files.patiently((waiting / _JOURNAL).unlink)
    shutil.rmtree(waiting / _ASIDE, ignore_errors=True)
    for name in filter(None, (*file_set.new, file_set.pivot)):
        files.patiently((waiting / name).unlink, missing_ok=True)
    remove_empty_folders(waiting)


def remove_empty_folders(top: Path) -> None:
    """Remove the folders in `top` that hold no file, and `top` if it holds none."""
    for path in (*sorted(top.rglob("*/"), reverse=True), top):
        with suppress(OSError):
            path.rmdir()


def _read_journal(waiting: Path) -> FileSet:
    with suppress(TypeError):
        file_set = FileSet(**files.read_json_or_empty(waiting / _JOURNAL))
        paths = [Path(name) for name in (*file_set.new, *file_set.removed, file_set.pivot or "")]
        if not any(path.anchor or ".." in path.parts for path in paths):
            return file_set
    raise InputError(f"{waiting / _JOURNAL} is damaged.\nDelete it, and run again.")


def _move_in(folder: Path, waiting: Path, file_set: FileSet) -> None:
    new = [name for name in file_set.new if (waiting / name).exists()]
    old = [name for name in (*new, *file_set.removed) if (folder / name).exists()]
    for name in old:
        files.require_not_in_use(folder / name)
    held = [name for name in reversed(old) if not _set_aside(folder / name, waiting / _ASIDE / name)]
    for name in held:
        if name not in new:
            raise files.in_use_error(folder / name)
        _copy_aside(folder, waiting, name)
    for name in held:
        _overwrite(waiting / name, folder / name)
    if file_set.pivot and files.digest(folder / file_set.pivot) == file_set.pivot_digest:
        _copy_aside(folder, waiting, file_set.pivot)
        _swap(waiting / file_set.pivot, folder / file_set.pivot, waiting)
    for name in new:
        if name not in held:
            for journal in journals(folder / name):  # of a file that is gone; SQLite would apply it to the new one
                journal.unlink()
            _move(waiting / name, folder / name)


def _move_back(folder: Path, waiting: Path, file_set: FileSet) -> None:
    aside = waiting / _ASIDE
    for name in reversed(file_set.new):
        if (folder / name).exists() and not (waiting / name).exists():
            _move(folder / name, waiting / name)
    pivot = file_set.pivot
    if pivot and (aside / pivot).exists() and files.digest(folder / pivot) == files.digest(waiting / pivot):
        _swap(aside / pivot, folder / pivot, waiting)
    old = [name for name in (*file_set.new, *file_set.removed) if (aside / name).exists()]
    for name in old:
        if (folder / name).exists():
            if content_digest(folder / name) != content_digest(aside / name):
                _overwrite(aside / name, folder / name)
            (aside / name).unlink()
    for name in old:
        if (aside / name).exists():
            _move(aside / name, folder / name)


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    files.patiently(source.replace, target)


def _set_aside(path: Path, aside: Path) -> bool:
    """Move a file away, unless another program holds it. Windows renames no open file."""
    if journals(path) and is_database(path):
        return False
    aside.parent.mkdir(parents=True, exist_ok=True)
    try:
        if path.suffix in _LAYERS:
            path.replace(aside)
        else:
            files.patiently(path.replace, aside)
    except PermissionError:
        return False
    return True


def _copy_aside(folder: Path, waiting: Path, name: str) -> None:
    """Keep the old content for `_move_back`. After a kill it is kept already, and the file may be new."""
    if not (waiting / _ASIDE / name).exists():
        copy_content(folder / name, waiting / _ASIDE / _COPY)
        _move(waiting / _ASIDE / _COPY, waiting / _ASIDE / name)


def _swap(source: Path, target: Path, waiting: Path) -> None:
    """Give `target` the content of `source`, by one rename where that is possible."""
    copy = waiting / _ASIDE / _COPY
    copy_content(source, copy)
    files.flush(copy)
    try:
        _move(copy, target)
    except PermissionError:
        _overwrite(source, target)


def _overwrite(source: Path, target: Path) -> None:
    """Change the content of a file that its holder shares for writing, as QGIS and GDAL do."""
    if is_database(source) and is_database(target):
        replace_content(source, target)
        return
    content = source.read_bytes()
    with files.patiently(lambda: target.open("rb+")) as file:
        file.write(content)
        file.truncate()
    files.flush(target)
