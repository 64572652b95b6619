"""Read a region's extract once, and give each municipality its excerpt of it."""

from dataclasses import asdict, dataclass, fields
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisdata.about import provenance
from gisdata.errors import InputError, listed
from gisdata.formats.files import digest, folder_name, read_json_or_empty, replacing, write_json
from gisdata.osm.excerpt import OsmData, write_excerpt
from gisdata.osm.features import read_osm_and_boundaries
from pipeline.area import reach_of
from workflows.config.schema import Config
from workflows.outputs.wording import count
from workflows.project_files import BATCH_RECORD
from workflows.running.progress import Progress
from workflows.running.records import program

EXCERPT = "osm.gpkg"


@dataclass(frozen=True)
class Member:
    """A municipality, and the digest of its excerpt."""

    name: str
    osm_id: str
    folder: str
    building_count: int
    excerpt: str | None


def stored_members(folder: Path, config: Config) -> tuple[list[Member], list[str]] | None:
    """Return the municipalities and the warnings of the last reading, if it still holds."""
    record = read_json_or_empty(folder / BATCH_RECORD)
    if record.get("inputs") != _inputs(folder, config):
        return None
    members = [Member(**member) for member in record["members"]]
    is_whole = all(digest(folder / member.folder / EXCERPT) == member.excerpt for member in members)
    return (members, record["warnings"]) if is_whole else None


def cut_members(folder: Path, config: Config, taken: list[str], progress: Progress) -> tuple[list[Member], list[str]]:
    """Write the excerpts. A municipality keeps its folder from one extract to the next."""
    path = folder / str(config.osm.file)
    level = config.batch.admin_level
    with progress.working("read") as report:
        osm, boundaries = read_osm_and_boundaries(path, config.limits)
        whole, warnings = _chosen(boundaries, level, path)
        folders: dict[str, str] = read_json_or_empty(folder / BATCH_RECORD).get("folders", {})
        is_twin = whole["name"].duplicated(keep=False)
        members = []
        for row, name, osm_id in zip(whole.index, whole["name"], whole["osm_id"], strict=True):
            report(f"cutting out {name}")
            if osm_id not in folders:
                others = [*taken, *folders.values()]
                needs_id = is_twin[row] or folder_name(name) in others
                folders[osm_id] = folder_name(f"{name} {osm_id.partition('/')[2]}" if needs_id else name, taken=others)
            target = folder / folders[osm_id] / EXCERPT
            boundary = whole.geometry[row]
            with replacing({EXCERPT: target}, folder / ".partial") as temp_paths:
                write_excerpt(temp_paths[EXCERPT], _around(osm, boundary), whole.loc[[row]])
            inside = len(osm.outlines.sindex.query(boundary, "intersects"))
            members.append(Member(name, osm_id, folders[osm_id], inside, digest(target)))
    progress.say("read", f"{path.name} has {count(len(members), 'area')} of admin_level {level}")
    record = {"inputs": _inputs(folder, config), "members": list(map(asdict, members)), "warnings": warnings}
    write_json(folder / BATCH_RECORD, provenance() | record | {"folders": folders})
    return members, warnings


def _inputs(folder: Path, config: Config) -> list[object]:
    return [program(), digest(folder / str(config.osm.file)), config.batch.admin_level]


def _chosen(boundaries: gpd.GeoDataFrame, level: int, path: Path) -> tuple[gpd.GeoDataFrame, list[str]]:
    """A border way is often tagged like its area, and is no municipality of its own."""
    is_whole = boundaries.geometry.notna()
    is_wanted = boundaries["admin_level"].isin([str(level)])
    whole = boundaries[is_whole & is_wanted].sort_values(["name", "osm_id"])
    if whole.empty:
        levels = boundaries[is_whole].groupby("admin_level").size()
        found = listed(f"{number} of level {name}" for name, number in levels.items())
        raise InputError(
            f"{path} has no whole boundary of admin_level {level}; it has {found}.\n"
            "Choose another --admin-level, or take an extract that holds whole municipalities."
        )
    whole = whole[~whole.normalize().to_wkb().duplicated()]
    cut = sorted(boundaries["name"][~is_whole & is_wanted & boundaries["osm_id"].str.startswith("relation/")])
    larger = boundaries[is_whole & (pd.to_numeric(boundaries["admin_level"], errors="coerce") < level)]
    _, divided = larger.sindex.query(whole.representative_point(), "within")
    undivided = larger["name"].drop(larger.index[divided].unique())
    warnings = {
        f"{path.name} holds only part of {listed(cut)}; these are not planned.": cut,
        f"No area of admin_level {level} lies in {listed(undivided)}, as in an independent city. "
        "Plan these with heatplan run --area.": len(undivided),
    }
    return whole, [text for text, applies in warnings.items() if applies]


def _around(osm: OsmData, boundary: shapely.Geometry) -> OsmData:
    """Features keep their order and stay whole, so that a plan comes out as it does from the whole file."""
    near, far = (reach_of(boundary, for_buildings=wide) for wide in (False, True))
    tables = {}
    for name in (field.name for field in fields(osm)):
        table = getattr(osm, name)
        found = table.sindex.query(far if name == "outlines" else near, "intersects")
        tables[name] = table.iloc[np.union1d(found, np.flatnonzero(table.geometry.isna()))]
    return OsmData(**tables)
