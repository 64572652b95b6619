"""Ground heat: a lattice of boreholes, or collectors, on the free land around heated buildings."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisdata.geometry import Floats, centres, grid_points, numbered
from pipeline.cells.grid import cell_ids
from pipeline.potentials.landscape import Landscape, inside
from pipeline.potentials.settings import Ground

_SEALED_OR_WET = ("water", "basin", "reservoir", "railway", "cemetery", "forest", "rock")
_PATHS = ["footway", "path", "cycleway", "steps", "bridleway", "track", "proposed", "construction"]
_HALF_STREET_M = 4
_POINTS_PER_TILE = 4
_TILES_AT_ONCE = 50_000


def free_ground(landscape: Landscape, settings: Ground) -> pd.DataFrame:
    """Return a row per usable lattice point: one borehole, or a square of collectors as wide as the spacing.

    `building` is the nearest heated building, and `x` and `y` are that building's centroid. `boreholes` and
    `collectors` tell whether each is allowed at the point.

    Args:
        landscape: The town, in metres.
        settings: The lattice's spacing, the least distance from any building and the most from a heated one, in m.
    """
    heated = landscape.heated
    middles = centres(heated)
    roads = landscape.street_lines[~landscape.street_lines["highway"].isin(_PATHS)]
    roads = roads[roads["tunnel"].isna()]
    unusable = landscape.land(*_SEALED_OR_WET)
    ruled_out = {name: landscape.ruled_out(name) for name in ("boreholes", "collectors")}
    offsets = grid_points(np.arange(_POINTS_PER_TILE), np.arange(_POINTS_PER_TILE)) + 0.5
    tiles = _tiles_near(heated.bounds.to_numpy(), settings)
    found = []
    for some in np.array_split(tiles, len(tiles) // _TILES_AT_ONCE + 1):
        xy = (settings.spacing_m * (_POINTS_PER_TILE * some[:, None] + offsets)).reshape(-1, 2)
        points = shapely.points(xy[inside(landscape.area, xy) & ~inside(unusable, xy)])
        for obstacles, distance_m in ((landscape.buildings, settings.clearance_m), (roads, _HALF_STREET_M)):
            points = np.delete(points, obstacles.sindex.query(points, predicate="dwithin", distance=distance_m)[0])
        point, home = heated.sindex.nearest(points, max_distance=settings.reach_m, return_all=False)
        allowed = {name: ~inside(zones, shapely.get_coordinates(points[point])) for name, zones in ruled_out.items()}
        found.append(pd.DataFrame(middles[home], columns=["x", "y"]).assign(building=heated.index[home], **allowed))
    return pd.concat(found, ignore_index=True)


def ground_shares(
    heated: gpd.GeoDataFrame, points: pd.DataFrame, cells: pd.DataFrame, *, cell_size_m: float
) -> "pd.Series[float]":
    """Return each heated building's share of its cell's reduced ground heat.

    A cell's heat comes from boreholes or from collectors, whichever give more. It is shared by the number of each
    building's points that allow those, or by demand if there are none.

    Args:
        points: The result of `free_ground`.
        cells: `schemas.POTENTIAL_CELLS`, in kWh a year.
        cell_size_m: Side of a cell in m.
    """
    cell = pd.Series(cell_ids(centres(heated), cell_size_m), index=heated.index)
    drilled = cells.loc[cells["boreholes_reduced_kwh"] >= cells["collectors_reduced_kwh"], "cell_id"]
    counts = points.groupby("building")[["boreholes", "collectors"]].sum().reindex(heated.index, fill_value=0)
    weight = counts["boreholes"].where(cell.isin(drilled), counts["collectors"]).astype(float)
    weight = weight.where(weight.groupby(cell).transform("sum") > 0, heated["heat_demand_kwh"])
    return weight / weight.groupby(cell).transform("sum")


def _tiles_near(bounds: Floats, settings: Ground) -> Floats:
    """Return the numbers of the lattice's tiles that come within reach of any of the rectangles."""
    tile_m = _POINTS_PER_TILE * settings.spacing_m
    first = ((bounds[:, :2] - settings.reach_m) // tile_m).astype(int)
    counts = ((bounds[:, 2:] + settings.reach_m) // tile_m).astype(int) - first + 1
    owner, number = numbered(counts.prod(axis=1))
    tiles = first[owner] + np.column_stack(np.divmod(number, counts[owner, 1]))
    return pd.DataFrame(tiles).drop_duplicates().to_numpy(dtype=float)
