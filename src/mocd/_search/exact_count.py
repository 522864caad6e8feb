"""A partition into exactly k communities, from a front that may have none."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from mocd._core import (
    CSRGraph,
    Deadline,
    LocalSearch,
    make_connected,
    modularities,
    population_objectives,
)
from mocd._front import (
    ParetoFront,
    components_of,
    first_best,
    graph_of,
    main_part_of,
    resolution_ranges,
)
from mocd._graph import kernel_form, largest_first
from mocd._search.constraints import Constrained
from mocd._utils import warn

BISECTIONS = 8


def with_n_clusters(
    front: ParetoFront, count: int, seed: int, deadline: Deadline
) -> np.ndarray:
    graph, main = kernel_form(graph_of(front)).searched, main_part_of(front)
    components = components_of(graph)
    is_tiny = np.ones(graph.n_nodes, bool)
    is_tiny[main.nodes] = False
    n_tiny = len(np.unique(components[is_tiny]))
    n_components = int(components.max()) + 1
    if count in front.n_clusters:
        plain = front.select("modularity", n_clusters=count).labels
    elif n_components >= count:
        plain = np.minimum(largest_first(components), count - 1)
    else:
        plain = _of_count(
            graph, front.labels, front.resolution_range, count, seed, deadline
        )

    # Tiny components may use up the count, so the rest also gets it, or all but one.
    choices, part = [plain], main.form.searched
    for own_count in [count, count - 1][: min(n_tiny, 2)]:
        if n_components - n_tiny <= own_count <= part.n_nodes:
            members = np.array([main.own_labels(row) for row in front.labels])
            ranges = resolution_ranges(main.objectives)
            own = _of_count(part, members, ranges, own_count, seed, deadline)
            choices.append(np.full(graph.n_nodes, count - 1, dtype=np.int32))
            choices[-1][main.nodes] = largest_first(own)
    values = modularities(
        population_objectives(graph, np.array(choices, np.int32)), 1.0
    )
    best = first_best(values)
    if best > 0 or n_components > count:
        relation = "more than" if n_components > count else "and"
        warn(
            f"The graph has {n_components} components, {relation} n_clusters={count}: "
            "the smallest are put together, or with the smallest community."
        )
    return choices[best]


def within_limits(counted: Constrained, front: ParetoFront, seed: int) -> np.ndarray:
    """Return as many communities as the limits say, from the nearest finer member."""
    count = counted.graph.limits["most"]
    if count in front.n_clusters:
        return front.select("modularity", n_clusters=count).labels
    finer = np.arange(counted.graph.n_nodes, dtype=np.int32)[None]
    if front.n_clusters.max() > count:
        rows = np.flatnonzero(front.n_clusters > count)
        finer = counted.inward(front.labels[rows[[front.n_clusters[rows].argmin()]]])
    deadline = Deadline()
    LocalSearch(counted.graph, deadline, seed, 1).conform(finer, 1.0)
    deadline.check()
    return counted.outward(finer[0])


def _of_count(
    graph: CSRGraph,
    members: np.ndarray,
    ranges: np.ndarray,
    count: int,
    seed: int,
    deadline: Deadline,
) -> np.ndarray:
    """Return ``count`` communities, which is no fewer than the graph's components."""
    finer = _just_above(graph, members, ranges, count, seed, deadline)
    return _merge_down(graph, finer, count, deadline)


def _just_above(
    graph: CSRGraph,
    members: np.ndarray,
    ranges: np.ndarray,
    count: int,
    seed: int,
    deadline: Deadline,
) -> np.ndarray:
    """Bisect the resolution for a connected partition of ``count`` or a few more."""
    singletons, counts = (
        np.arange(graph.n_nodes, dtype=np.int32),
        members.max(axis=1) + 1,
    )
    above = np.flatnonzero(counts >= count)
    nearest = above[counts[above].argmin()] if len(above) else None
    finer = (singletons if nearest is None else members[nearest].copy())[None]
    make_connected(graph, finer)

    low = np.nanmax(ranges[counts < count, 0], initial=1e-4)
    highest = max(graph.volume, graph.n_nodes)
    high = max(np.nanmin(ranges[above, 1], initial=highest), 2 * low)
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
