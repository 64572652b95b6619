import numpy as np
import pandas as pd
import pytest

from pipeline.results.grid_disclosure import Blocks, pooled_heating

YEARS = [2026, 2035, 2045]
_HEATERS = {"g": {"gas": 1}, "o": {"oil": 1}, "e": {"electricity": 1}, "m": {"gas": 0.7, "oil": 0.3}}
# It has enough of every kind of house to complete any pool.
MIXED = ["gge", "gee", "ooe", "eee", "mme", "mee"] * 10


def pooled(*blocks, is_measured=True):
    """A house is a word with its heater in each year: gas, oil, electric, or the assumed mix. House n needs n + 1."""
    houses = [house for block in blocks for house in block]
    rows = [
        (number, year, carrier, share, share * (number + 1), letter == "m")
        for number, house in enumerate(houses)
        for year, letter in zip(YEARS, house, strict=True)
        for carrier, share in _HEATERS[letter].items()
    ]
    heating = pd.DataFrame(rows, columns=["building", "year", "carrier", "share", "final_energy_kwh", "assumed"])
    heating["power_kw"] = heating["final_energy_kwh"]
    facts = pd.DataFrame({"is_known": [house[0] != "m" for house in houses], "is_measured": is_measured})
    facts = facts.assign(address_count=1, heat_demand_kwh=facts.index + 1.0)
    block = np.repeat(np.arange(len(blocks)), list(map(len, blocks)))
    public, pools = pooled_heating(heating, Blocks(facts, block, np.bincount(block) >= 5, 5), YEARS)
    return heating, public.assign(block=block[public["building"]]), pools


@pytest.mark.parametrize(
    ("block", "carrier", "years"),
    [
        (["gge"] * 5, "gas", []),
        (["gge"] * 5 + ["gee"] * 5 + ["ooe"] * 5, "gas", []),
        (["gge"] * 4 + ["ooe"] * 5, "gas", [2026, 2035]),  # four burn gas
        (["gge"] * 9 + ["ooe"], "gas", [2026, 2035]),  # the block's heat less its gas is the house on oil
        (["mme"] * 9 + ["gge"], "gas", [2026, 2035]),  # the gas less the mix is the known house
        (["gge"] * 9 + ["gee"] + ["ooe"] * 5, "gas", [2035]),  # two years differ by one meter
        (["ooe"] * 9 + ["eee"], "electricity", [2026, 2035]),  # one house draws power
    ],
)
def test_block_is_pooled_in_the_years_in_which_a_few_houses_follow_from_its_figures(block, carrier, years):
    *_, pools = pooled(block, MIXED)

    assert np.array(YEARS)[pools[carrier][0]].tolist() == years


@pytest.mark.parametrize("is_measured", [False, True])
def test_a_single_change_gives_nothing_away_without_the_users_data(is_measured):
    *_, pools = pooled(["mme"] * 9 + ["mee"], MIXED, is_measured=is_measured)

    assert pools["gas"][0].tolist() == [False, is_measured, False]


def test_smallest_block_that_helps_joins_a_pool_that_the_towns_total_would_give_away():
    *_, pools = pooled(["gge"] * 9 + ["ooe"], ["gge"] * 5, ["gge"] * 5 + ["ooe"] * 5, MIXED)

    assert pools["gas"][:, 0].tolist() == [True, False, True, False]


def test_pool_is_spread_by_the_published_heat_and_buildings():
    _, public, _ = pooled(["gge"] * 3 + ["ooe"] * 2, ["gge"] * 2 + ["ooe"] * 3)
    today = public.query("year == 2026 and carrier == 'gas'")

    # The blocks need 15 and 40, and the houses on gas 1 + 2 + 3 + 6 + 7.
    assert today["final_energy_kwh"].tolist() == pytest.approx([19 * 15 / 55, 19 * 40 / 55])
    assert today["share"].tolist() == [2.5, 2.5]


@pytest.mark.parametrize("seed", range(5))
def test_totals_stay_and_what_is_not_pooled_has_no_users_or_enough(seed):
    random = np.random.default_rng(seed)
    blocks = [list(random.choice(MIXED[: random.integers(1, 7)], random.integers(1, 40))) for _ in range(12)]

    heating, public, pools = pooled(*blocks)

    before, after = (
        rows[rows["carrier"] != "oil"].groupby(["year", "carrier"])[["share", "final_energy_kwh", "power_kw"]].sum()
        for rows in (heating, public)
    )
    assert after.to_numpy() == pytest.approx(before.to_numpy())
    users = public.groupby(["carrier", "block", "year"])["building"].nunique()
    exact = [count for (name, block, year), count in users.items() if not pools[name][block, YEARS.index(year)]]
    assert min(exact) >= 5
