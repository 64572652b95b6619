"""The stage `extract`."""

import re

import geopandas as gpd
import numpy as np
import pandas as pd
from pyproj import CRS, Proj
from pyproj.exceptions import CRSError

from gisdata import schemas
from gisdata.errors import InputError
from gisdata.geometry import WGS84, valid_areas
from gisdata.geopackage import Layer, write_geopackage
from gisdata.osm import OsmData, read_osm
from gisdata.styles import catalogue
from gisdata.vectors import read_area
from pipeline.area import cut_areas, cut_streets, dropped_in, find_boundary, lying_in, surroundings
from pipeline.checks import require_equal
from pipeline.outlines import remove_overlaps
from workflows.stages.table import Output
from workflows.stages.task import Done, Task
from workflows.wording import count

# Web Mercator, for one, is in metres and yet doubles every floor area in central Europe.
_MOST_DISTORTION = 0.03


def run(task: Task) -> Done:
    """Cut the OSM file to the planning area, in a coordinate system in metres."""
    config, path = task.config, task.path(str(task.config.osm.file))
    task.report(f"reading {path.name}")
    osm = read_osm(path)
    name, boundary = _chosen_area(task, osm, path.name)
    outlines = osm.outlines if boundary is None else lying_in(osm.outlines, boundary.iloc[0])
    if outlines.empty:
        raise InputError(
            f"{path} has no buildings{'' if boundary is None else f' in {name}'}.\n"
            "Check that the file is whole and that it covers the area."
        )

    task.report("cutting to the area")
    crs = _metric_crs(config.crs, outlines)
    outlines = outlines.to_crs(crs)
    shapes = valid_areas(np.array([surroundings(outlines)]) if boundary is None else boundary.to_crs(crs).to_numpy())
    area = gpd.GeoDataFrame({"name": [name]}, geometry=shapes, crs=crs)
    kept, covered = remove_overlaps(outlines, storey_height_m=config.demand.storey_height_m)
    require_equal("the number of kept and covered outlines", len(kept) + len(covered), len(outlines))

    broken = osm.dropped if boundary is None else dropped_in(osm.dropped, boundary.iloc[0])
    dropped = pd.concat([broken.to_crs(crs), covered])
    streets = cut_streets(osm.street_lines.to_crs(crs), shapes[0])
    write_geopackage(
        task.drafts[Output.EXTRACT],
        [
            Layer(schemas.AREA, area, catalogue.AREA),
            Layer(schemas.OUTLINES, kept, catalogue.OUTLINES),
            Layer(schemas.STREET_LINES, streets, catalogue.STREETS),
            Layer(schemas.LAND_USE, cut_areas(osm.land_use.to_crs(crs), shapes[0]), catalogue.LAND_USE),
            Layer(schemas.POINTS, lying_in(osm.points.to_crs(crs), shapes[0]), catalogue.POINTS),
            Layer(schemas.PLACES, lying_in(osm.places.to_crs(crs), shapes[0]), catalogue.PLACES),
            Layer(schemas.DROPPED, dropped, catalogue.DROPPED),
        ],
    )
    lost = int((dropped["kind"] == "building").sum())
    return Done(
        f"{count(len(kept), 'building')} in {name}, {shapes[0].area / 1e6:,.1f} km2",
        [f'{count(lost, "building")} could not be used; the layer "dropped" says why.'] if lost else [],
    )


def _chosen_area(task: Task, osm: OsmData, file_name: str) -> tuple[str, gpd.GeoSeries | None]:
    """Return the area's name, and its boundary unless it is the whole file."""
    area = task.config.area
    if area.name:
        found = find_boundary(osm.boundaries, area.name, file_name)
        return found["name"].iloc[0], found.geometry
    if area.boundary_file:
        path = task.path(area.boundary_file)
        return _as_title(path.stem), gpd.GeoSeries([read_area(path, "boundary file")], crs=WGS84)
    return _as_title(re.sub(r"(-latest)?(\.(osm|pbf|gz|bz2|xml))*$", "", file_name)), None


def _as_title(stem: str) -> str:
    return stem.title() if stem.islower() else stem


def _metric_crs(wanted: str | None, outlines: gpd.GeoDataFrame) -> CRS:
    longitude, latitude = np.median(outlines.bounds[["minx", "miny"]], axis=0)
    zone = CRS.from_epsg((32601 if latitude >= 0 else 32701) + int((longitude + 180) // 6) % 60)
    if wanted is None:
        return zone
    remedy = f"Use a local system in metres, such as {zone.to_string()}, or set crs to null."
    try:
        crs = CRS.from_user_input(wanted).to_2d()
    except CRSError:
        raise InputError(f'crs is "{wanted}", which is not a known coordinate system.\n{remedy}') from None
    if not crs.is_projected or crs.axis_info[0].unit_conversion_factor != 1:
        raise InputError(f'crs is "{wanted}", whose unit is the {crs.axis_info[0].unit_name}.\n{remedy}')
    scale = Proj(crs).get_factors(longitude, latitude)
    distortion = max(abs(factor - 1) for factor in (scale.areal_scale, scale.meridional_scale, scale.parallel_scale))
    if not distortion <= _MOST_DISTORTION:
        raise InputError(f'crs is "{wanted}", which distorts lengths or areas here by {distortion:.0%}.\n{remedy}')
    return crs
