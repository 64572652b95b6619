"""Sums of other rows, and amounts of whole groups."""

import pandas as pd
import pytest

from gisdata.schemas import project as schemas
from pipeline.buildings.row_groups import repeating_sums, shared_in_groups


def readings(kwh_by_row):
    rows = list(kwh_by_row)
    kwh = list(kwh_by_row.values())
    cells = pd.DataFrame({"row": rows, "cell_row": rows, "given": kwh, "value": kwh})
    flags = dict.fromkeys(("is_unit_known", "is_named", "is_unconverted"), False)
    return schemas.READINGS.fill(cells.assign(column="Wärme", amount="heat_demand_kwh", unit="kWh", **flags))


def test_sum_is_left_out_only_beside_its_parts():
    links = pd.DataFrame({"row": [2, 3, 4], "building": [0, 0, 1]})
    is_sum = pd.Series({2: False, 3: True, 4: True})

    assert repeating_sums(is_sum, readings({2: 1, 3: 1, 4: 1}), links) == [3]


@pytest.mark.parametrize(
    ("kwh_by_row", "is_shared"),
    [
        ({2: 55_000}, True),
        ({2: 55_000, 3: 55_000, 4: 55_000}, True),
        ({2: 25_000, 3: 25_000, 4: 25_000}, False),
        ({2: 55_000, 3: 60_000}, False),
    ],
)
def test_one_amount_of_a_group_is_its_sum_if_it_is_as_large(kwh_by_row, is_shared):
    rows = [2, 3, 4]

    shared = shared_in_groups(readings(kwh_by_row), pd.Series("A", rows), pd.Series(20_000, rows))

    assert (shared is not None) == is_shared
    if is_shared:
        assert shared[["row", "cell_row", "value"]].values.tolist() == [[row, 2, 55_000] for row in rows]
