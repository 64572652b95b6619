"""Measure a whole process, and print the rows of a Markdown table. Memory comes from `wait4`, which needs Linux."""

import os
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path


def measure(*arguments: str | Path) -> tuple[float, float]:
    """Run Python with these arguments, and return its seconds and its peak memory in GB."""
    started = time.monotonic()
    process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    return time.monotonic() - started, usage.ru_maxrss * 1024 / 1e9


def print_row(cells: Sequence[str]) -> None:
    """Print a row at once, since the next may take minutes."""
    print("|", " | ".join(cells), "|", flush=True)


def print_heading(cells: Sequence[str]) -> None:
    """Start a table."""
    print()
    print_row(cells)
    print("|" + "---|" * len(cells))
