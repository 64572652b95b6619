import geopandas as gpd
import pandas as pd
import shapely

from gisdata.names import GRADES
from pipeline.results.suitability import grade, grade_of
from tests.towns import CRS


def test_grades_change_at_a_tenth_a_half_and_nine_tenths():
    shares = pd.Series([1, 0.9, 0.89, 0.5, 0.49, 0.11, 0.1, 0])

    assert grade_of(shares).tolist() == [name for name in GRADES for _ in range(2)]


def test_block_needs_half_of_its_heat_along_a_pipe_and_another_graph_is_matched_by_place():
    lines = [shapely.LineString([(0, 0), (100, 0)]), shapely.LineString([(100, 0), (200, 0)])]
    streets = gpd.GeoDataFrame({"edge_id": [7, 8]}, geometry=lines, crs=CRS)
    streets = streets.assign(name="Road", length_m=100, heat_demand_kwh=0, line_density_kwh_per_m=0)
    houses = [shapely.box(x, y, x + 10, y + 10) for x, y in ((80, 10), (110, 10), (900, 900))]
    columns = {"edge_id": pd.array([7, 8, None], dtype="Int64"), "heat_demand_kwh": [60.0, 40, 10]}
    shifted = streets[:1].set_geometry(streets[:1].translate(2, 3))
    networks = [streets, streets[1:].set_geometry(streets[1:].reverse()), shifted, streets[:1], streets[:0]]

    graded, blocks = grade(streets, gpd.GeoDataFrame(columns, geometry=houses, crs=CRS), networks)

    assert graded["scenario_share"].tolist() == [0.6, 0.4]
    assert blocks.set_index("heat_demand_kwh")["scenario_share"].to_dict() == {100: 0.6, 10: 0}
