import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from pipeline.results.disclosure import address_counts, as_commonest, merge_small, pooled_cells, publishable


def row_of_squares(*x):
    return shapely.box(np.array(x), 0, np.array(x) + 10, 10)


def test_each_address_counts_once_at_its_largest_building():
    x, address, kwh, counted = zip(
        (0, "Hauptstr. 1", 1, 0),
        (100, "Hauptstraße 1", 2, 1),
        (125, None, 1, 0),  # on the plot of the one before
        (200, "Hauptstraße 3-7", 1, 1),
        (300, None, 2, 1),
        (312, None, 1, 0),  # an annex
        (330, None, 1, 1),
        (400, "Molenweg 22-1", 2, 1),
        (500, "Molenweg 22 II", 1, 0),
        (600, "Molenweg 24, 22", 1, 0),
        strict=True,
    )
    columns = {"address": pd.array(address, dtype="string"), "heat_demand_kwh": kwh}

    assert address_counts(gpd.GeoDataFrame(columns, geometry=row_of_squares(*x))).tolist() == list(counted)


def test_small_unit_joins_its_smaller_neighbour_and_one_out_of_reach_stays_alone():
    assert merge_small(row_of_squares(0, 10, 20, 99), np.array([9, 2, 3, 1]), 5, 1).tolist() == [0, 2, 2, 3]


@pytest.mark.parametrize("seed", range(10))
def test_units_that_touch_all_end_large_enough_and_in_one_piece(seed):
    counts = np.random.default_rng(seed).integers(0, 7, 40)

    group = merge_small(row_of_squares(*range(0, 400, 10)), counts, 5, 1)

    assert pd.Series(counts).groupby(group).sum().min() >= 5
    assert np.count_nonzero(np.diff(group)) + 1 == len(set(group))


@pytest.mark.parametrize(
    ("counts", "outside", "shown"),
    [
        ([9, 6], None, [9, 6]),
        ([9, 6, 2, 3], None, [9, 6]),
        ([9, 6, 2], None, [9]),
        ([9, 6, 0], None, [9]),
        ([9, 6], 1, [9]),
        ([9, 6, 2], 3, [9, 6]),
    ],
)
def test_what_is_withheld_cannot_be_had_by_subtraction(counts, outside, shown):
    counts = pd.Series(counts)

    assert counts[publishable(counts, 5, outside)].tolist() == shown


def test_rare_cell_of_a_table_is_pooled_with_the_next_smallest():
    carriers = ["gas"] * 9 + ["oil"] * 6 + ["coal"]
    rows = pd.DataFrame({"carrier": carriers, "building": range(16), "address_count": 1, "year": 2030})

    assert set(rows["carrier"][pooled_cells(rows, ["carrier"], ["year"], 5)]) == {"oil", "coal"}


@pytest.mark.parametrize(("is_private", "co2_t"), [(True, 10 * 2 + 6), (False, 9 * 2 + 6 + 4)])
def test_rare_heating_counts_as_the_commonest_and_its_co2_gives_no_meter_reading_away(is_private, co2_t):
    names = ["gas"] * 9 + ["wood"] * 6 + ["coal"]
    rows = pd.DataFrame({"technology": names, "carrier": names, "building": range(16)})
    rows = rows.assign(year=2026, address_count=1, share=1.0, final_energy_kwh=10.0)
    rows["co2_t"] = rows["carrier"].map({"gas": 2.0, "wood": 1.0, "coal": 4.0})

    shown = as_commonest(rows, pd.Series(is_private, range(16)), 5)

    assert shown.groupby("carrier")["final_energy_kwh"].sum().to_dict() == {"gas": 100, "wood": 60}
    assert shown["co2_t"].sum() == co2_t
