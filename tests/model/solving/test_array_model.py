"""Two boilers, whose kW cost 1 and 2 EUR."""

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

from model.solving.array_model import ArrayModel, times, total

EUR_PER_KW = np.array([1.0, 2.0])


def sizes_kw(state):
    model = ArrayModel()
    kw = model.declare("kw", np.full(2, np.inf))
    model.at_least("load_is_covered", total(kw), 10)
    state(model, kw)
    model.minimise(times(EUR_PER_KW, kw))
    solution = model.compiled().solve_linear()
    return solution and model.values(solution, "kw").tolist()


@pytest.mark.parametrize(
    ("state", "kw"),
    [
        (lambda model, kw: model.at_most("limit", kw, np.array([4, np.inf])), [4, 6]),
        (lambda model, kw: model.at_least("limit", np.array([4, np.inf]), kw), [4, 6]),
        (lambda model, kw: model.at_least("least", kw, np.array([-np.inf, 3])), [7, 3]),
        (lambda model, kw: model.equal("alike", kw[0], kw[1]), [5, 5]),
        (lambda model, kw: model.equal("given", kw, 12, where=np.array([False, True])), [0, 12]),
    ],
)
def test_relation_holds_as_it_is_written(state, kw):
    assert sizes_kw(state) == approx(kw)


def test_relation_between_numbers_is_checked_too():
    assert sizes_kw(lambda model, _: model.at_most("true", np.zeros(2), 1)) == approx([10, 0])
    assert sizes_kw(lambda model, _: model.at_most("false", np.array([0, 2]), 1)) is None
    assert sizes_kw(lambda model, _: model.equal("false", np.zeros(2), 1)) is None
