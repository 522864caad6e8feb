"""Hierarchies with small final clusters, beside graspologic's."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.datasets import Network
from benchmarks.measuring import Bench, Row, timed
from mocd import HPMOCD

MAX_SIZE = 10


def fresh_table(graph: Any, seed: int) -> pd.DataFrame:
    front = HPMOCD(random_state=seed).fit(graph).pareto_front_
    return front.hierarchy(max_size=MAX_SIZE)


def leaves_of(table: pd.DataFrame) -> np.ndarray:
    return table.query("is_final_cluster").sort_values("node")["cluster"].to_numpy()


def _ours(network: Network, seed: int) -> tuple[float, np.ndarray]:
    seconds, table = timed(fresh_table, network.adjacency, seed)
    return seconds, leaves_of(table)


def _graspologic(network: Network, seed: int) -> tuple[float, np.ndarray]:
    from graspologic_native import hierarchical_leiden

    edges = [(str(one), str(other), 1.0) for one, other in network.edges.tolist()]
    settings = {"max_cluster_size": MAX_SIZE, "seed": seed + 1}
    seconds, rows = timed(hierarchical_leiden, edges=edges, **settings)
    labels = np.zeros(network.adjacency.shape[0], int)
    for row in filter(lambda row: row.is_final_cluster, rows):
        labels[int(row.node)] = row.cluster
    return seconds, labels


def hierarchy(bench: Bench) -> Iterator[Row]:
    for network in map(bench.network, ["pgp", "cora", "github"]):
        for name, search in ("mocd", _ours), ("graspologic", _graspologic):
            figures = []
            for seed in range(3):
                seconds, labels = search(network, seed)
                ends, sizes = labels[network.edges.T], np.bincount(labels)
                is_inside = ends[0] == ends[1]
                singles = np.mean(sizes[np.unique(ends)] == 1)
                figures.append((seconds, is_inside.mean(), sizes.max(), singles))
            seconds, inside, largest, singles = np.median(figures, axis=0)
            yield {
                "graph": network.name,
                "library": name,
                "seconds": f"{seconds:.2f}",
                "largest leaf": f"{largest:,.0f}",
                "single nodes": f"{singles:.0%}",
                "edges in leaves": f"{inside:.0%}",
            }
