"""Read and write files so that a crash or a kill never leaves half of one."""

import codecs
import errno
import hashlib
import json
import os
import re
import shutil
import time
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from gisdata.errors import InputError
from gisdata.formats.sqlite_files import is_being_edited, is_database, journals

# In bytes. Windows limits a whole path to 260 letters.
_LONGEST_NAME = 60
# A virus scanner or a search index holds a new file for a moment.
_PAUSES_S = (0.05, 0.15, 0.3, 0.5, 1.0)
_LEAST_ROOM_BYTES = 5_000_000

Result = TypeVar("Result")


@contextmanager
def replacing(targets: Mapping[str, Path], scratch: Path) -> Iterator[dict[str, Path]]:
    """Yield a temporary path for each target, and rename them all once every one is written.

    `scratch` is a folder on the targets' drive. It is emptied first, which clears what a killed run left.
    Files that belong together go through `file_sets`.
    """
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir(parents=True, exist_ok=True)
    temp_paths = {key: scratch / target.name for key, target in targets.items()}
    try:
        yield temp_paths
        for key, target in targets.items():
            require_not_in_use(target)
            flush(temp_paths[key])
        for key, target in targets.items():
            target.parent.mkdir(exist_ok=True)
            patiently(temp_paths[key].replace, target)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def patiently(operation: Callable[..., Result], *arguments: Any, **options: Any) -> Result:
    """Call a file operation, and try again for two seconds while it is denied."""
    for pause_s in _PAUSES_S:
        try:
            return operation(*arguments, **options)
        except PermissionError:
            time.sleep(pause_s)
    return operation(*arguments, **options)


def flush(path: Path) -> None:
    """Wait until a file is on the disk. A network drive may only then say that it is full."""
    with patiently(path.open, "rb+") as file:
        os.fsync(file.fileno())


@contextmanager
def disk_errors() -> Iterator[None]:
    """Raise the system's own error where xlsxwriter has wrapped it in one of its own."""
    try:
        yield
    except Exception as error:
        if error.args and isinstance(error.args[0], OSError):
            raise error.args[0] from None
        raise


def in_use_error(
    path: Path, cause: str = "is open in another program, or read-only", remedy: str = "Close it there"
) -> InputError:
    """Return the error for a file that cannot be replaced."""
    return InputError(f"{path} cannot be replaced: it {cause}.\n{remedy}, and run again. The results are unchanged.")


def require_not_in_use(path: Path) -> None:
    """Refuse a file that cannot be written. One that QGIS only shows can be.

    Windows locks what a spreadsheet has open. Elsewhere only a marker beside the file tells.
    """
    if not path.exists():
        return
    for marker in (f"~${path.name}", f".~lock.{path.name}#"):
        if path.with_name(marker).exists():
            cause = f"is open in {'Word' if path.suffix == '.docx' else 'Excel'} or LibreOffice"
            raise in_use_error(path, cause, f"Close it, or delete {marker} after a crash")
    try:
        patiently(path.open, "rb+").close()
    except PermissionError:
        raise in_use_error(path) from None
    has_journal = any(journal.stat().st_size for journal in journals(path))
    is_edited = is_being_edited(path) if is_database(path) else has_journal
    if is_edited:
        raise in_use_error(path, "is being edited in another program", "Save or discard the edits in QGIS")


def require_room(folder: Path, like: Iterable[Path]) -> None:
    """Say before a solve that the disk cannot hold its results, which are about as large as the files `like`."""
    needed = _LEAST_ROOM_BYTES + sum(path.stat().st_size for path in like if path.is_file())
    free = shutil.disk_usage(folder).free
    if free < needed:
        cause = f"The results need about {needed / 1e6:,.0f} MB, and the disk has {free / 1e6:,.1f} MB left"
        raise OSError(errno.ENOSPC, cause, str(folder))


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text under a temporary name, then rename it."""
    with replacing({"text": path}, path.with_name(f".{path.name}.partial")) as temp_paths:
        temp_paths["text"].write_text(text, encoding="utf-8", newline="\n")


def write_json(path: Path, content: Mapping[str, Any]) -> None:
    """Write strict JSON that a person can read."""
    write_text(path, json.dumps(content, indent=2, ensure_ascii=False, allow_nan=False) + "\n")


def read_json(path: Path) -> dict[str, Any]:
    """Read a JSON object that `write_json` wrote."""
    return dict(json.loads(read_text(path)))


def read_json_or_empty(path: Path) -> dict[str, Any]:
    """Read a file that can be made again. One that is missing or damaged is empty."""
    try:
        return read_json(path)
    except (OSError, ValueError, TypeError):
        return {}


def read_text(path: Path) -> str:
    """Read text as editors save it."""
    return decoded_text(path.read_bytes())


def decoded_text(raw: bytes) -> str:
    """Decode UTF-8 or UTF-16 by their byte order marks, or else the Windows code page."""
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        text = raw.decode("utf-32", errors="replace")
    elif raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = raw.decode("utf-16", errors="replace")
    elif 0 in raw[:2]:  # UTF-16 without its mark
        text = raw.decode("utf-16-le" if raw[0] else "utf-16-be", errors="replace")
    else:
        text = raw.decode("utf-8-sig", errors="replace")
        damaged = text.count("\N{REPLACEMENT CHARACTER}")
        # A few stray bytes among many whole letters do not make it another encoding.
        if damaged and 2 * damaged >= len(text) - len(text.encode("ascii", errors="ignore")):
            text = raw.decode("cp1252", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def require_file(path: Path, what: str) -> None:
    """Refuse a path that is not a file with something in it. `what` is its role, such as "OSM file"."""
    if not path.exists():
        raise InputError(f"The {what} {path} does not exist.\nCheck the path, or name the file anew if it has moved.")
    if path.is_dir():
        raise InputError(f"The {what} {path} is a folder.\nName the file in it.")
    if not path.stat().st_size:
        raise InputError(f"The {what} {path} is empty.\nDownload or copy it again.")


def digest(path: Path) -> str | None:
    """Return the SHA-256 of a file's content, or None if there is no such file."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def folder_name(name: str, *, taken: Collection[str] = ()) -> str:
    """Return a name that any system takes for a folder. `taken` lists other folders and files beside it.

    One that had to change ends in a digest, so that two names never share a folder.
    """
    name = unicodedata.normalize("NFC", name)
    plain = re.sub(r"[^\w .,+%()-]", "_", name).encode()[:_LONGEST_NAME].decode(errors="ignore").strip(" .").lstrip("-")
    is_device = re.match(r"(?i)(con|prn|aux|nul|com\d|lpt\d)( *\.|$)", plain)
    if plain and plain == name and not is_device and name.casefold() not in {other.casefold() for other in taken}:
        return name
    return f"{plain.replace('.', '_') or '_'}_{hashlib.sha256(name.encode()).hexdigest()[:6]}"
