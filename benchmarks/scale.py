"""Time and memory on large graphs and large files, each in a process of its own."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
from scipy import sparse
from sklearn.metrics import adjusted_rand_score

from benchmarks import peers
from benchmarks.datasets import Network, planted_groups
from benchmarks.measuring import Bench, Row, gigabytes, in_own_process, timed
from mocd import HPMOCD, PRISM, Graph, Louvain, read_graph
from mocd._fit import FrontEstimator
from mocd._fit.pipeline import memory_needs
from mocd._graph import kernel_form
from mocd._search import needs_of_one_engine


def _fit_alone(kind: type, path: Path) -> tuple[float, float, float, np.ndarray]:
    """Return seconds, the peak, the memory check's share of the growth, and labels."""
    adjacency, model = sparse.load_npz(path), kind(random_state=0)
    reading, graph = timed(Graph, adjacency)
    searched = kernel_form(graph).searched
    needs = needs_of_one_engine(searched)
    if isinstance(model, FrontEstimator):
        needs = memory_needs(searched, model._settings())  # noqa: SLF001
    before = psutil.Process().memory_info().rss / 1e9
    seconds = reading + timed(model.fit, graph)[0]
    foreseen = sum(needs.values()) / 1e9 / (gigabytes() - before)
    return seconds, gigabytes(), foreseen, model.labels_


def _rows(network: Network, kinds: list[type], leiden: float | None) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "graph.npz"
        sparse.save_npz(path, network.adjacency, compressed=False)
        for kind in kinds:
            seconds, peak, foreseen, labels = in_own_process(_fit_alone, kind, path)
            row = {
                "graph": network.name,
                "search": kind.__name__,
                "seconds": f"{seconds:.1f}",
                "in Leiden runs": f"{seconds / leiden:.2f}" if leiden else "",
                "peak GB": f"{peak:.2f}",
                "memory foreseen": f"{foreseen:.2f}×",
            }
            if network.classes is not None and kind is not Louvain:
                row["ARI"] = f"{adjusted_rand_score(network.classes, labels):.4f}"
            yield row


def scale(bench: Bench) -> Iterator[Row]:
    for name in "dblp", "LFR(100,000, 0.3)", "LFR(1,000,000, 0.3)":
        network = bench.network(name)
        yield from _rows(network, [HPMOCD, PRISM, Louvain], peers.leiden(network, 0)[0])
    peers.as_igraph.cache_clear()
    yield from _rows(planted_groups(5_000_000, 50_000_000), [HPMOCD], None)


def _read_alone(path: Path) -> tuple[float, float, float]:
    ours = [timed(read_graph, path)[0] for _ in range(3)]
    peak = gigabytes()
    theirs = [timed(pd.read_csv, path)[0] for _ in range(3)]
    return float(np.median(ours)), float(np.median(theirs)), peak


def reading(bench: Bench) -> Iterator[Row]:
    rng, columns = np.random.default_rng(0), ["source", "target"]
    ordered = bench.network("LFR(1,000,000, 0.3)").edges[:10_000_000]
    shuffled = pd.DataFrame(rng.integers(10**6, size=(10**7, 2)), columns=columns)
    tables = {
        "numbers, by source": pd.DataFrame(ordered, columns=columns),
        "numbers, in random order": shuffled,
        "the same, with weights": shuffled.assign(weight=rng.random(10**7).round(3)),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "edges.csv"
        for name, table in tables.items():
            table.to_csv(path, index=False)
            ours, theirs, peak = in_own_process(_read_alone, path)
            yield {
                "10 million lines": name,
                "seconds": f"{ours:.1f}",
                "times pandas.read_csv": f"{ours / theirs:.1f}",
                "peak GB": f"{peak:.2f}",
            }
