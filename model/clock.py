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

    def restarted(self) -> Self:
        """Return the same limit, running from now."""
        return replace(self, started=time.monotonic())

    def first(self, share: float) -> Self:
        """Return a clock that is up after this share of the limit."""
        return replace(self, limit_s=share * self.limit_s)
