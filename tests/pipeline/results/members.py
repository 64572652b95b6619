"""Made-up streets with houses along them."""

import geopandas as gpd
import pandas as pd
import shapely

from gisdata.schemas import TEXT
from pipeline.results.network_areas import Members
from tests.towns import CRS


def street(edge_id, start, end, name=None, *, houses=True, kwh=10_000, place=None):
    """A house of 10 by 10 m stands every 25 m, with its middle 15 m to the left of the street."""
    line = shapely.LineString([start, end])
    row = {"edge_id": edge_id, "name": name, "length_m": line.length}
    streets = gpd.GeoDataFrame([row], geometry=[line], crs=CRS).astype({"name": TEXT})
    along_m = [12.5 + 25 * number for number in range(int(line.length // 25) if houses else 0)]
    outlines = [line.offset_curve(15).interpolate(metres).buffer(5, cap_style="square") for metres in along_m]
    columns = {"building_id": [f"{edge_id}/{number}" for number in range(len(outlines))], "edge_id": edge_id}
    buildings = gpd.GeoDataFrame(columns, geometry=outlines, crs=CRS)
    buildings = buildings.assign(heat_demand_kwh=kwh, heat_kwh=0.7 * kwh, street=name, place=place, name=None)
    buildings["line"] = pd.Series([line] * len(buildings), dtype=object)
    return Members(streets, buildings.astype(dict.fromkeys(("building_id", "street", "place", "name"), TEXT)))


def joined(*parts):
    streets = pd.concat([part.streets for part in parts], ignore_index=True)
    return Members(streets, pd.concat([part.buildings for part in parts], ignore_index=True))
