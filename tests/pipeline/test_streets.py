import numpy as np
import pandas as pd
import pytest
from shapely import LineString, Point, box

from benchmarks.skeleton import compare
from gisdata.errors import BalanceError, InputError
from gisdata.osm import read_osm
from gisdata.schemas import LAND_USE, OUTLINES, STREET_LINES
from pipeline.checks import require_equal, require_reachable
from pipeline.settings import CandidateSettings, StreetSettings
from pipeline.sites import place_sites, propose_sites
from pipeline.streets import nearest_edges, street_graph
from tests.pipeline.tables import table

both_methods = pytest.mark.parametrize("method", ["skeleton", "centreline"])


def graph(*streets, method="skeleton", max_edge_length_m=5000):
    rows = [street if isinstance(street, tuple) else (street, {}) for street in streets]
    lines = table(STREET_LINES, *((LineString(line), {"highway": "residential"} | tags) for line, tags in rows))
    return street_graph(lines, StreetSettings(method=method, max_edge_length_m=max_edge_length_m))


def degrees(edges):
    return sorted(np.bincount(edges[["from_node", "to_node"]].to_numpy().ravel()))


def test_dual_carriageway_becomes_one_line_down_its_middle():
    edges, _ = graph([(0, 7), (400, 7)], [(400, -7), (0, -7)])

    assert len(edges) == 1
    assert edges["length_m"][0] == pytest.approx(400, rel=0.05)
    assert edges.distance(Point(200, 0))[0] < 5


def test_roundabout_becomes_one_junction():
    ring = [(18 * np.cos(a), 18 * np.sin(a)) for a in np.linspace(0, 2 * np.pi, 17)]
    arms = [[(18 * x, 18 * y), (200 * x, 200 * y)] for x, y in ((1, 0), (0, 1), (-1, 0), (0, -1))]

    assert degrees(graph(ring, *arms)[0]) == [1, 1, 1, 1, 4]


@both_methods
def test_crossing_is_one_node_and_a_separate_village_is_kept(method):
    edges, _ = graph(
        [(-200, 0), (0, 0), (200, 0)], [(0, -200), (0, 0), (0, 200)], [(3000, 0), (3100, 0)], method=method
    )

    assert degrees(edges) == [1] * 6 + [4]
    assert edges["length_m"].sum() == pytest.approx(900, rel=0.02)


@both_methods
def test_long_streets_and_rings_are_cut_into_edges_between_their_nodes(method):
    ring = [(0, 500), (50, 500), (50, 550), (0, 550), (0, 500)]

    edges, nodes = graph([(0, 0), (900, 0)], ring, method=method, max_edge_length_m=250)

    assert len(edges) == 4 + 3
    assert (edges["from_node"] != edges["to_node"]).all()
    assert edges.interpolate(0).geom_equals(nodes.geometry[edges["from_node"]], align=False).all()


@both_methods
def test_no_pipe_runs_along_a_motorway_or_through_a_tunnel(method):
    line = [(0, 0), (300, 0)]
    barred = [(line, {"highway": "motorway"}), (line, {"tunnel": "yes"}), (line, {"motorroad": "yes"})]

    assert graph(*barred, method=method)[0].empty
    assert len(graph((line, {"tunnel": "building_passage"}), method=method)[0]) == 1


def test_bridge_does_not_join_the_centreline_below_it():
    assert degrees(graph([(-99, 0), (99, 0)], [(0, -99), (0, 99)], method="centreline")[0]) == [1] * 4


def test_building_goes_to_its_nearest_edge_unless_that_is_too_far():
    edges, _ = graph(([(0, 0), (300, 0)], {"name": "A"}), ([(0, 100), (300, 100)], {"name": "B"}), method="centreline")
    buildings = table(OUTLINES, box(50, 8, 60, 18), box(50, 70, 60, 80), box(50, 300, 60, 310))

    links = nearest_edges(buildings, edges, max_distance_m=100)

    assert links["edge_id"].map(edges["name"]).fillna("none").tolist() == ["A", "B", "none"]
    assert links["connection_m"].dropna().tolist() == [8, 20]


def test_skeleton_of_lauf_follows_the_real_streets(data):
    lines = read_osm(data / "osm/lauf.osm.pbf").street_lines.to_crs(32632)

    found = compare(lines)

    assert found.share_near_street >= 0.95
    assert found.median_route_error <= 0.10
    assert found.share_of_routes_kept >= 0.99
    assert found.skeleton_edges < found.centreline_edges


def two_villages():
    edges, nodes = graph([(0, 0), (200, 0)], [(0, 100), (200, 100)], [(5000, 0), (5200, 0)], method="centreline")
    return edges.assign(heat_demand_kwh=np.where(edges.centroid.x < 1000, 3e6, 1e5)), nodes


def test_each_piece_with_enough_demand_gets_a_site_beside_works_land_if_it_can():
    works = table(LAND_USE, (box(210, -20, 300, 20), {"land_use": "industrial"}))

    sites = propose_sites(*two_villages(), works, CandidateSettings())

    assert sites.get_coordinates().values.tolist() == [[200, 0], [0, 100]]


def test_own_sites_move_to_the_nearest_node_unless_none_is_near():
    def own(*points):
        return table(OUTLINES, *points).assign(waste_heat_kw=100.0, max_kw=np.inf).rename(lambda row: row + 1)

    sites = place_sites(own(Point(190, 10), Point(210, 0)), *two_villages(), "f")

    assert (sites.get_coordinates().values.tolist(), sites["waste_heat_kw"].tolist()) == ([[200, 0]], [200])
    with pytest.raises(InputError, match="f, feature 2: the site is more than 500 m"):
        place_sites(own(Point(190, 10), Point(2500, 0)), *two_villages(), "f")


def test_self_checks_catch_lost_heat_and_a_pipe_that_points_the_wrong_way():
    pipes = pd.DataFrame({"edge_id": [7, 8], "from_node": [0, 2], "to_node": [1, 1]})

    with pytest.raises(BalanceError, match=r"edges \[8\]"):
        require_reachable(pipes, pd.DataFrame({"node_id": [0]}))
    with pytest.raises(BalanceError, match="the heat is 999,990"):
        require_equal("the heat", 999_990, 1_000_000)
