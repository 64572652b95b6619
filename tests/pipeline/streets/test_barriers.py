import numpy as np
import pytest
import shapely
from shapely import LineString, box

from gisdata.schemas.project import OUTLINES, STREET_LINES
from pipeline.settings import StreetSettings
from pipeline.streets.barriers import Barriers
from pipeline.streets.graph import nearest_edges, served_across, street_graph
from pipeline.streets.lines import pieces
from pipeline.streets.own_streets import merge_streets
from tests.pipeline.tables import table

both_methods = pytest.mark.parametrize("method", ["skeleton", "centreline"])
RAILWAY = Barriers(np.array([LineString([(-900, 0), (900, 0)])]))


def street_lines(*streets):
    rows = [street if isinstance(street, tuple) else (street, {}) for street in streets]
    return table(STREET_LINES, *((LineString(line), {"highway": "residential"} | tags) for line, tags in rows))


def graph(*streets, barriers=RAILWAY, **settings):
    return street_graph(street_lines(*streets), StreetSettings(**settings), barriers)[0]


def piece_count(edges):
    ends = edges[["from_node", "to_node"]].to_numpy()
    return len(set(pieces(ends, ends.max() + 1)))


def crossing_x(edges):
    return sorted({round(point.x) for point in RAILWAY.crossings(edges.geometry.to_numpy())[0]})


@both_methods
@pytest.mark.parametrize("gap_m", [0.8, 9, 18])
def test_dead_ends_that_face_each_other_across_a_railway_stay_apart(method, gap_m):
    edges = graph([(0, gap_m / 2), (0, 150)], [(0, -gap_m / 2), (0, -150)], method=method, snap_m=20)

    assert (piece_count(edges), crossing_x(edges)) == (2, [])
    assert edges["length_m"].sum() == pytest.approx(300 - gap_m, abs=5)


@both_methods
@pytest.mark.parametrize("tags", [{}, {"bridge": "yes"}, {"tunnel": "yes"}], ids=["level", "bridge", "underpass"])
def test_streets_on_both_sides_stay_two_and_meet_only_at_the_crossing(method, tags):
    banks = [[(-200, y), (50, y), (200, y)] for y in (-8, 8)]

    edges = graph(*banks, ([(50, -8), (50, 8)], tags), method=method)

    assert (piece_count(edges), crossing_x(edges)) == (1, [50])
    assert edges["length_m"].sum() == pytest.approx(816, abs=1)


def test_long_tunnel_below_a_railway_carries_no_pipe_however_it_is_split():
    assert graph(([(0, -40), (0, 40)], {"tunnel": "yes"}), ([(0, 40), (0, 120)], {"tunnel": "yes"})).empty


def test_dual_carriageway_over_a_railway_is_still_one_line():
    assert len(graph([(-6, -100), (-6, 100)], [(6, -100), (6, 100)])) == 1


def test_gap_beside_a_railway_is_closed_on_its_own_side():
    edges = graph([(-200, 8), (200, 8)], [(-200, -8), (200, -8)], [(0, 14), (0, 200)])

    assert (piece_count(edges), crossing_x(edges)) == (2, [])


def test_own_street_is_not_pulled_across_to_one_of_osm():
    merged = merge_streets(street_lines([(0, 2), (0, 99)]), street_lines([(-99, -2), (99, -2)]), RAILWAY)

    assert not RAILWAY.crossed_by(merged.geometry.to_numpy()).any()


def random_banks(seed):
    """Two crooked streets along a winding river, with side streets, and with or without a bridge."""
    random = np.random.default_rng(seed)
    x = np.arange(0.0, 301, 30)
    river = np.column_stack([x, np.cumsum(random.uniform(-12, 12, len(x)))])
    banks = [river + np.outer(random.uniform(2, random.choice([8, 30]), len(x)), [0, side]) for side in (1, -1)]
    streets = [list(bank) for bank in banks]
    for bank, side in zip(banks, (1, -1), strict=True):
        streets += [[at, at + np.array([0, side * random.uniform(10, 90)])] for at in random.permutation(bank)[:3]]
    bridges = [[banks[0][at], banks[1][at]] for at in random.permutation(len(x))[: seed % 3]]
    return LineString(river), streets, bridges


@pytest.mark.parametrize("seed", range(6))
def test_skeleton_crosses_a_river_only_at_its_bridges_and_keeps_each_bank_whole(seed):
    river, streets, bridges = random_banks(seed)
    barriers = Barriers(np.array([river]))

    edges = graph(*streets, *((bridge, {"bridge": "yes"}) for bridge in bridges), barriers=barriers)

    crossings = barriers.crossings(edges.geometry.to_numpy())[0]
    assert shapely.dwithin(crossings, shapely.MultiLineString([LineString(b) for b in bridges]), 10).all()
    assert piece_count(edges) == (1 if bridges else 2)


@pytest.mark.parametrize(("own_y", "connection_m", "across"), [(70, 50, 0), (170, 18, 1)])
def test_service_pipe_crosses_a_railway_only_if_its_own_side_has_no_street_in_reach(own_y, connection_m, across):
    edges = graph([(-99, -8), (99, -8)], [(-99, own_y), (99, own_y)], method="centreline")
    house = table(OUTLINES, (box(0, 10, 10, 20), {"heat_demand_kwh": 20_000}))

    links = nearest_edges(house, edges, RAILWAY, max_distance_m=100)

    assert links["connection_m"].tolist() == [connection_m]
    assert len(served_across(house.merge(links), edges, RAILWAY)) == across
