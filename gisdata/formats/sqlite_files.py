"""Compare, copy and replace a GeoPackage through SQLite, which works while QGIS has it open."""

import errno
import hashlib
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

_MAGIC = b"SQLite format 3\0"
_HEADER_BYTES = 100
# The journal mode, the change counter, the schema cookie, and the counter and version of the last writer.
_BOOKKEEPING = ((18, 20), (24, 28), (40, 44), (92, 100))
_HELD = ("SQLITE_BUSY", "SQLITE_LOCKED", "SQLITE_READONLY", "SQLITE_CANTOPEN")
_BUSY_S = 2.0


def is_database(path: Path) -> bool:
    """Tell a GeoPackage by its content."""
    with path.open("rb") as file:
        return file.read(len(_MAGIC)) == _MAGIC


def journals(path: Path) -> list[Path]:
    """Return the files beside a database that SQLite reads as part of it. They are there while it is in use."""
    beside = (path.with_name(path.name + ending) for ending in ("-wal", "-shm", "-journal"))
    return [journal for journal in beside if journal.exists()]


def is_being_edited(path: Path) -> bool:
    """Tell whether another program keeps a transaction open, so that nothing can be written."""
    try:
        with closing(sqlite3.connect(path, timeout=_BUSY_S, isolation_level=None)) as database:
            database.executescript("BEGIN EXCLUSIVE; ROLLBACK")
    except sqlite3.DatabaseError as error:  # a damaged file may be replaced
        return error.sqlite_errorname.startswith("SQLITE_BUSY")
    return False


def has_values(path: Path, table: str, column: str) -> bool:
    """Tell whether a column has a value in any row. A missing file, table or column has none."""
    if not path.is_file():
        return False
    with suppress(sqlite3.DatabaseError), closing(sqlite3.connect(path, timeout=_BUSY_S)) as database:
        return bool(database.execute(f"SELECT count({column}) FROM {table}").fetchone()[0])
    return False


def replace_content(source: Path, target: Path) -> None:
    """Give the database `target` the content of `source` in one transaction. It stays the same file."""

    def stop_if_busy(status: int, *_: int) -> None:  # or else the backup tries for ever
        if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            raise PermissionError(errno.EACCES, "It is locked", str(target))

    with (
        _as_os_error(target),
        closing(sqlite3.connect(source, timeout=_BUSY_S)) as new,
        closing(sqlite3.connect(target, timeout=_BUSY_S)) as old,
    ):
        new.backup(old, progress=stop_if_busy)
        old.execute("PRAGMA wal_checkpoint(PASSIVE)")


def copy_content(source: Path, target: Path) -> None:
    """Copy any file, and with a database the changes that still lie in its write-ahead log."""
    target.parent.mkdir(parents=True, exist_ok=True)
    target.unlink(missing_ok=True)
    if _has_log(source):
        replace_content(source, target)
    else:
        shutil.copyfile(source, target)


def content_digest(path: Path) -> str | None:
    """Return the SHA-256 of any file, or None if it is missing.

    That of a database leaves out what opening it in QGIS and `replace_content` change, and takes in its log.
    """
    if not path.is_file():
        return None
    if _has_log(path):
        with _as_os_error(path), closing(sqlite3.connect(path, timeout=_BUSY_S)) as database:
            pages = memoryview(database.serialize())
        content = hashlib.sha256(_without_bookkeeping(bytes(pages[:_HEADER_BYTES])))
        content.update(pages[_HEADER_BYTES:])
        return content.hexdigest()
    with path.open("rb") as file:
        content = hashlib.sha256(_without_bookkeeping(file.read(_HEADER_BYTES)))
        return hashlib.file_digest(file, lambda: content).hexdigest()


def _has_log(path: Path) -> bool:
    log = path.with_name(f"{path.name}-wal")
    return log.exists() and log.stat().st_size > 0 and is_database(path)


def _without_bookkeeping(start: bytes) -> bytes:
    header = bytearray(start)
    if start.startswith(_MAGIC):
        for first, end in _BOOKKEEPING:
            header[first:end] = bytes(end - first)
    return bytes(header)


@contextmanager
def _as_os_error(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.DatabaseError as error:
        number = errno.EACCES if error.sqlite_errorname.startswith(_HELD) else errno.EIO
        raise OSError(number, str(error), str(path)) from None
