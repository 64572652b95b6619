import geopandas as gpd
import numpy as np
import pytest
from shapely import LineString, box

from gisdata.errors import InputError
from gisdata.schemas.project import STREETS
from pipeline.streets.rules import rule_streets, unmatched_share
from tests.towns import CRS

# A street in two edges, of which the second has no demand, and a short side street
LINES = [[(0, 0), (100, 0)], [(100, 0), (200, 0)], [(100, 0), (100, 20)]]
STREET_TABLE = gpd.GeoDataFrame(
    dict.fromkeys(STREETS.columns, 0) | {"edge_id": [0, 1, 2], "heat_demand_kwh": [1, 0, 1]},
    geometry=[LineString(line) for line in LINES],
    crs=CRS,
)


def pipes(*lines, capacity_kw=np.inf):
    return gpd.GeoDataFrame({"capacity_kw": [capacity_kw] * len(lines)}, geometry=list(map(LineString, lines)), crs=CRS)


def test_pipe_beside_a_street_marks_it_but_not_the_side_street_that_it_passes():
    ruled = rule_streets(STREET_TABLE, existing=pipes([(0, 8), (125, 8)], capacity_kw=700))

    assert ruled["existing"].tolist() == [True, False, False]
    assert ruled["max_kw"].fillna(0).tolist() == [700, 0, 0]


def test_pipe_across_the_fields_is_reported():
    drawn = pipes([(0, 0), (100, 0)], [(0, 500), (300, 500)])

    assert unmatched_share(drawn, rule_streets(STREET_TABLE, existing=drawn)) == pytest.approx(0.75)


def test_zones_take_edges_that_lie_mostly_inside():
    zone = box(40, -5, 300, 5)

    assert rule_streets(STREET_TABLE, required=zone)["required"].tolist() == [True, False, False]
    assert rule_streets(STREET_TABLE, forbidden=zone)["forbidden"].tolist() == [True, True, False]
    with pytest.raises(InputError, match="edges 0 lie in both"):
        rule_streets(STREET_TABLE, required=zone, forbidden=zone)
