"""A partition into exactly k communities, from a front that may have none."""

from __future__ import annotations

import warnings

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from mocd._core.climbers import Climbers
from mocd._core.csr import CSRGraph
from mocd._core.partition import make_connected
from mocd._core.threads import Watch
from mocd._front import ParetoFront
from mocd._graph import Graph
from mocd._labels import largest_first

BISECTIONS = 8


def with_n_clusters(
    graph: Graph, front: ParetoFront, count: int, seed: int, watch: Watch
) -> np.ndarray:
    if count in front.n_clusters:
        return front.select("modularity", n_clusters=count).labels
    components = np.zeros((1, graph.n_nodes), dtype=np.int32)
    make_connected(graph._searched, components)
    n_components = components.max() + 1
    if n_components > count:
        warnings.warn(
            f"The graph has {n_components} components, more than n_clusters={count}: "
            "the smallest are put together.",
            stacklevel=3,
        )
    if n_components >= count:
        return np.minimum(largest_first(components[0]), count - 1)

    finer = _just_above(graph._searched, front, count, seed, watch)
    return _merge_down(graph._searched, finer, count, watch)


def _just_above(
    graph: CSRGraph, front: ParetoFront, count: int, seed: int, watch: Watch
) -> np.ndarray:
    """Bisect the resolution for a connected partition of ``count`` or a few more."""
    singletons = np.arange(graph.n_nodes, dtype=np.int32)
    above = np.flatnonzero(front.n_clusters > count)
    nearest = above[front.n_clusters[above].argmin()] if len(above) else None
    finer = (singletons if nearest is None else front.labels[nearest].copy())[None]
    make_connected(graph, finer)

    starts = front.resolution_range[:, 0]
    low = np.nanmax(starts[front.n_clusters < count], initial=1e-4)
    ends = front.resolution_range[above, 1]
    high = max(np.nanmin(ends, initial=max(graph.volume, graph.n_nodes)), 2 * low)
    climbers = Climbers(graph, watch, seed, 1)
    for attempt in range(BISECTIONS):
        if finer.max() + 1 == count or watch.check():
            break
        middle = np.sqrt(low * high)
        trial = finer.copy()
        climbers.climb(trial, np.array([middle]), attempt)
        if trial.max() + 1 < count:
            low = middle
        else:
            high = middle
            finer = trial if trial.max() <= finer.max() else finer
    return finer[0]


def _merge_down(
    graph: CSRGraph, labels: np.ndarray, count: int, watch: Watch
) -> np.ndarray:
    """Join adjacent communities in the order in which a falling resolution would."""
    weights = graph.weights if graph.weighted else np.ones(len(graph.neighbors))
    sources = np.repeat(np.arange(graph.n_nodes), np.diff(graph.offsets))
    while (present := labels.max() + 1) > count:
        watch.check()
        pairs = labels[sources], labels[np.asarray(graph.neighbors)]
        between = sparse.csr_array(
            (np.asarray(weights), pairs), shape=(present, present)
        )
        links = sparse.triu(between, 1, "coo")
        volumes = np.bincount(labels, graph.degrees)
        links.data = volumes[links.row] / links.data * volumes[links.col]
        forest = csgraph.minimum_spanning_tree(links).tocoo()
        # Merges change their neighbours' gains, so each round does only a part.
        first = np.argsort(forest.data, kind="stable")[: (present - count + 2) // 3]
        joined = forest.data[first], (forest.row[first], forest.col[first])
        merges = sparse.csr_array(joined, shape=between.shape)
        labels = csgraph.connected_components(merges, directed=False)[1][labels]
    return labels
