"""How the stages before `optimise` grow with the town: python -m benchmarks.scale OSM_FILE [TILES]

The file is laid out side by side in two rows, and compared with itself.
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import osmium

from benchmarks.process import measure, print_heading, print_row
from gisdata.formats.geopackage import read_layer
from gisdata.schemas import project as schemas
from workflows.project_files import Output
from workflows.running.records import read_record
from workflows.running.stage_table import leading_to

_ID_STEP = 10**11
_STAGES = [stage.name for stage in leading_to("optimise")[:-1]]
_RUN = """
import sys
from workflows import project
for stage in sys.argv[3:]:
    project.run(sys.argv[1], {"osm.file": sys.argv[2]}, until=stage)
"""


def _write_tiled(source: Path, target: Path, tiles: int) -> None:
    """Tiles are as far apart as the middle 98% of the nodes reach, so that their outskirts and streets mingle."""
    degrees = np.array([(node.lon, node.lat) for node in _objects(source, osmium.osm.NODE)])
    width, height = np.ptp(np.percentile(degrees, [1, 99], axis=0), axis=0)
    with osmium.SimpleWriter(target) as writer:
        for tile in range(tiles):
            for node in _objects(source, osmium.osm.NODE):
                place = (node.lon + tile // 2 * width, node.lat + tile % 2 * height)
                writer.add_node(node.replace(id=node.id + tile * _ID_STEP, location=place))
        for offset in range(0, tiles * _ID_STEP, _ID_STEP):
            for way in _objects(source, osmium.osm.WAY):
                writer.add_way(way.replace(id=way.id + offset, nodes=[node.ref + offset for node in way.nodes]))
        for offset in range(0, tiles * _ID_STEP, _ID_STEP):
            for relation in _objects(source, osmium.osm.RELATION):
                members = [(member.type, member.ref + offset, member.role) for member in relation.members]
                writer.add_relation(relation.replace(id=relation.id + offset, members=members))


def _objects(source: Path, kind: osmium.osm.osm_entity_bits) -> Iterator[Any]:
    return iter(osmium.FileProcessor(source, kind))


def _measure(name: str, file: Path, project: Path) -> float:
    seconds, gb = measure("-c", _RUN, project, file, *_STAGES)
    by_stage = [f"{record.seconds:.0f} s" for stage in _STAGES if (record := read_record(project, stage))]
    buildings = len(read_layer(project / Output.DEMAND, schemas.DEMAND))
    print_row([name, f"{buildings:,}", *by_stage, f"{seconds:.0f} s", f"{gb:.2f} GB"])
    return seconds


if __name__ == "__main__":
    town = Path(sys.argv[1]).resolve()
    count = int(sys.argv[2]) if sys.argv[2:] else 10
    with tempfile.TemporaryDirectory() as scratch:
        tiled = Path(scratch, "tiled.osm.pbf")
        _write_tiled(town, tiled, count)
        print_heading(["Town", "Buildings", *(f"`{stage}`" for stage in _STAGES), "Whole process", "Memory"])
        once = _measure("Once", town, Path(scratch, "once"))
        print(f"\n{_measure(f'{count} times', tiled, Path(scratch, 'tiled')) / once:.1f} times the time")
