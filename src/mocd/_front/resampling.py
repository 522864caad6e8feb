"""What survives noise on the edges: of each member, and of each node's place."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.special import gamma

from mocd._core import (
    CSRGraph,
    Deadline,
    LocalSearch,
    adjusted_rand,
    fill_from_ladder,
    ladder_resolutions,
    population_objectives,
)
from mocd._front.main_part import MainPart

N_RIVALS = 2  # the partitions of a noisy graph that each member is compared with


def _noisy_searches(
    graph: CSRGraph, seeds: list[int], n_threads: int
) -> Iterator[tuple[LocalSearch, Deadline]]:
    """Multiply each edge's weight by the root of an exponential draw, of mean 1."""
    rows, columns, weights = graph.entries()
    mirror = np.argsort(columns, kind="stable")
    for seed in seeds:
        draws = np.random.default_rng(seed).exponential(size=len(rows))
        factors = np.sqrt(np.where(rows < columns, draws, draws[mirror])) / gamma(1.5)
        deadline = Deadline()
        noisy = graph.with_weights(weights * factors)
        yield LocalSearch(noisy, deadline, seed, n_threads), deadline


def stability_of(main: MainPart, seeds: list[int], n_threads: int) -> np.ndarray:
    """Return each member's mean agreement with its like on the noisy graphs."""
    n_members = len(main.labels)
    resolutions = ladder_resolutions(main.graph)
    pool = np.empty((n_members + len(resolutions) + 2, len(main.nodes)), dtype=np.int32)
    members, rungs = pool[:n_members], pool[n_members:]
    main.labels.take(main.nodes, axis=1, out=members)
    total = np.zeros(n_members)
    for search, deadline in _noisy_searches(main.graph, seeds, n_threads):
        fill_from_ladder(rungs, resolutions, search)
        deadline.check()
        f2 = population_objectives(main.graph, rungs, n_threads)[:, 1]
        distances = np.abs(np.log((main.objectives[:, 1:] + 1e-300) / (f2 + 1e-300)))
        rivals = n_members + np.argsort(distances, kind="stable")[:, :N_RIVALS]
        own = np.arange(n_members).repeat(N_RIVALS)
        total += adjusted_rand(pool, own, rivals.ravel()).reshape(-1, N_RIVALS).max(1)
    return np.clip(total / len(seeds), 0, 1)


def confidence_of(
    main: MainPart, labels: np.ndarray, seeds: list[int], n_threads: int
) -> np.ndarray:
    """Return the share of companions that each node keeps, times its margin."""
    confidence = np.ones(len(labels))
    if main.graph.volume == 0:
        return confidence
    labels = main.own_labels(labels)
    resolutions = np.full(2, _resolution_of(main, labels))
    companions = np.zeros(len(labels))
    for search, deadline in _noisy_searches(main.graph, seeds, n_threads):
        # A fresh start finds communities that are arbitrary; a start from the
        # partition itself finds the single nodes that would rather leave.
        trials = np.array([np.arange(len(labels)), labels], dtype=np.int32)
        search.improve(trials, resolutions, 0)
        deadline.check()
        companions += sum(_still_together(labels, trial) for trial in trials)
    kept = companions / (2 * len(seeds) * np.bincount(labels)[labels])
    confidence[main.nodes] = kept * _margins(main.graph, labels)
    return confidence.clip(0, 1)


def _resolution_of(main: MainPart, labels: np.ndarray) -> float:
    """Return a resolution at which the front is about as coarse as the partition."""
    low, high = main.octave_ranges
    hull = np.flatnonzero(~np.isnan(low))
    if not len(hull):
        return 1.0
    hull = hull[np.argsort(main.objectives[hull, 1])]
    middles = (np.maximum(low, high - 3) + high)[hull] / 2
    f2 = population_objectives(main.graph, labels[None])[0, 1]
    return float(2 ** np.interp(f2, main.objectives[hull, 1], middles))


def _still_together(labels: np.ndarray, trial: np.ndarray) -> np.ndarray:
    keys = labels.astype(np.int64) * len(labels) + trial
    _, cells, counts = np.unique(keys, return_inverse=True, return_counts=True)
    return counts[cells]


def _margins(graph: CSRGraph, labels: np.ndarray) -> np.ndarray:
    """Weigh each node's links to its own community against those to the next best.

    Half of the result is the mean over its neighbours, since a border is wider than
    the nodes that have an edge across it.
    """
    rows, columns, weights = graph.entries()
    shape = graph.n_nodes, graph.n_nodes
    weights = weights.clip(0)
    is_inside = labels[rows] == labels[columns]
    own = np.bincount(rows, weights * is_inside, graph.n_nodes)
    outside = sparse.csr_array((weights * ~is_inside, (rows, labels[columns])), shape)
    both = own + outside.max(axis=1).toarray().ravel()
    margins = np.divide(own, both, out=np.ones(len(own)), where=both > 0)
    strengths = np.bincount(rows, weights, graph.n_nodes)
    nearby = np.bincount(rows, weights * margins[columns], graph.n_nodes)
    nearby = np.divide(nearby, strengths, out=margins.copy(), where=strengths > 0)
    return (margins + nearby) / 2
