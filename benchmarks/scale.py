"""Time against size, and the time and memory of large inputs."""

from __future__ import annotations

import pickle
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from benchmarks import peers
from benchmarks.datasets import Network, lfr, planted_groups
from benchmarks.measuring import Bench, Row, gigabytes, in_own_process, timed
from benchmarks.snapshots import passing_groups, planted_history
from mocd import HPMOCD, Louvain, TemporalHPMOCD, read_graph, read_snapshots

SIZES = 1_000, 10_000, 100_000, 1_000_000
LARGEST_FOR_PYMOCD = 10_000  # the next size would take it over ten minutes a run


def _seconds(bench: Bench, network: Network, seed: int) -> dict[str, float]:
    def fit(kind: type, n_threads: int) -> float:
        model = kind(random_state=seed, n_threads=n_threads)
        return timed(model.fit, network.adjacency)[0]

    seconds = {
        "HPMOCD": fit(HPMOCD, 2),
        "HPMOCD(n_threads=1)": fit(HPMOCD, 1),
        "Leiden": peers.leiden(network, seed).seconds,
        "Louvain": fit(Louvain, 2),
        "PLM": peers.plm(network, seed).seconds,
    }
    if network.adjacency.shape[0] <= LARGEST_FOR_PYMOCD:
        seconds["pymocd"] = peers.pymocd(bench, "hpmocd", network)[0]
    return seconds


def time_by_size(bench: Bench) -> Iterator[Row]:
    for size in SIZES:
        runs = [_seconds(bench, lfr(size, 0.3), seed) for seed in range(3)]
        medians = pd.DataFrame(runs).median()
        yield {"nodes": f"{size:,}"} | dict(medians.map("{:.3g}".format))
    peers.as_igraph.cache_clear()


def _fit_stored(path: Path, n_threads: int) -> tuple[float, float]:
    model = HPMOCD(random_state=0, n_threads=n_threads)
    return timed(model.fit, sparse.load_npz(path))[0], gigabytes()


def _fit(network: Network, n_threads: int) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "graph.npz"
        sparse.save_npz(path, network.adjacency, compressed=False)
        return in_own_process(_fit_stored, path, n_threads)


def _read_stored(read: Callable[[Path], Any], path: Path) -> tuple[float, float]:
    return float(np.median([timed(read, path)[0] for _ in range(3)])), gigabytes()


def _read(read: Callable[[Path], Any]) -> tuple[float, float]:
    ends = np.random.default_rng(0).integers(10**6, size=(10**7, 2))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "edges.csv"
        pd.DataFrame(ends, columns=["source", "target"]).to_csv(path, index=False)
        return in_own_process(_read_stored, read, path)


def _follow(snapshots: Any) -> tuple[float, float]:
    seconds, model = timed(TemporalHPMOCD(random_state=0).fit, snapshots)
    pickle.dumps((model.events_, model))
    return seconds, gigabytes()


def _large_snapshots() -> tuple[float, float]:
    return _follow(planted_history(20_000, 100, size=100, degree=10).snapshots)


def _many_snapshots() -> tuple[float, float]:
    return _follow(read_snapshots(passing_groups(3000), time="time"))


def large_inputs(bench: Bench) -> Iterator[Row]:
    million = lfr(1_000_000, 0.3)
    for name, n_threads in (million.name, 2), ("the same, on 64 threads", 64):
        yield {"input": name, "GB": f"{_fit(million, n_threads)[1]:.2f}"}
    cases = {
        "5 million nodes, 50 million edges": lambda: _fit(
            planted_groups(5_000_000, 50_000_000), 2
        ),
        "100 snapshots of 100,000 edges": partial(in_own_process, _large_snapshots),
        "3,000 snapshots of 800 edges": partial(in_own_process, _many_snapshots),
        "read_graph, 10 million lines": partial(_read, read_graph),
        "pandas.read_csv, the same": partial(_read, pd.read_csv),
    }
    for name, measure in cases.items():
        seconds, peak = measure()
        yield {"input": name, "GB": f"{peak:.2f}", "seconds": f"{seconds:.1f}"}
