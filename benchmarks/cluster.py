"""DaskHPMOCD on a local cluster of two processes, beside the search in memory."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.metrics import adjusted_rand_score as ari

from benchmarks.measuring import Bench, Row, gigabytes, in_own_process, timed
from mocd import HPMOCD, DaskHPMOCD
from mocd._core import modularities

GROUP = 100


class Planted(NamedTuple):
    """Groups that hold 70% of the edges, among nodes in a random order."""

    n_nodes: int
    n_edges: int
    n_parts: int
    is_weighted: bool = False
    has_text: bool = False


class Fitted(NamedTuple):
    seconds: float
    client: float  # gigabytes at the peak
    worker: float
    nodes: np.ndarray
    labels: np.ndarray


@contextmanager
def two_workers(memory: str = "3GB") -> Iterator[Any]:
    from distributed import Client, LocalCluster

    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, memory_limit=memory, **settings
    )
    with cluster, Client(cluster) as client:
        yield client


def _best_at(model: Any, resolution: float) -> float:
    return float(modularities(model.pareto_front_.objectives, resolution).max())


def dask_quality(bench: Bench) -> Iterator[Row]:
    from dask import dataframe

    with two_workers():
        for network in map(bench.network, ("cora", "github", "dblp")):
            table = pd.DataFrame(network.edges, columns=["source", "target"])
            model = DaskHPMOCD(max_edges_in_memory=len(table) // 10, random_state=0)
            model.fit(dataframe.from_pandas(table, 4))
            whole = HPMOCD(random_state=0).fit(network.adjacency)
            row = {"graph": network.name}
            for resolution in 1, 4:
                share = _best_at(model, resolution) / _best_at(whole, resolution)
                row[f"resolution {resolution}"] = f"{share:.1%}"
            yield row


def _write_planted(folder: Path, graph: Planted) -> np.ndarray:
    rng, n_rows = np.random.default_rng(0), graph.n_edges // graph.n_parts
    names = rng.permutation(graph.n_nodes).astype(np.int32)
    for part in range(graph.n_parts):
        ends = rng.integers(graph.n_nodes, size=(2, n_rows), dtype=np.int32)
        inner = ends[:, : int(0.7 * n_rows)]
        inner[1] = inner[0] // GROUP * GROUP + inner[1] % GROUP
        table = pd.DataFrame({"source": names[ends[0]], "target": names[ends[1]]})
        if graph.has_text:
            table = table.astype(str)
        if graph.is_weighted:
            table["weight"] = rng.uniform(0.5, 1.5, n_rows)
        table.to_parquet(folder / f"{part}.parquet", use_dictionary=False)
    return np.argsort(names) // GROUP


def _fit_alone(folder: Path, memory: str, max_edges: int) -> Fitted:
    from dask import dataframe

    with two_workers(memory) as client:
        model = DaskHPMOCD(max_edges_in_memory=max_edges, random_state=0)
        seconds = timed(model.fit, dataframe.read_parquet(folder))[0]
        worker = max(client.run(gigabytes).values())
    return Fitted(seconds, gigabytes(), worker, model.nodes_, model.labels_)


def dask_scale(bench: Bench) -> Iterator[Row]:
    named = Planted(2_000_000, 20_000_000, 20, is_weighted=True, has_text=True)
    for graph, memory, max_edges in (
        (named, "0.7GB", 2_000_000),
        (Planted(10_000_000, 200_000_000, 50), "3GB", 8_000_000),
    ):
        with tempfile.TemporaryDirectory() as folder:
            groups = _write_planted(Path(folder), graph)
            fit = in_own_process(_fit_alone, Path(folder), memory, max_edges)
        yield {
            "nodes": f"{graph.n_nodes:,}",
            "edges": f"{graph.n_edges:,}",
            "limit": memory,
            "seconds": f"{fit.seconds:.0f}",
            "client GB": f"{fit.client:.2f}",
            "worker GB": f"{fit.worker:.2f}",
            "ARI": f"{ari(groups[fit.nodes.astype(int)], fit.labels):.3f}",
        }
