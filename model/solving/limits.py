"""Find a start that keeps a limit, or else the nearest value of it that can be met."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, Literal

from gisdata.errors import InfeasibleError
from model.solving.incumbent import Checked


@dataclass(frozen=True)
class LimitSetting:
    """A limit as the user sets it: from above with `sign` 1, and from below with -1."""

    key: str
    value: float
    digits: int
    """The decimals to which a message gives it."""
    sign: Literal[1, -1] = 1
    unit: str = ""
    remedy: str = "ease another limit"


@dataclass(frozen=True)
class Approach(Generic[Checked]):
    """A solution that comes near to a limit, within all earlier limits."""

    found: Checked
    reached: float
    """The value of the setting that it keeps."""
    is_proved: bool
    """Whether no solution comes nearer."""
    floor: float | None = None
    """A value below which no solution lies, if one is known."""


def start_within(
    limit: LimitSetting,
    approach: Callable[[Approach[Checked] | None], Approach[Checked]],
    check: Callable[[Checked], Checked | None],
    *,
    most_rounds: int,
    subject: str,
) -> Checked:
    """Get as near to the limit as possible, and return that solution as a start. Raise an error if it is not enough.

    Args:
        limit: The last of the model's limits, which is blamed where they clash.
        approach: Minimises the excess over the limit, given the nearest approach so far. Where the limit is a ratio
            of two sums, it weighs them by the ratio reached, and its rounds are Dinkelbach's method.
        check: Fixes a solution's layout in the formulation with the real objective and all limits.
        most_rounds: How often to approach at most.
        subject: What the message calls a solution.
    """
    nearest = latest = approach(None)
    for _ in range(most_rounds - 1):
        if limit.sign * (nearest.reached - limit.value) <= 0:
            break
        latest = approach(nearest)
        gain = limit.sign * (nearest.reached - latest.reached)
        if gain > 0:
            nearest = latest
        if gain < 0.1 ** (limit.digits + 1):
            break
    if start := check(nearest.found):
        return start
    raise InfeasibleError(_refusal(limit, nearest.reached, latest, subject))


def _refusal(limit: LimitSetting, reached: float, latest: Approach[Checked], subject: str) -> str:
    digits, unit = limit.digits, limit.unit
    # Rounded to the safe side, so that the figure works when it is typed in. Adding 0 turns -0 into 0.
    nearest = limit.sign * math.ceil(limit.sign * reached * 10**digits - 1e-9) / 10**digits + 0
    extreme, direction, change = ("lowest", "more", "Raise") if limit.sign > 0 else ("highest", "less", "Lower")
    known = "that can be met" if latest.is_proved else "found within the gap and the time limit"
    floor = "" if latest.is_proved or latest.floor is None else f" None can be below {latest.floor:.{digits}f}{unit}."
    return (
        f"No {subject} meets {limit.key} = {limit.value:.10g}. The {extreme} {known} is {nearest:.{digits}f}{unit}, "
        f"which is {abs(nearest - limit.value):.{digits}f} {direction}.{floor}\n"
        f"{change} {limit.key} to that, or {limit.remedy}."
    )
