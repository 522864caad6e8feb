"""What a second thread gains, and what it costs when the cores are taken."""

from __future__ import annotations

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np

from benchmarks.measuring import Bench, Row, in_own_process, timed
from mocd import HPMOCD, MOCDPSO, PRISM, Louvain
from mocd._core import Effort, crowding_distance, modularities

SHORTEST_RUN = 0.2  # seconds; one short fit may or may not lose its core for a while


def _mean_seconds(model: Any, adjacency: object) -> float:
    seconds: list[float] = []
    while sum(seconds) < SHORTEST_RUN:
        seconds.append(timed(model.fit, adjacency)[0])
    return float(np.mean(seconds))


def _one_and_two(kind: type, adjacency: object, n_runs: int) -> np.ndarray:
    """Return the median seconds on one thread and on two, taken in turns."""
    runs = [
        [_mean_seconds(kind(random_state=0, n_threads=n), adjacency) for n in (1, 2)]
        for _ in range(n_runs)
    ]
    return np.median(runs, axis=0)


def _serial_share(bench: Bench, kind: type, name: str) -> float:
    """Where waiting threads sleep, processor time tells how long both were at work."""
    adjacency = bench.network(name).adjacency
    start = time.process_time()
    seconds = timed(kind(random_state=0, n_threads=2).fit, adjacency)[0]
    return 2 - (time.process_time() - start) / seconds


def second_thread(bench: Bench) -> Iterator[Row]:
    for kind, name, n_runs in (
        (Louvain, "LFR(1,000,000, 0.3)", 3),
        (HPMOCD, "LFR(1,000,000, 0.3)", 1),
        (HPMOCD, "LFR(100,000, 0.3)", 5),
        (HPMOCD, "cora", 9),
        (PRISM, "LFR(100,000, 0.3)", 3),
        (MOCDPSO, "cora", 3),
    ):
        one, two = _one_and_two(kind, bench.network(name).adjacency, n_runs)
        share = in_own_process(
            _serial_share, bench, kind, name, OMP_WAIT_POLICY="passive"
        )
        yield {
            "search": kind.__name__,
            "graph": name,
            "two threads over one": f"{one / two:.2f}×",
            "time on one thread only": f"{share:.0%}",
        }


def _kernel_row(name: str, size: int, limit: str, call: Callable[[int], Any]) -> Row:
    """Time a kernel with its threads forced on. They start asleep, as in a fit."""
    runs = np.empty((101, 2))
    with patch.object(Effort, limit, 0):
        for run, column in np.ndindex(runs.shape):
            time.sleep(0.001)
            runs[run, column] = timed(call, column + 1)[0]
    one, two = np.median(runs, axis=0)
    return {
        "kernel": name,
        "size": f"{size:,}",
        "microseconds on one thread": f"{one * 1e6:,.0f}",
        "two threads over one": f"{one / two:.2f}×",
        "threaded": "yes" if size >= getattr(Effort, limit) else "no",
    }


def kernel_threads(bench: Bench) -> Iterator[Row]:
    rng, resolutions = np.random.default_rng(0), np.geomspace(0.1, 100, 100)
    for size in 10_000, 100_000, 250_000, 500_000, 1_000_000, 4_000_000:
        call = partial(modularities, rng.random((size // 100, 2)), resolutions)
        yield _kernel_row("modularities", size, "THREADED_MODULARITIES_FROM", call)
    for size in 200, 500, 1000, 2000, 5000, 20_000:
        call = partial(
            crowding_distance, rng.random((size, 2)), np.zeros(size, np.intp)
        )
        yield _kernel_row("crowding distance", size, "THREADED_CROWDING_FROM", call)


@contextmanager
def _every_core_busy() -> Iterator[None]:
    with ExitStack() as stack:
        for _ in os.sched_getaffinity(0):
            process = subprocess.Popen([sys.executable, "-c", "while True: pass"])
            stack.enter_context(process)
            stack.callback(process.kill)
        yield


def busy_cores(bench: Bench) -> Iterator[Row]:
    for network in map(bench.network, ("football", "email", "pgp", "github")):
        row = {"graph": network.name}
        for kind in HPMOCD, Louvain:
            with _every_core_busy():
                one, two = _one_and_two(kind, network.adjacency, 15)
            row[kind.__name__] = f"{two / one:.2f}"
        yield row
