import pytest

from gisdata.errors import InfeasibleError
from model.solving.limits import Approach, LimitSetting, start_within

CAP = LimitSetting("cap_t", 40, digits=1, unit=" t")


def start(limit, *rounds, is_proved=True, floor=None):
    """Each round finds a solution that is known by the value it reaches. The check accepts those within the limit."""
    approaches = (Approach(reached, reached, is_proved, floor) for reached in rounds)

    def check(found):
        return found if limit.sign * (found - limit.value) <= 0 else None

    return start_within(limit, lambda _: next(approaches), check, most_rounds=len(rounds), subject="plan")


def test_rounds_end_once_the_limit_is_kept():
    assert start(CAP, 50, 39, 20) == 39


def test_nearest_value_is_that_of_the_best_round_rounded_to_the_safe_side():
    with pytest.raises(InfeasibleError, match=r"lowest that can be met is 45\.1 t, which is 5\.1 more\.\nRaise cap_t"):
        start(CAP, 50, 45.01, 47, 20)
    with pytest.raises(InfeasibleError, match=r"highest that can be met is 0\.66, which is 0\.24 less\.\nLower share"):
        start(LimitSetting("share", 0.9, digits=2, sign=-1), 2 / 3)


def test_value_that_is_not_proved_says_so():
    with pytest.raises(InfeasibleError, match=r"found within .* time limit is 50\.0 t.* None can be below 42\.0 t"):
        start(CAP, 50, is_proved=False, floor=42)
