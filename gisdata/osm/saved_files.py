"""Open an OSM file as a plain extract, whichever program saved it."""

import bz2
import gzip
import html
import io
import json
import re
import shutil
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any
from xml.etree.ElementTree import ParseError

import osmium

from gisdata.errors import InputError
from gisdata.formats.files import require_file
from gisdata.limits import Limits
from gisdata.osm.elements import Element, Elements
from gisdata.osm.quotes import quoted
from gisdata.osm.xml_elements import is_plain, xml_elements

_START_BYTES = 4096
# What is not a plain extract is merged in memory, which takes about 3 GB at either of these sizes.
_MOST_MERGED = 10_000_000
_MOST_JSON_CHARACTERS = 400_000_000
# The first pattern that is found in a file's start gives its format.
_FORMATS = {
    "pbf": r"(?s)^.{0,16}OSMHeader",
    "o5m": r"^.{0,3}\x04o5m2",
    "changes": r"^.{0,3}\x04o5c2|<osmChange\b",
    "osm": r"<osm\b",
    "html": r"(?i)<(!doctype html|html)\b",
    "geojson": r'(?s)^\s*\{.*"FeatureCollection"',
    "json": r"^\s*\{",
    "opl": r"^[nwr]-?\d+ [vdcTNMx]",
    "zip": r"^PK\x03\x04",
}
# The finding and the remedy for each format that is not read.
_REFUSED = {
    "changes": "holds only changes to OpenStreetMap, not the map.\n"
    "Apply them to an extract with osmium apply-changes, or save the whole layer in JOSM as .osm.",
    "geojson": "is GeoJSON, not OpenStreetMap data.\n"
    'In Overpass Turbo, export "raw OSM data". Or give a layer of buildings as buildings.file.',
    "zip": "is a zip archive, not OpenStreetMap data.\nUnpack it, or download the extract as .osm.pbf.",
}
_DAMAGE = (RuntimeError, ValueError, EOFError, zlib.error, gzip.BadGzipFile, ParseError, osmium.InvalidLocationError)


@contextmanager
def plain_extract(path: Path, limits: Limits, *, whole: bool) -> Iterator[osmium.io.File]:
    """Yield the file, or a temporary copy with the latest state of each object. Damage raises an `InputError`.

    Args:
        whole: Whether all of the file is planned, rather than an area in it.
    """
    require_file(path, "OSM file")
    try:
        kind, encoding = _format(path)
        limits.require_osm_file(path, packed=kind in ("pbf", "o5m") or bool(_packing(path)), whole=whole)
        with tempfile.TemporaryDirectory(prefix="heatplan", ignore_cleanup_errors=True) as folder:
            file = _osmium_file(path, kind, Path(folder))
            elements = _irregular_elements(path, file, kind, encoding)
            if elements is not None:
                copy = Path(folder) / "plain.osm.pbf"
                _merge(elements, path, copy)
                file = osmium.io.File(copy, "pbf")
            yield file
    except _DAMAGE as error:
        raise _damaged(path, str(error)) from None
    except OSError as error:
        if error.errno:
            raise
        raise _damaged(path, str(error)) from None  # as bz2 reports it


def no_outlines(path: Path) -> InputError:
    """Return the error for a file whose ways have no coordinates."""
    return InputError(
        f"{path} has no outlines: it lists ways without the coordinates of their nodes.\n"
        'End the Overpass query with "out geom;" or "(._;>;); out;", not with "out center;", "out tags;" or "out;".'
    )


def _damaged(path: Path, cause: str) -> InputError:
    return InputError(
        f"{path} is cut short, damaged or not OpenStreetMap data ({cause}).\n"
        "Download it again, as .osm.pbf, .osm, .osm.gz or .osm.bz2."
    )


