"""Updates after small changes, beside new fits."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from benchmarks.datasets import Network, symmetric
from benchmarks.measuring import Bench, Row, timed
from mocd import HPMOCD, Louvain, metrics

N_UPDATES, CHANGED_SHARE = 50, 0.001
SEEDS = range(3)


def snapshots(network: Network, seed: int) -> Iterator[sparse.csr_array]:
    """Yield the graph as it changes: each time, some edges go and as many come.

    Those that come are real edges that were held back at first, or random pairs.
    """
    rng, n_nodes = np.random.default_rng(seed), network.adjacency.shape[0]
    edges = rng.permutation(network.edges)
    step = round(len(edges) * CHANGED_SHARE / 2)
    n_held = N_UPDATES * step
    coming = edges[-n_held:]
    coming[::2] = rng.integers(n_nodes, size=coming[::2].shape)
    edges = edges[edges[:, 0] != edges[:, 1]]
    for first in range(0, n_held + 1, step):
        yield symmetric(edges[first : len(edges) - n_held + first], n_nodes).sign()


def _modularity(graph: sparse.csr_array, model: Any, resolution: float) -> float:
    if isinstance(model, HPMOCD) and not hasattr(model, "changed_"):
        model = model.pareto_front_.select(resolution=resolution)
    return metrics.modularity(graph, model, resolution=resolution)


def _follow(network: Network, kind: type[HPMOCD | Louvain]) -> Row:
    graphs = snapshots(network, 0)
    graph = next(graphs)
    models = [kind(random_state=seed).fit(graph) for seed in SEEDS]
    seconds, kept = [], []
    for graph in graphs:
        for model in models:
            before = model.labels_
            seconds.append(timed(model.update, graph)[0])
            kept.append(np.mean(model.labels_ == before))
    fits = [timed(kind(random_state=seed).fit, graph) for seed in SEEDS]
    fit_seconds = np.median([took for took, _ in fits])
    gaps = [
        _modularity(graph, model, model.resolution_)
        - np.mean([_modularity(graph, new, model.resolution_) for _, new in fits])
        for model in models
    ]
    return {
        "graph": network.name,
        "estimator": kind.__name__,
        "faster": f"{fit_seconds / np.mean(seconds):.1f}×",
        "least kept": f"{min(kept):.1%}",
        "worst lead": f"{min(gaps):+.4f}",
    }


def updates(bench: Bench) -> Iterator[Row]:
    for network in map(bench.network, ("cora", "github", "dblp")):
        for kind in HPMOCD, Louvain:
            yield _follow(network, kind)
