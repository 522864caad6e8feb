"""DaskHPMOCD on a local cluster of two processes, beside the search in memory."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.metrics import adjusted_rand_score as ari

from benchmarks.measuring import Bench, Row, gigabytes, in_own_process, timed
from mocd import HPMOCD, DaskHPMOCD

N_NODES, GROUP, ROWS_PER_PART = 10_000_000, 100, 4_000_000


@contextmanager
def two_workers() -> Iterator[Any]:
    from distributed import Client, LocalCluster

    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, memory_limit="3GB", **settings
    )
    with cluster, Client(cluster) as client:
        yield client


def _best_at(model: Any, resolution: float) -> float:
    return float((1 - model.pareto_front_.objectives @ [1, resolution]).max())


def dask_quality(bench: Bench) -> Iterator[Row]:
    from dask import dataframe

    with two_workers():
        for network in map(
            bench.network, ("cora", "github", "dblp", "LFR(100,000, 0.4)")
        ):
            table = pd.DataFrame(network.edges, columns=["source", "target"])
            model = DaskHPMOCD(max_edges_in_memory=len(table) // 10, random_state=0)
            model.fit(dataframe.from_pandas(table, 4))
            whole = HPMOCD(random_state=0).fit(network.adjacency)
            row = {"graph": network.name, "members": str(len(model.pareto_front_))}
            for resolution in 1, 4:
                share = _best_at(model, resolution) / _best_at(whole, resolution)
                row[f"modularity kept at {resolution}"] = f"{share:.1%}"
            if network.classes is not None:
                row["AMI"] = f"{ami(network.classes[model.nodes_], model.labels_):.3f}"
                row["in memory"] = f"{ami(network.classes, whole.labels_):.3f}"
            yield row


def _write_planted(folder: Path, n_edges: int) -> np.ndarray:
    """Draw 70% of the edges inside groups, among nodes in a random order."""
    rng = np.random.default_rng(0)
    names = rng.permutation(N_NODES).astype(np.int32)
    for part in range(n_edges // ROWS_PER_PART):
        ends = rng.integers(N_NODES, size=(2, ROWS_PER_PART), dtype=np.int32)
        inner = ends[:, : int(0.7 * ROWS_PER_PART)]
        inner[1] = inner[0] // GROUP * GROUP + inner[1] % GROUP
        table = pd.DataFrame({"source": names[ends[0]], "target": names[ends[1]]})
        table.to_parquet(folder / f"{part}.parquet", use_dictionary=False)
    return np.argsort(names) // GROUP


def _fit_alone(folder: Path) -> tuple[float, float, float, np.ndarray, np.ndarray]:
    from dask import dataframe

    with two_workers() as client:
        model = DaskHPMOCD(max_edges_in_memory=8_000_000, random_state=0)
        seconds = timed(model.fit, dataframe.read_parquet(folder))[0]
        workers = max(client.run(gigabytes).values())
    return seconds, gigabytes(), workers, model.nodes_, model.labels_


def dask_scale(bench: Bench, sizes: tuple[int, ...] = (200,)) -> Iterator[Row]:
    for millions in sizes:
        with tempfile.TemporaryDirectory() as folder:
            groups = _write_planted(Path(folder), millions * 10**6)
            seconds, own, workers, nodes, labels = in_own_process(
                _fit_alone, Path(folder)
            )
        yield {
            "million edges": str(millions),
            "seconds": f"{seconds:.0f}",
            "microseconds an edge": f"{seconds / millions:.1f}",
            "client, GB": f"{own:.2f}",
            "a worker, GB": f"{workers:.2f}",
            "ARI": f"{ari(groups[nodes], labels):.4f}",
        }
