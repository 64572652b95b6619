"""Merge OSM elements, given as in Overpass's JSON, into a plain extract: each object once, and sorted."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import osmium
from osmium.osm import mutable

Element = Mapping[str, Any]

# Far above OSM's own ids. Overpass gives the corners of a relation's members without any.
_FIRST_CORNER_ID = 2**50
_MISSING_NODE_ID = 0


class _State(NamedTuple):
    """`parts` is a node's longitude and latitude, a way's node ids or a relation's members."""

    version: int
    is_deleted: bool
    tags: Any
    parts: Any


@dataclass
class Elements:
    """The latest state of each object, by type and id."""

    states: dict[str, dict[int, _State]] = field(default_factory=lambda: {"node": {}, "way": {}, "relation": {}})
    boxes: list[list[float]] = field(default_factory=list)
    """The rectangles that were downloaded, each as west, south, east and north."""
    centred: set[tuple[str, int]] = field(default_factory=set)
    """The buildings that came with a centre in place of their outline."""
    _next_corner_id: int = _FIRST_CORNER_ID

    def __len__(self) -> int:
        return sum(len(states) for states in self.states.values())

    def add(self, element: Element) -> None:
        """Take an element. A later version replaces an earlier one, and copies of one version complete each other."""
        kind = element["type"]
        if kind == "bounds":
            self.boxes.append([float(element[side]) for side in ("minlon", "minlat", "maxlon", "maxlat")])
        if kind not in self.states:  # such as Overpass's areas and counts
            return
        key = int(element["id"])
        is_deleted = element.get("action") == "delete" or element.get("visible") in ("false", False)
        new = _State(int(element.get("version", 0)), is_deleted, element.get("tags") or (), self._parts(element))
        if "center" in element and "building" in new.tags:
            self.centred.add((kind, key))
        old = self.states[kind].get(key)
        if old is None or 0 < old.version < new.version:
            self.states[kind][key] = new
        elif not 0 < new.version < old.version:
            self.states[kind][key] = _State(
                version=max(old.version, new.version),
                is_deleted=old.is_deleted or new.is_deleted,
                tags=new.tags or old.tags,
                parts=new.parts or old.parts,
            )

    def has_buildings(self) -> bool:
        """Tell whether any object is tagged as a building."""
        return any("building" in state.tags for states in self.states.values() for state in states.values())

    def has_only_centres(self) -> bool:
        """Tell whether some buildings came with a centre, and none of them with its outline too."""
        return bool(self.centred) and not any(self._is_drawn(kind, key) for kind, key in self.centred)

    def write(self, path: Path) -> None:
        """Write the objects that are not deleted as PBF."""
        header = osmium.io.Header()
        if self.boxes:
            west, south, east, north = zip(*self.boxes, strict=True)
            low = osmium.osm.Location(min(west), min(south))
            high = osmium.osm.Location(max(east), max(north))
            header.add_box(osmium.osm.Box(low, high))
        with osmium.SimpleWriter(osmium.io.File(path, "pbf"), header=header) as writer:
            for key, state in self._alive("node"):
                writer.add_node(mutable.Node(id=key, tags=state.tags, location=state.parts))
            for key, state in self._alive("way"):
                writer.add_way(mutable.Way(id=key, tags=state.tags, nodes=state.parts))
            for key, state in self._alive("relation"):
                writer.add_relation(mutable.Relation(id=key, tags=state.tags, members=state.parts))

    def _alive(self, kind: str) -> Iterable[tuple[int, _State]]:
        return ((key, state) for key, state in sorted(self.states[kind].items()) if not state.is_deleted)

    def _is_drawn(self, kind: str, key: int) -> bool:
        state = self.states[kind].get(key)
        if state is None or not state.parts:
            return False
        if kind == "relation":
            return any(self._is_drawn("way", ref) for letter, ref, _ in state.parts if letter == "w")
        return kind == "node" or all(self._is_drawn("node", ref) for ref in state.parts)

    def _parts(self, element: Element) -> Any:
        if element["type"] == "node":
            return (float(element["lon"]), float(element["lat"])) if "lon" in element else None
        if element["type"] == "way":
            return self._node_ids(element)
        members = element.get("members", ())
        for member in members:
            if member.get("geometry") and not self._is_drawn("way", int(member["ref"])):
                self.add({"type": "way", "id": member["ref"], "geometry": member["geometry"]})
        return [(member["type"][0], int(member["ref"]), member.get("role", "")) for member in members]

    def _node_ids(self, way: Element) -> list[int]:
        """Return a way's node ids. The coordinates that it carries itself become nodes."""
        ids = [int(key) for key in way.get("nodes", ())]
        corners = way.get("geometry") or ()
        if not any(corners):
            return ids
        if len(ids) != len(corners):
            first_id = self._next_corner_id
            self._next_corner_id += len(corners)
            ids = [first_id + number if corner else _MISSING_NODE_ID for number, corner in enumerate(corners)]
        for key, corner in zip(ids, corners, strict=True):
            if corner:
                self.add({"type": "node", "id": key, "lon": corner["lon"], "lat": corner["lat"]})
        return ids
