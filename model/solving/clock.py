"""When a solve has to stop, and whom it tells how far it is."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Self


@dataclass(frozen=True)
class Clock:
    """A time limit that runs from its creation, and the user's wish to stop earlier."""

    limit_s: float
    interrupted: Callable[[], bool] = lambda: False
    report: Callable[[str], None] = lambda _: None
    started: float = field(default_factory=time.monotonic)

    def seconds_left(self) -> float:
        """Return the time that remains."""
        return max(0.0, self.started + self.limit_s - time.monotonic())

    def is_up(self) -> bool:
        """Tell whether to stop now."""
        return self.interrupted() or not self.seconds_left()

    def has(self, seconds: float) -> bool:
        """Tell whether it is worth starting something that takes this long."""
        return not self.interrupted() and self.seconds_left() > seconds

    def with_at_least(self, seconds: float) -> Self:
        """Return a clock that has this long left, if this one has less."""
        return replace(self, started=max(self.started, time.monotonic() + seconds - self.limit_s))

    def keeping(self, seconds: float) -> Self:
        """Return a clock that is up this long before this one, but has at least a third of its time."""
        return replace(self, limit_s=self.limit_s - min(seconds, self.seconds_left() * 2 / 3))

    def first(self, share: float) -> Self:
        """Return a clock that is up after this share of the time that is left."""
        return replace(self, limit_s=share * self.seconds_left(), started=time.monotonic())
