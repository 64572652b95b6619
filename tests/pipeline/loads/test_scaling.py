import numpy as np
import pytest

from pipeline.loads.scaling import wind_output, with_peak


def test_load_is_bent_to_its_peak_and_keeps_its_order():
    assert with_peak(np.array([1.0, 2, 1]), 2) == pytest.approx([0.5, 2, 0.5])
    assert with_peak(np.array([1.0, 2, 1]), 1) == pytest.approx([1, 1, 1])


@pytest.mark.parametrize("hours", [800, 2700])
def test_wind_yields_its_full_load_hours(hours):
    output = wind_output(3 * np.random.default_rng(0).weibull(2, 365).repeat(24), hours)

    assert output.sum() == pytest.approx(hours, rel=0.002)
    assert (output.min(), output.max()) == (0, 1)
