"""Seeds for property tests, of which `make test` runs the first."""

import pytest


def seeds(count, *, quick):
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(quick, count))]
