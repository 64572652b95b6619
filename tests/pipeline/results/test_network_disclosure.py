import geopandas as gpd
import pandas as pd
import pytest
import shapely

from gisdata.schemas import TEXT
from pipeline.results.network_disclosure import (
    pooled_ids,
    public_households,
    review_addresses,
    shown_supply_areas,
    without_telling_parts,
)


def members(count, **columns):
    """Measured houses with an address each, of one firm network."""
    usual = {"network_id": 1, "outlook": "firm", "address_count": 1, "is_measured": True, "is_certain": False}
    table = pd.DataFrame({"building_id": list(map(str, range(count))), "heating_today": None} | usual | columns)
    return table.astype({"building_id": TEXT, "heating_today": TEXT})


@pytest.mark.parametrize(
    ("planned", "possible", "expected"),
    [
        ([40, 8], [3, 5], {}),
        ([40, 8, 3], [5], {2: 1}),
        ([40, 1, 2], [], {1: 0, 2: 0}),
        ([40, 3, 3], [], {}),
        ([3], [8], {}),
        ([], [], {}),
    ],
)
def test_small_networks_count_in_the_next_if_the_towns_total_would_tell(planned, possible, expected):
    outlook = ["firm"] * len(planned) + ["possible"] * len(possible)
    networks = pd.DataFrame({"outlook": outlook, "address_count": planned + possible})

    assert pooled_ids(networks.reset_index(names="network_id"), 5) == expected


def test_small_supply_area_takes_the_next_of_its_own_network_with_it():
    areas = pd.DataFrame({"network_id": [1, 1, 1, 2], "address_count": [40, 8, 3, 6]})

    assert shown_supply_areas(areas, 5).tolist() == [True, False, False, True]


def published_case(customers):
    sums = dict.fromkeys(["firm_heat_kwh", "subsidy_eur", "npv_eur", "funding_gap_eur"], 1234.5)
    prices = ["price_eur_per_mwh", "break_even_eur_per_mwh", "unsubsidised_break_even_eur_per_mwh"]
    ratios = dict.fromkeys(prices, 140.4) | {"irr": 0.04321, "least_take_up": 0.654}
    cash_flow = pd.DataFrame({"network_id": [1], "year": 2030})
    networks, cash_flow = without_telling_parts(
        pd.DataFrame([{"network_id": 1, "includes_others": False} | sums | ratios]), cash_flow, customers, 5
    )
    return networks.iloc[0], cash_flow


def test_first_years_sales_to_one_measured_customer_are_withheld_and_the_price_is_rounded():
    case, cash_flow = published_case(members(20, is_certain=[True] + [False] * 19))

    assert cash_flow.empty
    assert case[["subsidy_eur", "npv_eur", "funding_gap_eur"]].isna().all()
    assert case[["break_even_eur_per_mwh", "irr", "firm_heat_kwh"]].tolist() == [140, 0.043, 1234.5]


@pytest.mark.parametrize(("certain", "is_measured"), [(0, True), (5, True), (1, False)])
def test_case_is_whole_if_its_first_customers_are_none_or_enough_or_estimated(certain, is_measured):
    case, cash_flow = published_case(members(20, is_certain=[n < certain for n in range(20)], is_measured=is_measured))

    assert (len(cash_flow), case["npv_eur"], case["break_even_eur_per_mwh"]) == (1, 1234.5, 140.4)


def test_firm_heat_is_withheld_if_the_rest_is_two_meters():
    case, _ = published_case(members(20, outlook=["marginal"] * 2 + ["firm"] * 18))

    assert pd.isna(case["firm_heat_kwh"])


def typical(count):
    ids = list(map(str, range(count)))
    row = {"network_id": 1, "old_heater": "existing_gas", "old_heater_eur": 3000.0, "typical_ids": ids}
    return pd.DataFrame([row]).astype({"old_heater": TEXT})


@pytest.mark.parametrize(
    ("typical_count", "customers", "is_shown"),
    [
        (5, members(10), True),
        (4, members(10), False),
        (5, members(10, address_count=[0] + [1] * 9), False),  # two of them are one address
        (6, members(10), False),  # the network's heat less theirs is four meters
        (6, members(10, is_measured=False), True),
    ],
)
def test_typical_home_is_a_mean_over_enough_addresses_and_leaves_enough(typical_count, customers, is_shown):
    assert len(public_households(typical(typical_count), customers, 5)) == is_shown


@pytest.mark.parametrize(("on_oil", "is_named"), [(1, True), (2, False)])
def test_old_heater_is_named_only_if_enough_may_have_it(on_oil, is_named):
    customers = members(12, heating_today=["existing_oil"] * on_oil + [None] * (12 - on_oil))

    shown = public_households(typical(6), customers, 5)

    assert shown[["old_heater", "old_heater_eur"]].notna().to_numpy().tolist() == [[is_named] * 2]


def test_area_under_review_counts_only_those_that_could_join_its_network():
    areas = gpd.GeoDataFrame({"network_id": [1, 2]}, geometry=shapely.box([0, 20], 0, [10, 30], 10))
    columns = {"network_id": [1, 1, 2, 1], "address_count": [1, 0, 1, 1]}
    candidates = gpd.GeoDataFrame(columns, geometry=shapely.points([1, 2, 3, 50], 5))

    assert review_addresses(areas, candidates).tolist() == [1, 0]