def _packing(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(3)
    if start.startswith(b"\x1f\x8b"):
        return ".gz"
    return ".bz2" if start == b"BZh" else ""


def _unpacked(path: Path) -> Any:
    openers: dict[str, Any] = {".gz": gzip.open, ".bz2": bz2.open, "": open}
    return openers[_packing(path)](path, "rb")


def _osmium_file(path: Path, kind: str, scratch: Path) -> osmium.io.File:
    """Name the file to osmium, as a Path: a str with an umlaut fails on Windows. What it cannot open is copied."""
    if kind != "pbf" or not _packing(path):  # osmium unpacks no PBF
        with suppress(RuntimeError):  # on Windows, the path has a letter beyond the ANSI code page
            return osmium.io.File(path, kind + _packing(path))
    with _unpacked(path) as stream, (scratch / "unpacked").open("wb") as copy:
        shutil.copyfileobj(stream, copy)
    return osmium.io.File(scratch / "unpacked", kind)


def _format(path: Path) -> tuple[str, str]:
    """Tell format and encoding by content: downloads often lose or keep a suffix that they should not."""
    with _unpacked(path) as stream:
        raw = stream.read(_START_BYTES)
    encoding = "utf-8" if b"OSMHeader" in raw[:32] else json.detect_encoding(raw)
    start = raw.decode(encoding, errors="replace")
    kind = next((kind for kind, pattern in _FORMATS.items() if re.search(pattern, start)), None)
    if kind is None:
        raise _damaged(path, f'it starts with "{quoted(start)[:40]}"')
    if kind in _REFUSED:
        raise InputError(f"{path} {_REFUSED[kind]}")
    if kind == "html":
        words = html.unescape(re.sub(r"(?is)<head\b.*?(</head>|$)|<[^>]*>?", " ", start))
        said = quoted(words[max(words.find("Error"), 0) :])
        raise InputError(
            f'{path} is a web page, not OpenStreetMap data. It says: "{said}".\n'
            "The server refused the download, or the link leads to a page. Download the data again."
        )
    return kind, encoding


def _irregular_elements(path: Path, file: osmium.io.File, kind: str, encoding: str) -> Iterable[Element] | None:
    """Return the elements of a file that osmium cannot take as it is, or None for a plain extract."""
    if kind in ("pbf", "o5m", "opl"):
        is_history = osmium.FileProcessor(file).header.has_multiple_object_versions
        return _osmium_elements(file) if is_history or kind == "opl" else None  # OPL has no header to tell
    if kind == "osm" and encoding.startswith("utf-8"):
        with _unpacked(path) as stream:
            if is_plain(stream):
                return None
    return _text_elements(path, kind, encoding)


def _text_elements(path: Path, kind: str, encoding: str) -> Iterator[Element]:
    with _unpacked(path) as stream:
        if kind == "osm" and encoding == "utf-8":  # it may declare another one
            yield from xml_elements(stream)
            return
        # PowerShell saves a reply as UTF-16, and leaves its declaration of UTF-8.
        with io.TextIOWrapper(stream, encoding) as text:
            yield from xml_elements(text) if kind == "osm" else _json_elements(text, path)


def _json_elements(stream: IO[str], path: Path) -> Iterator[Element]:
    text = stream.read(_MOST_JSON_CHARACTERS)
    if stream.read(1):
        raise _too_large(path)
    reply = json.loads(text)
    yield {"type": "remark", "text": str(reply.get("remark", ""))}
    if "bounds" in reply:
        yield {"type": "bounds", **reply["bounds"]}
    yield from reply["elements"]


def _osmium_elements(file: osmium.io.File) -> Iterator[Element]:
    reader: Any = osmium.FileProcessor(file, osmium.osm.NODE | osmium.osm.WAY | osmium.osm.RELATION)
    if (box := reader.header.box()).valid():
        low, high = box.bottom_left, box.top_right
        yield {"type": "bounds", "minlon": low.lon, "minlat": low.lat, "maxlon": high.lon, "maxlat": high.lat}
    for item in reader:
        element = {"id": item.id, "version": item.version, "visible": item.visible, "tags": dict(item.tags)}
        if item.is_node():
            yield element | {"type": "node"} | _corner(item)
        elif item.is_way():
            nodes = list(item.nodes)
            yield element | {"type": "way", "nodes": [n.ref for n in nodes], "geometry": [_corner(n) for n in nodes]}
        else:
            members = [{"type": member.type, "ref": member.ref, "role": member.role} for member in item.members]
            yield element | {"type": "relation", "members": members}


def _corner(node: Any) -> dict[str, float]:
    return {"lon": node.lon, "lat": node.lat} if node.location.valid() else {}


def _merge(elements: Iterable[Element], path: Path, copy: Path) -> None:
    merged = Elements()
    try:
        for element in elements:
            _require_whole_map(element, path)
            merged.add(element)
            if len(merged) > _MOST_MERGED:
                raise _too_large(path)
        merged.write(copy)
    except (KeyError, TypeError, AttributeError, IndexError) as error:
        raise _damaged(
            path, f"it lacks {error}" if isinstance(error, KeyError) else "an element cannot be read"
        ) from None
    if merged.has_only_centres():
        raise no_outlines(path)


def _require_whole_map(element: Element, path: Path) -> None:
    kind = element["type"]
    if kind == "action":  # Overpass's diffs
        raise InputError(f"{path} {_REFUSED['changes']}")
    if kind == "error" or (kind == "remark" and re.search(r"(?i)error|timed out|out of memory", element["text"])):
        raise InputError(
            f'{path} is a partial reply. The server says: "{quoted(element["text"])}".\n'
            "Ask again with a smaller area or a larger [timeout:] or [maxsize:], or let heatplan download with --place."
        )


def _too_large(path: Path) -> InputError:
    return InputError(
        f"{path} is too large for a file that is not a plain extract.\n"
        "Save a smaller area, or take an extract as .osm.pbf. osmium time-filter makes one of a history file."
    )
