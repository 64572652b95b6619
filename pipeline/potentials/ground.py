"""Ground heat: a lattice of boreholes, or collectors, on the free land around heated buildings."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisdata.geometry import centres
from pipeline.cells.grid import cell_ids
from pipeline.potentials.landscape import Landscape, Places, inside
from pipeline.potentials.settings import Ground

_SEALED_OR_WET = ("water", "basin", "reservoir", "railway", "cemetery", "forest", "rock")
_PATHS = ["footway", "path", "cycleway", "steps", "bridleway", "track", "proposed", "construction"]
_HALF_STREET_M = 4
_POINTS_PER_BLOCK, _BLOCKS_AT_ONCE = 4, 50_000


def free_ground(landscape: Landscape, settings: Ground) -> pd.DataFrame:
    """Return the lattice's usable points: the nearest heated `building`, its `x` and `y`, and what is allowed there.

    Each stands for one borehole, or for a square of collectors as wide as the spacing.
    """
    heated, streets = landscape.heated, landscape.street_lines
    homes, walls = (shapely.STRtree(table.geometry.to_numpy()) for table in (heated, landscape.buildings))
    roads = shapely.STRtree(streets.geometry[~streets["highway"].isin(_PATHS) & streets["tunnel"].isna()].to_numpy())
    unusable = landscape.land(*_SEALED_OR_WET)
    ruled_out, middles = {name: landscape.ruled_out(name) for name in ("boreholes", "collectors")}, centres(heated)
    steps = np.stack(np.meshgrid(*[np.arange(_POINTS_PER_BLOCK) + 0.5] * 2), axis=-1).reshape(-1, 2)
    blocks, found = _blocks_near(heated.bounds.to_numpy(), settings), []
    for some in np.array_split(blocks, len(blocks) // _BLOCKS_AT_ONCE + 1):
        xy = (settings.spacing_m * (_POINTS_PER_BLOCK * some[:, None] + steps)).reshape(-1, 2)
        points = shapely.points(xy[inside(landscape.area, xy) & ~inside(unusable, xy)])
        for tree, distance_m in ((walls, settings.clearance_m), (roads, _HALF_STREET_M)):
            points = np.delete(points, tree.query(points, predicate="dwithin", distance=distance_m)[0])
        point, home = homes.query_nearest(points, max_distance=settings.reach_m, all_matches=False)
        allowed = {name: ~inside(zones, shapely.get_coordinates(points[point])) for name, zones in ruled_out.items()}
        found.append(pd.DataFrame(middles[home], columns=["x", "y"]).assign(building=heated.index[home], **allowed))
    return pd.concat(found, ignore_index=True)


def ground_shares(
    heated: gpd.GeoDataFrame, points: pd.DataFrame, cells: pd.DataFrame, *, cell_size_m: float
) -> "pd.Series[float]":
    """Return each heated building's share of its cell's reduced ground heat. `points` is from `free_ground`.

    The points count that allow the cell's larger potential, boreholes or collectors. A cell without any is shared
    by demand.
    """
    cell = pd.Series(cell_ids(centres(heated), cell_size_m), index=heated.index)
    drilled = cells.loc[cells["boreholes_reduced_kwh"] >= cells["collectors_reduced_kwh"], "cell_id"]
    counts = points.groupby("building")[["boreholes", "collectors"]].sum().reindex(heated.index, fill_value=0)
    weight = counts["boreholes"].where(cell.isin(drilled), counts["collectors"]).astype(float)
    weight = weight.where(weight.groupby(cell).transform("sum") > 0, heated["heat_demand_kwh"])
    return weight / weight.groupby(cell).transform("sum")


def _blocks_near(bounds: Places, settings: Ground) -> Places:
    """Return the numbers of the lattice's blocks that come within reach of any of the rectangles."""
    block_m = _POINTS_PER_BLOCK * settings.spacing_m
    first = ((bounds[:, :2] - settings.reach_m) // block_m).astype(int)
    counts = ((bounds[:, 2:] + settings.reach_m) // block_m).astype(int) - first + 1
    sizes = counts.prod(axis=1)
    owner = np.repeat(np.arange(len(sizes)), sizes)
    number = np.arange(sizes.sum()) - (np.cumsum(sizes) - sizes)[owner]
    blocks = first[owner] + np.column_stack(np.divmod(number, counts[owner, 1]))
    return pd.DataFrame(blocks).drop_duplicates().to_numpy(dtype=float)
