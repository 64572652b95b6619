from itertools import combinations

import numpy as np
import pytest
import shapely

from pipeline.results.network_areas import network_areas, parted
from tests.pipeline.results.members import joined, street
from tests.seeds import seeds


def ring(side_m):
    corners = [(0, 0), (side_m, 0), (side_m, side_m), (0, side_m), (0, 0)]
    return joined(*(street(number, corners[number], corners[number + 1]) for number in range(4)))


def test_area_holds_street_and_houses_with_a_margin_of_twelve_metres():
    members = street(1, (0, 0), (200, 0))

    (area,) = network_areas([members])

    assert shapely.contains(area, members.shapes).all()
    assert area.bounds[1::2] == pytest.approx((-12, 20 + 12), abs=3)


def test_feed_pipe_gets_a_corridor_and_not_the_field_in_its_bend():
    feed = [street(2, (200, 0), (900, 0), houses=False), street(3, (900, 0), (900, 700), houses=False)]
    village = street(1, (0, 0), (200, 0))

    (whole,), (settled,) = network_areas([joined(village, *feed)]), network_areas([village])

    assert len(whole.geoms) == 1
    assert whole.area - settled.area == pytest.approx(1400 * 16, rel=0.15)


@pytest.mark.parametrize(("side_m", "hole_count"), [(200, 0), (400, 1)])
def test_yard_is_filled_and_a_park_is_left_open(side_m, hole_count):
    (area,) = network_areas([ring(side_m)])

    assert len(area.geoms[0].interiors) == hole_count


def test_network_inside_anothers_yard_keeps_its_land():
    inner = street(9, (70, 90), (130, 90))

    outer_area, inner_area = network_areas([ring(200), inner])

    assert shapely.contains(inner_area, inner.shapes).all()
    assert outer_area.intersection(inner_area).area < 0.01


def test_border_between_two_parts_runs_between_their_streets():
    parts = [street(1, (0, 0), (200, 0)), street(2, (0, 60), (200, 60))]

    south, north = parted(shapely.box(-10, -50, 210, 100), parts)

    assert all(shapely.contains(land, part.shapes).all() for land, part in zip((south, north), parts, strict=True))
    assert south.area + north.area == pytest.approx(220 * 150)


@pytest.mark.parametrize("seed", seeds(6, quick=1))
def test_interlocking_networks_get_valid_areas_that_do_not_overlap_and_hold_their_houses(seed):
    random = np.random.default_rng(seed)
    tops = [(55 * column + random.uniform(-8, 8), random.uniform(60, 300)) for column in range(9)]
    streets = [street(number, (x, 0), (x, y)) for number, (x, y) in enumerate(tops)]
    owner = random.permutation(9) % 3
    networks = [joined(*(streets[each] for each in np.flatnonzero(owner == number))) for number in range(3)]

    areas = network_areas(networks)
    parts = parted(shapely.union_all(areas), networks)

    for shapes in (areas, parts):
        assert shapely.is_valid(shapes).all()
        assert all(one.intersection(other).area < 0.01 for one, other in combinations(shapes, 2))
    assert all(shapely.contains(area, each.shapes).all() for area, each in zip(areas, networks, strict=True))
    assert shapely.area(shapely.get_parts(areas)).min() > 500
    assert shapely.area(parts).sum() == pytest.approx(shapely.area(areas).sum(), rel=0.03)  # less the crumbs
