"""What more threads gain, and what they cost when the cores are taken."""

from __future__ import annotations

import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

import joblib
import numpy as np

from benchmarks import peers
from benchmarks.measuring import Bench, Row, in_own_process, timed
from mocd import HPMOCD, Louvain

GRAPHS = "github", "dblp", "LFR(100,000, 0.3)"
MANY = 16


def _on_many(call: Callable[[], object], n_threads: int) -> float:
    """Return the seconds on MANY threads, which is an estimate if the call has fewer.

    Waiting threads must sleep at once. Then the processor time tells for how long two
    were at work, and that part alone is taken to shrink with more.
    """
    runs = []
    for _ in range(3):
        start = time.process_time()
        seconds = timed(call)[0]
        shared = max(time.process_time() - start - seconds, 0) * (n_threads < MANY)
        runs.append(seconds - shared * (1 - n_threads / MANY))
    return float(np.median(runs))


def _many_row(bench: Bench, name: str, n_threads: int) -> Row:
    import networkit

    network = bench.network(name)
    networkit.setNumberOfThreads(n_threads)
    graph, settings = peers.as_networkit(network), {"n_threads": n_threads}
    plm = _on_many(lambda: networkit.community.PLM(graph).run(), n_threads)
    louvain, front = (
        _on_many(lambda model=model: model.fit(network.adjacency), n_threads)
        for model in (kind(random_state=0, **settings) for kind in (Louvain, HPMOCD))
    )
    return {
        "Leiden runs": f"{front / peers.leiden(network, 0).seconds:.2f}",
        "PLM over Louvain": f"{plm / louvain:.1f}×",
    }


@contextmanager
def _every_core_busy() -> Iterator[None]:
    with ExitStack() as stack:
        for _ in range(joblib.cpu_count()):
            process = subprocess.Popen([sys.executable, "-c", "while True: pass"])
            stack.enter_context(process)
            stack.callback(process.kill)
        yield


def _on_busy_cores(adjacency: object) -> float:
    """Return the time on two threads as a multiple of that on one."""
    models = [HPMOCD(random_state=0, n_threads=n) for n in (1, 2)]
    with _every_core_busy():
        runs = [[timed(model.fit, adjacency)[0] for model in models] for _ in range(3)]
    one, two = np.median(runs, axis=0)
    return two / one


def threads(bench: Bench) -> Iterator[Row]:
    is_real = joblib.cpu_count() >= MANY
    waiting = {} if is_real else {"OMP_WAIT_POLICY": "passive"}
    for name in GRAPHS:
        busy = _on_busy_cores(bench.network(name).adjacency)
        many = in_own_process(_many_row, bench, name, MANY if is_real else 2, **waiting)
        kind = "" if is_real else " (estimate)"
        yield {"graph": name, "busy cores": f"{busy:.2f}×"} | {
            column + kind: cell for column, cell in many.items()
        }
