"""Tell the user on stderr how far a run is."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import Progress as LiveDisplay
from rich.progress import SpinnerColumn, TextColumn, TimeElapsedColumn

_LOG_INTERVAL_S = 10


class Progress:
    """A live line in a terminal, and plain lines in a log."""

    def __init__(self, *, quiet: bool = False) -> None:
        self._console = Console(stderr=True, quiet=quiet, markup=False, highlight=False, emoji=False, soft_wrap=True)

    def say(self, stage: str, text: str) -> None:
        """Print a line that stays."""
        self._console.print(f"{stage:<10} {text}")

    @contextmanager
    def working(self, stage: str) -> Iterator[Callable[[str], None]]:
        """Show that a stage runs, and yield the function by which it says what it is doing."""
        if self._console.is_terminal:
            columns = SpinnerColumn(), TextColumn("{task.description}", markup=False), TimeElapsedColumn()
            with LiveDisplay(*columns, console=self._console, transient=True) as display:
                task = display.add_task(stage)
                yield lambda text: display.update(task, description=f"{stage}: {text}")
            return
        last_line = time.monotonic()

        def log(text: str) -> None:
            nonlocal last_line
            if time.monotonic() - last_line >= _LOG_INTERVAL_S:
                last_line = time.monotonic()
                self.say(stage, text)

        self.say(stage, "running")
        yield log
