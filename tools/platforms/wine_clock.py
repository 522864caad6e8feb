"""Make Wine's clocks as coarse as Windows' are before Python 3.13.

It is the ``sitecustomize`` there. Dask would wait for ever for a finer clock to stop.
"""

import sys
import time
from collections.abc import Callable

TICK = 1 / 64  # seconds


class Coarse:
    """An object, since a function would become a method where a class keeps it."""

    def __init__(self, clock: Callable[[], float]) -> None:
        self.clock = clock

    def __call__(self) -> float:
        return self.clock() // TICK * TICK


if sys.version_info < (3, 13):
    time.time, time.monotonic = Coarse(time.time), Coarse(time.monotonic)
