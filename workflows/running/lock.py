"""Let one command at a time work in a folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from gisdata.errors import InputError
from workflows.running.publishing import finish_publishing, is_unfinished


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keep a second run out, and finish what one that died was publishing. The system frees the lock of such a run."""
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / ".heatplan.lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise InputError(f"Another heatplan is working in {folder}.\nWait for it, or use another folder.") from None
    try:
        finish_publishing(folder)
        yield
    finally:
        lock.release()


def recover(folder: Path) -> bool:
    """Put in place the files that a stopped command has left whole, and tell whether there were any."""
    if not is_unfinished(folder):
        return False
    with locked(folder):
        return True
