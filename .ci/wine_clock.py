"""Let the clock tick 64 times a second, as on Windows. .ci/install-windows makes this the `sitecustomize` of Python.

Wine's clock is finer, and dask waits for ever to read the same time twice.
"""

import time
from functools import partial


def _last_tick(clock):
    return int(clock() * 64) / 64


time.time = partial(_last_tick, time.time)
