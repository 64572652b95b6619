import numpy as np
import pandas as pd
import pytest
import shapely

from pipeline.results.disclosure import merge_small, publishable_with_subsets, too_few
from pipeline.results.grid_disclosure import grid_subsets

YEARS = [2026, 2035, 2045]
_HEATERS = {"g": {"gas": 1}, "o": {"oil": 1}, "e": {"electricity": 1}, "m": {"gas": 0.7, "oil": 0.3}}


def subsets_of(*blocks, is_measured=True):
    """A house is a word with its heater in each year: gas, oil, electric, or the assumed mix."""
    houses = [house for block in blocks for house in block]
    rows = [
        (number, year, *heater)
        for number, house in enumerate(houses)
        for year, letter in zip(YEARS, house, strict=True)
        for heater in _HEATERS[letter].items()
    ]
    heating = pd.DataFrame(rows, columns=["building", "year", "carrier", "share"])
    facts = pd.DataFrame({"is_known": [house[0] != "m" for house in houses], "is_measured": is_measured})
    block = np.repeat(np.arange(len(blocks)), list(map(len, blocks)))
    return grid_subsets(heating, facts.assign(address_count=1), block, YEARS)


@pytest.mark.parametrize(
    ("block", "gives_away"),
    [
        (["gge"] * 5, False),
        (["gge"] * 5 + ["gee"] * 5 + ["ooe"] * 5, False),
        (["gge"] * 4 + ["ooe"] * 5, True),  # four burn gas
        (["gge"] * 9 + ["ooe"], True),  # the block's heat less its gas is the house on oil
        (["mme"] * 9 + ["gge"], True),  # the gas less the mix is the known house
        (["gee"] * 5 + ["goe"] + ["ooe"] * 5 + ["gge"] * 5, False),
        (["gge"] * 9 + ["goe"] + ["ooe"] * 5, True),  # two years differ by one meter
        (["ooe"] * 9 + ["eee"], True),  # one house draws power today
    ],
)
def test_block_is_too_small_if_a_few_houses_follow_from_its_figures(block, gives_away):
    assert too_few(subsets_of(block), 5).tolist() == [gives_away]


@pytest.mark.parametrize("is_measured", [False, True])
def test_a_single_change_gives_nothing_away_without_the_users_data(is_measured):
    block = ["mme"] * 9 + ["moe"]

    assert too_few(subsets_of(block, is_measured=is_measured), 5).tolist() == [is_measured]


def test_blocks_merge_until_their_few_houses_on_oil_are_enough():
    blocks = [["gge"] * 6 + ["ooe"] * 2, ["gge"] * 5, ["gge"] * 6 + ["ooe"] * 3, ["gge"] * 20]
    x = np.arange(4) * 10

    group = merge_small(shapely.box(x, 0, x + 10, 10), np.array([8, 5, 9, 20]), 5, 1, subsets_of(*blocks))

    assert len(set(group[:3])) == 1
    assert group[3] != group[0]


def test_what_is_withheld_grows_until_the_towns_total_gives_nothing_away():
    blocks = [["gge"] * 9 + ["ooe"], ["gge"] * 5, ["gge"] * 5 + ["ooe"] * 5, ["gge"] * 30]

    is_shown = publishable_with_subsets(np.array([10, 5, 10, 30]), subsets_of(*blocks), 5)

    assert is_shown.tolist() == [False, False, False, True]
