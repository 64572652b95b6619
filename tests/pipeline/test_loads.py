import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.loads import cluster_steps


def test_peak_hours_stand_alone_and_the_rest_become_their_means():
    loads = pd.DataFrame({"heat_kw": [100, 50, 10, 12, 60, 64], "power_kw": [5, 20, 2, 2, 10, 10]})

    steps = cluster_steps(loads, pd.Series([-12, 0, 20, 20, 0, 0]), steps=4)

    assert steps[["hours", "heat_scale", "power_scale", "temperature_c"]].to_numpy() == pytest.approx(
        np.array([[1, 1, 0.25, -12], [2, 0.62, 0.5, 0], [1, 0.5, 1, 0], [2, 0.11, 0.1, 20]])
    )


@given(st.integers(0, 1000), st.integers(3, 12), st.booleans())
def test_steps_keep_each_peak_and_each_annual_sum(seed, count, has_power):
    random = np.random.default_rng(seed)
    loads = pd.DataFrame({"heat_kw": random.gamma(2, 50, 300), "power_kw": has_power * random.random(300)})

    steps = cluster_steps(loads, pd.Series(random.normal(8, 8, 300)), steps=count)

    assert (len(steps), steps["hours"].sum()) == (count, 300)
    for name in ("heat", "power"):
        load_kw = steps[f"{name}_scale"] * loads[f"{name}_kw"].max()
        assert load_kw.max() == pytest.approx(loads[f"{name}_kw"].max())
        assert load_kw @ steps["hours"] == pytest.approx(loads[f"{name}_kw"].sum())
