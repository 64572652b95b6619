import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from pipeline.results.other_grids import block_grids, concurrence, site_grids, town_grids

YEARS = [2026, 2035, 2045]
# Buildings 0 and 1 are one block. Building 2, whose heater is assumed, is the other.
HEATING = pd.DataFrame(
    [
        (0, 2026, "gas", 1, 30_000, 0, False),
        (0, 2035, "electricity", 1, 9000, 8, False),
        (0, 2045, "electricity", 1, 9000, 8, False),
        (1, 2026, "electricity", 1, 20_000, 10, False),
        (1, 2035, "electricity", 1, 20_000, 10, False),
        (1, 2045, "district_heating", 1, 20_000, 0, False),
        (2, 2026, "gas", 0.5, 10_000, 0, True),
        (2, 2026, "oil", 0.5, 10_000, 0, True),
        (2, 2035, "oil", 1, 20_000, 0, True),
        (2, 2045, "green_gas", 1, 18_000, 0, False),
    ],
    columns=["building", "year", "carrier", "share", "final_energy_kwh", "power_kw", "assumed"],
)
HECTARES = gpd.GeoSeries(shapely.box([0, 200], 0, [100, 300], 100))


def sites():
    rows = [(7, year, "electricity", kw, 1e6) for year, kw in zip(YEARS, (100, 100, 400), strict=True)]
    rows += [(7, year, "green_gas", 900, kwh) for year, kwh in zip(YEARS, (0, 0, 5000), strict=True)]
    units = pd.DataFrame(rows, columns=["node_id", "year", "carrier", "fuel_kw", "fuel_kwh"])
    plants = gpd.GeoDataFrame({"node_id": [7, 7], "name": "Works"}, geometry=[shapely.Point(0, 0)] * 2)
    return site_grids(units, plants, YEARS)


def test_concurrence_falls_from_one_heater_to_many():
    assert concurrence(np.array([0, 0.3, 1, 4, 100]), 0.8) == pytest.approx([1, 1, 1, 0.9, 0.82])


def test_block_adds_its_heat_pumps_less_what_it_draws_today_and_leaves_the_gas_grid():
    first = block_grids(HEATING, HECTARES, np.array([0, 0, 1]), YEARS, 0.8).query("block_id == 0")

    assert first["added_peak_kw"].tolist() == [0, 8, -2]
    assert first["added_concurrent_kw"].tolist() == pytest.approx([0, 18 * (0.8 + 0.2 / 2**0.5) - 10, -2])
    assert first["gas_mwh_per_ha"].tolist() == [30, 0, 0]
    assert first["gas_free_year"].tolist() == [2035] * 3
    assert first["next_year"].tolist() == [2035, 2045, 2046]


def test_block_that_takes_green_gas_after_a_pause_is_never_free_of_gas():
    second = block_grids(HEATING, HECTARES, np.array([0, 0, 1]), YEARS, 0.8).query("block_id == 1")

    assert second["gas_customers"].tolist() == [0.5, 0, 1]
    assert second["green_gas_kwh"].tolist() == [0, 0, 18_000]
    assert second["gas_free_year"].isna().all()


def test_town_keeps_its_plants_apart_and_says_what_is_assumed():
    town = town_grids(HEATING, sites(), YEARS, 0.8)

    assert town["power_peak_kw"].tolist() == [10, 18, 8]
    assert town["plant_added_peak_kw"].tolist() == [0, 0, 300]
    assert town["plant_green_gas_kwh"].tolist() == pytest.approx([np.nan, 0, 5000], nan_ok=True)
    assert town["assumed_gas_share"].tolist() == [0.25, 0, 0]


def test_town_without_plants_has_none_on_either_grid():
    assert (town_grids(HEATING, sites()[:0], YEARS, 0.8).filter(like="plant_") == 0).all(axis=None)
