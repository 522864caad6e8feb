"""Other libraries, timed from their own graph types."""

from __future__ import annotations

import random
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from benchmarks.datasets import Network
from benchmarks.measuring import Bench, in_own_process, timed
from mocd import metrics


class Run(NamedTuple):
    seconds: float
    modularity: float  # at the run's resolution
    labels: np.ndarray


@cache
def as_igraph(network: Network) -> Any:
    import igraph

    upper = sparse.triu(network.adjacency).tocoo()
    graph = igraph.Graph(upper.shape[0], np.column_stack([upper.row, upper.col]))
    if (upper.data != 1).any():
        graph.es["weight"] = upper.data.tolist()
    return graph


def leiden(network: Network, seed: int, resolution: float = 1.0) -> Run:
    graph = as_igraph(network)
    settings = {"weights": "weight" if graph.is_weighted() else None}
    random.seed(seed)
    seconds, found = timed(
        graph.community_leiden, "modularity", resolution=resolution, **settings
    )
    value = graph.modularity(found.membership, resolution=resolution, **settings)
    return Run(seconds, value, np.array(found.membership))


def mean_leiden(network: Network, resolution: float, n_runs: int) -> float:
    runs = (leiden(network, seed, resolution) for seed in range(n_runs))
    return float(np.mean([run.modularity for run in runs]))


def infomap(network: Network, seed: int) -> np.ndarray:
    """Return the labels of its two-level search."""
    from infomap import Infomap

    search = Infomap(two_level=True, silent=True, seed=seed + 1)
    upper = sparse.triu(network.adjacency).tocoo()
    links = upper.row.tolist(), upper.col.tolist(), upper.data.tolist()
    search.add_links(list(zip(*links, strict=True)))
    search.run()
    modules = search.get_modules()
    return np.array([modules.get(node, ~node) for node in range(upper.shape[0])])


def as_networkit(network: Network) -> Any:
    import networkit

    graph = networkit.Graph(network.adjacency.shape[0])
    graph.addEdges(tuple(np.ascontiguousarray(network.edges.T, dtype=np.uint64)))
    return graph


def plm(network: Network, seed: int) -> Run:
    """Run NetworKit's Louvain on two threads."""
    import networkit

    networkit.setNumberOfThreads(2)
    networkit.setSeed(seed, True)
    graph = as_networkit(network)
    seconds, search = timed(lambda: networkit.community.PLM(graph).run())
    labels = np.array(search.getPartition().getVector())
    return Run(seconds, metrics.modularity(network.adjacency, labels), labels)


def libreville(network: Network, seed: int) -> Run:
    """Run its Leiden on two threads, and with two iterations as igraph's has."""
    from cluster_libreville import leiden

    settings = {"seed": seed, "threads": 2, "n_iterations": 2}
    seconds, labels = timed(leiden, network.adjacency, **settings)
    return Run(seconds, metrics.modularity(network.adjacency, labels), labels)


def _call_pymocd(name: str, adjacency: sparse.csr_array) -> tuple[float, np.ndarray]:
    import networkx as nx
    import pymocd

    graph = nx.from_scipy_sparse_array(adjacency, edge_attribute=None)
    seconds, found = timed(getattr(pymocd, name), graph)
    labels = np.array([found.get(node, -1) for node in graph])
    return seconds, np.where(labels < 0, ~np.arange(len(labels)), labels)  # isolated


@cache
def pymocd(bench: Bench, name: str, network: Network) -> tuple[float, np.ndarray]:
    """Return seconds and labels. ``prism`` is from pymocd 4.0.0, the others from 6."""
    if name != "prism":
        return _call_pymocd(name, network.adjacency)
    return in_own_process(
        _call_pymocd, name, network.adjacency, first_on_path=_folder(bench, "pymocd")
    )


def _call_asunder(adjacency: np.ndarray, duals: dict[str, Any]) -> tuple[float, float]:
    from asunder.base.algorithms.RCCS import search_partition_by_reduced_cost

    seconds, found = timed(search_partition_by_reduced_cost, adjacency, duals)
    return seconds, float(found["best_reduced_cost"])


def asunder(bench: Bench, adjacency: np.ndarray, duals: Any) -> tuple[float, float]:
    """Return seconds and the best reduced cost."""
    folder = _folder(bench, "asunder")
    return in_own_process(_call_asunder, adjacency, duals, first_on_path=folder)


def _folder(bench: Bench, name: str) -> Any:
    if bench.peers is None or not (bench.peers / name).is_dir():
        raise FileNotFoundError(f"it needs {name}/ in the folder given as --peers")
    return bench.peers / name
