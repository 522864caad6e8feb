"""A partition into exactly k communities, from a front that may have none."""

from __future__ import annotations

import warnings

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from mocd._core import CSRGraph, Deadline, LocalSearch, make_connected
from mocd._front import ParetoFront
from mocd._graph import Graph, kernel_form, largest_first

BISECTIONS = 8


def with_n_clusters(
    graph: Graph, front: ParetoFront, count: int, seed: int, deadline: Deadline
) -> np.ndarray:
    if count in front.n_clusters:
        return front.select("modularity", n_clusters=count).labels
    components = np.zeros((1, graph.n_nodes), dtype=np.int32)
    make_connected(kernel_form(graph).searched, components)
    n_components = components.max() + 1
    if n_components > count:
        warnings.warn(
            f"The graph has {n_components} components, more than n_clusters={count}: "
            "the smallest are put together.",
            stacklevel=3,
        )
    if n_components >= count:
        return np.minimum(largest_first(components[0]), count - 1)

    finer = _just_above(kernel_form(graph).searched, front, count, seed, deadline)
    return _merge_down(kernel_form(graph).searched, finer, count, deadline)


def _just_above(
    graph: CSRGraph, front: ParetoFront, count: int, seed: int, deadline: Deadline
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
    local_search = LocalSearch(graph, deadline, seed, 1)
    for attempt in range(BISECTIONS):
        if finer.max() + 1 == count or deadline.check():
            break
        middle = np.sqrt(low * high)
        trial = finer.copy()
        local_search.improve(trial, np.array([middle]), attempt)
        if trial.max() + 1 < count:
            low = middle
        else:
            high = middle
            finer = trial if trial.max() <= finer.max() else finer
    return finer[0]


def _merge_down(
    graph: CSRGraph, labels: np.ndarray, count: int, deadline: Deadline
) -> np.ndarray:
    """Join adjacent communities in the order in which a falling resolution would."""
    sources, targets, weights = graph.entries()
    while (present := labels.max() + 1) > count:
        deadline.check()
        pairs = labels[sources], labels[targets]
        between = sparse.csr_array((weights, pairs), shape=(present, present))
        links = sparse.triu(between, 1, "coo")
        communities = graph.null_model.contracted(labels)
        order = -communities.break_even(links.row, links.col, links.data)
        links.data = np.where(order == 0, 1e-300, order)  # a zero would be no link
        forest = csgraph.minimum_spanning_tree(links).tocoo()
        # Merges change their neighbours' gains, so each round does only a part.
        first = np.argsort(forest.data, kind="stable")[: (present - count + 2) // 3]
        joined = forest.data[first], (forest.row[first], forest.col[first])
        merges = sparse.csr_array(joined, shape=between.shape)
        labels = csgraph.connected_components(merges, directed=False)[1][labels]
    return labels
