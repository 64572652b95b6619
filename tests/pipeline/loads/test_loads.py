import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.demand.plausibility import doubtful_hours
from pipeline.loads.hourly import hourly_loads
from pipeline.loads.steps import cluster_steps
from pipeline.settings import LoadSettings
from workflows.config.validation import default_config


def loads_of_houses(temperature_c, peak_kw=50, **settings):
    annual = {"space_heat_kwh": 87_600, "hot_water_kwh": 8760, "power_demand_kwh": 0, "cooling_demand_kwh": 500}
    flat = pd.DataFrame({"EFH": 1.0, "H25": 1 / 8760}, index=range(8760))
    houses = pd.DataFrame([annual | {"use": "house", "peak_kw": peak_kw}])
    return hourly_loads(houses, pd.Series(temperature_c), flat, flat, default_config().demand, LoadSettings(**settings))


def test_summer_keeps_hot_water_and_the_base_load_and_has_all_the_cooling():
    loads = loads_of_houses(np.repeat([-20.0, 60.0], 4380), inertia_h=0)

    # 1 kW of hot water, a tenth of the 10 kW of space heat all year, and the rest of it in half the year.
    assert loads["heat_kw"][[2000, 6000]].tolist() == pytest.approx([1 + 1 + 18, 1 + 1], rel=1e-4)
    assert loads["cooling_kw"][4380:].sum() == pytest.approx(500, rel=0.001)


def test_consumer_whose_peak_is_its_mean_has_a_flat_load():
    assert loads_of_houses(np.repeat([-20.0, 60.0], 4380), peak_kw=11)["heat_kw"].to_numpy() == pytest.approx(11)


def test_spike_and_standstill_of_a_measured_curve_are_named():
    heat_kw = pd.Series(100.0, index=pd.date_range("2023-01-01", periods=8760, freq="h"))
    assert doubtful_hours(heat_kw, "a.csv") == []
    heat_kw.iloc[30] = 9999
    heat_kw.iloc[48:148] = 0

    spike, standstill = doubtful_hours(heat_kw, "a.csv")

    assert "spike at 2023-01-02 06:00" in spike
    assert "0 for 100 hours from 2023-01-03" in standstill


def test_load_follows_a_cold_snap_by_a_quarter_at_once_and_the_rest_over_days():
    heat_kw = loads_of_houses(np.repeat([-20.0, -30.0], 4380), inertia_h=48)["heat_kw"]

    risen = (heat_kw[[4380, 4379 + 48]] - heat_kw[4379]) / (heat_kw[8000] - heat_kw[4379])

    assert risen.tolist() == pytest.approx([1 - 0.75 * np.exp(-1 / 48), 1 - 0.75 / np.e], rel=0.001)


def test_peak_hours_stand_alone_and_the_rest_become_their_means():
    loads = pd.DataFrame({"heat_kw": [100, 50, 10, 12, 60, 64], "power_kw": [5, 20, 2, 2, 10, 10]})

    steps, _ = cluster_steps(loads, pd.Series([-12, 0, 20, 20, 0, 0]), steps=4)

    assert steps[["hours", "heat_scale", "power_scale", "temperature_c"]].to_numpy() == pytest.approx(
        np.array([[1, 1, 0.25, -12], [2, 0.62, 0.5, 0], [1, 0.5, 1, 0], [2, 0.11, 0.1, 20]])
    )


@given(st.integers(0, 1000), st.integers(3, 12), st.booleans())
def test_steps_keep_each_peak_and_each_annual_sum(seed, count, has_power):
    random = np.random.default_rng(seed)
    loads = pd.DataFrame({"heat_kw": random.gamma(2, 50, 300), "power_kw": has_power * random.random(300)})

    steps, _ = cluster_steps(loads, pd.Series(random.normal(8, 8, 300)), steps=count)

    assert (len(steps), steps["hours"].sum()) == (count, 300)
    for name in ("heat", "power"):
        load_kw = steps[f"{name}_scale"] * loads[f"{name}_kw"].max()
        assert load_kw.max() == pytest.approx(loads[f"{name}_kw"].max())
        assert load_kw @ steps["hours"] == pytest.approx(loads[f"{name}_kw"].sum())
