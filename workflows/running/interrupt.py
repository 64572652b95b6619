"""Let Ctrl-C end a solve with the best result so far."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from model.solving.clock import Clock


@contextmanager
def interruptible_clock(limit_s: float, report: Callable[[str], None]) -> Iterator[Clock]:
    """Yield a clock that the first Ctrl-C ends. A second one stops the program at once."""
    pressed = threading.Event()
    clock = Clock(limit_s, pressed.is_set, report)
    if threading.current_thread() is not threading.main_thread():
        yield clock
        return

    def note(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, usual)

    usual = signal.getsignal(signal.SIGINT)
    signal.signal(signal.SIGINT, note)
    try:
        yield clock
    finally:
        signal.signal(signal.SIGINT, usual)
