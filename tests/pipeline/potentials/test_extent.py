import numpy as np
import pytest
import shapely

from gisdata.geometry import grid_points
from pipeline.cells.grid import cell_count, cells_touching, squares


def test_cells_that_touch_a_shape_are_those_of_a_search_through_all():
    ring = shapely.Point(35, -23).buffer(400).difference(shapely.box(-200, -200, 200, 200))
    every = grid_points(np.arange(-50, 50), np.arange(-50, 50))

    found = cells_touching(ring, 10)

    assert sorted(found.tolist()) == sorted(every[shapely.intersects(ring, squares(every * 10, 10))].tolist())
    assert cell_count(ring, 10) == pytest.approx(len(found), rel=0.05)


def test_land_between_two_far_fields_gets_no_cells():
    fields = shapely.box(1, 1, 19, 19).union(shapely.box(30_001, 30_001, 30_009, 30_009))

    assert len(cells_touching(fields, 10)) == 5
