"""Read the OSM XML that osmium would misread or refuse: that of editors, of Overpass, and with several versions."""

import re
from collections.abc import Iterator
from typing import IO, Any
from xml.etree import ElementTree

from gisdata.osm.elements import Element

_CHUNK_BYTES = 2**22
_MARKS = (b" action=", b'visible="false"', b"visible='false'")
_PATTERNS = (
    re.compile(rb"<(?:remark|error|center|area|count|action)\b"),
    re.compile(rb"<nd [^>]*lat="),
    re.compile(rb"<member [^>]*[^/]>"),
    re.compile(rb"<way [^>]*>\s*<tag"),
)
_OBJECT = re.compile(rb"<(?:node|way|relation) id=.-?\d+")


def is_plain(stream: IO[bytes]) -> bool:
    """Tell whether XML in UTF-8 holds only what an extract does. This is many times quicker than parsing it."""
    rest = b""
    bounds_count = 0
    while chunk := stream.read(_CHUNK_BYTES):
        text, bracket, rest = (rest + chunk).rpartition(b"<")
        rest = bracket + rest[:_CHUNK_BYTES]
        bounds_count += text.count(b"<bounds")
        if bounds_count > 1 or any(mark in text for mark in _MARKS) or any(p.search(text) for p in _PATTERNS):
            return False
        objects = _OBJECT.findall(text)
        if len(set(objects)) < len(objects):
            return False
    return True


def xml_elements(stream: IO[Any]) -> Iterator[Element]:
    """Yield each child of the root as Overpass's JSON has it, with its words as `text`."""
    depth = 0
    for event, item in ElementTree.iterparse(stream, events=("start", "end")):
        depth += 1 if event == "start" else -1
        if event == "start" and depth == 1:
            root = item
        elif event == "end" and depth == 1:
            yield _element(item)
            root.clear()


def _element(item: ElementTree.Element) -> Element:
    element: dict[str, Any] = {**item.attrib, "type": item.tag, "text": item.text or ""}
    if not len(item):
        return element
    element["tags"] = {tag.attrib["k"]: tag.get("v", "") for tag in item.findall("tag")}
    element["nodes"] = [node.attrib["ref"] for node in item.findall("nd") if "ref" in node.attrib]
    element["geometry"] = _corners(item)
    element["members"] = [{**member.attrib, "geometry": _corners(member)} for member in item.findall("member")]
    if item.find("center") is not None:
        element["center"] = True
    return element


def _corners(way: ElementTree.Element) -> list[Element | None]:
    return [node.attrib if "lon" in node.attrib else None for node in way.findall("nd")]
