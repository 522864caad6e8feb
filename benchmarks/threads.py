"""What more threads gain, and what they cost when the cores are taken."""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import joblib
import numpy as np
from scipy import sparse

from benchmarks import peers
from benchmarks.measuring import Bench, Row, gigabytes, in_own_process, timed
from mocd import HPMOCD, MOCDPSO, PRISM, Louvain

LARGE = "github", "dblp", "LFR(100,000, 0.3)"
MANY = 16
SHORTEST_RUN = 0.2  # seconds; one short fit may or may not lose its core for a while


def _mean_seconds(model: Any, adjacency: object) -> float:
    seconds: list[float] = []
    while sum(seconds) < SHORTEST_RUN:
        seconds.append(timed(model.fit, adjacency)[0])
    return float(np.mean(seconds))


def _seconds_on(
    counts: Sequence[int], kind: type, adjacency: object, n_runs: int
) -> np.ndarray:
    """Return the median seconds on each number of threads, taken in turns."""
    runs = [
        [_mean_seconds(kind(random_state=0, n_threads=n), adjacency) for n in counts]
        for _ in range(n_runs)
    ]
    return np.median(runs, axis=0)


def second_thread(bench: Bench) -> Iterator[Row]:
    for kind, name, n_runs in (
        *((Louvain, name, 9) for name in ("cora", *LARGE)),
        *((HPMOCD, name, 3) for name in ("cora", *LARGE)),
        (PRISM, "LFR(100,000, 0.3)", 3),
        (MOCDPSO, "cora", 3),
    ):
        counts = 1, 2, 4 * joblib.cpu_count()
        one, two, more = _seconds_on(
            counts, kind, bench.network(name).adjacency, n_runs
        )
        yield {
            "search": kind.__name__,
            "graph": name,
            "gain from a second thread": f"{one / two:.2f}×",
            "time with four threads a core": f"{more / min(one, two):.2f}×",
        }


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
        "graph": name,
        f"{MANY} threads": "measured" if n_threads == MANY else "estimated",
        "Louvain, faster than PLM": f"{plm / louvain:.1f}×",
        "front, in Leiden runs": f"{front / peers.leiden(network, 0)[0]:.2f}",
    }


def many_threads(bench: Bench) -> Iterator[Row]:
    is_real = joblib.cpu_count() >= MANY
    waiting = {} if is_real else {"OMP_WAIT_POLICY": "passive"}
    for name in LARGE:
        yield in_own_process(_many_row, bench, name, MANY if is_real else 2, **waiting)


def _peak(kind: type, path: Path, n_threads: int) -> float:
    kind(random_state=0, n_threads=n_threads).fit(sparse.load_npz(path))
    return gigabytes()


def thread_memory(bench: Bench) -> Iterator[Row]:
    adjacency = bench.network("LFR(1,000,000, 0.3)").adjacency
    with tempfile.TemporaryDirectory() as folder:
        sparse.save_npz(path := Path(folder) / "graph.npz", adjacency, compressed=False)
        for kind in HPMOCD, Louvain:
            peaks = {n: in_own_process(_peak, kind, path, n) for n in (2, 64)}
            yield {"search": kind.__name__} | {
                f"peak GB on {n} threads": f"{peak:.2f}" for n, peak in peaks.items()
            }


@contextmanager
def _every_core_busy() -> Iterator[None]:
    with ExitStack() as stack:
        for _ in range(joblib.cpu_count()):
            process = subprocess.Popen([sys.executable, "-c", "while True: pass"])
            stack.enter_context(process)
            stack.callback(process.kill)
        yield


def busy_cores(bench: Bench) -> Iterator[Row]:
    for network in map(bench.network, ("football", "pgp", "cora", "github")):
        row = {"graph": network.name}
        for kind in HPMOCD, Louvain:
            with _every_core_busy():
                one, two = _seconds_on((1, 2), kind, network.adjacency, 5)
            row[kind.__name__] = f"{two / one:.2f}"
        yield row
