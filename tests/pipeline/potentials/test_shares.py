import pandas as pd
from pytest import approx  # noqa: PT013
from shapely import LineString, box

from gisdata.schemas import project as schemas
from pipeline.potentials.ground import ground_shares
from pipeline.streets.built_share import built_share
from tests.pipeline.tables import table


def test_ground_is_shared_by_the_points_of_the_larger_potential_and_else_by_demand():
    houses = [
        (box(x, 0, 10 + x, 10), {"heat_demand_kwh": kwh}) for x, kwh in zip(range(0, 300, 50), [1, 4] * 3, strict=True)
    ]
    points = pd.DataFrame(
        {"building": [0, 0, 0, 1, 1, 2, 2], "boreholes": [True] * 4 + [False] * 3, "collectors": True}
    )
    cells = pd.DataFrame(
        {
            "cell_id": ["E0N0", "E100N0", "E200N0"],
            "boreholes_reduced_kwh": [32_000, 0, 9_000],
            "collectors_reduced_kwh": [18_000, 7_200, 0],
        }
    )

    shares = ground_shares(table(schemas.DEMAND, *houses), points, cells, cell_size_m=100)

    assert shares.tolist() == approx([0.75, 0.25, 1, 0, 0.2, 0.8])


def test_built_share_is_the_covered_part_of_the_land_around_a_street():
    """The last street runs between blocks 20 m apart, which leave a quarter of a circle of 50 m free."""
    lines = [[(0, 1000), (200, 1000)], [(0, 0), (200, 0)], [(900, 0), (1100, 0)], [(2000, 0), (2010, 0)]]
    blocks = [box(-100, 0, 300, 60), box(1000, -60, 1200, 60), box(1900, 10, 2100, 60), box(1900, -60, 2100, -10)]
    edges = table(schemas.RIVERS, *map(LineString, lines))

    assert built_share(edges, table(schemas.DEMAND, *blocks)) == approx([0, 0.5, 0.5, 0.75], abs=0.05)
