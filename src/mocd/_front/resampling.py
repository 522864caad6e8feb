"""What survives noise on the edges: of each member, and of each node's place."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.special import gamma

from mocd._core import (
    CSRGraph,
    Deadline,
    Ladder,
    LocalSearch,
    adjusted_rand,
    population_objectives,
)
from mocd._front.main_part import MainPart
from mocd._front.resolution import resolution_as_coarse_as
from mocd._labels import UNKNOWN, intersection
from mocd._views import View, constrained

N_RIVALS = 2  # the partitions of a noisy graph that each member is compared with


class _NoisyCopy:
    """The graph with each weight times the root of an exponential draw, of mean 1.

    Its partitions obey the constraints of the fit, and cover the main part's nodes.
    """

    def __init__(self, main: MainPart, seed: int) -> None:
        # Constraints speak of all nodes, so then the tiny components are searched too.
        self.main, self.is_whole = main, main.constraints.are_given
        graph = main.whole.exact if self.is_whole else main.graph
        rows, columns, weights = graph.entries()
        mirror = np.argsort(columns, kind="stable")
        draws = np.random.default_rng(seed).exponential(size=len(rows))
        factors = np.sqrt(np.where(rows < columns, draws, draws[mirror])) / gamma(1.5)
        noisy = View(graph.with_weights(weights * factors))
        self.view, self.deadline = constrained(noisy, main.constraints), Deadline()
        self.seed = seed

    def _local_search(self) -> LocalSearch:
        graph, n_threads = self.view.graph, self.main.n_threads
        return LocalSearch(graph, self.deadline, self.seed, n_threads)

    def ladder(self) -> np.ndarray:
        """Return a partition for each scale, and for both extremes."""
        ladder = Ladder(self.view.graph, self.deadline, self.seed, self.main.n_threads)
        rungs = ladder.partitions()
        if self.is_whole:
            self._local_search().conform(rungs[-2:], 1.0)
        return self._on_main_nodes(rungs)

    def trials(self, labels: np.ndarray, resolution: float) -> np.ndarray:
        """Search from singletons, and from these labels of all nodes.

        The first finds communities that are arbitrary, and the second the single nodes
        that would rather leave.
        """
        start = labels if self.is_whole else self.main.own_labels(labels)
        trials = self.view.from_nodes(np.array([range(len(start)), start], np.int32))
        self._local_search().improve(trials, np.full(2, resolution), 0)
        return self._on_main_nodes(trials)

    def _on_main_nodes(self, population: np.ndarray) -> np.ndarray:
        self.deadline.check()
        if not self.is_whole:
            return population
        return np.array(list(map(self.main.own_labels, self.view.to_nodes(population))))


def stability_of(main: MainPart, seeds: list[int]) -> np.ndarray:
    """Return each member's mean agreement with its like on the noisy graphs."""
    n_members = len(main.labels)
    members = np.array(list(map(main.own_labels, main.labels)))
    total = np.zeros(n_members)
    for seed in seeds:
        rungs = _NoisyCopy(main, seed).ladder()
        f1, f2 = population_objectives(main.graph, rungs, main.n_threads).T
        distances = np.abs(np.log((main.objectives[:, 1:] + 1e-300) / (f2 + 1e-300)))
        if main.constraints.are_given:  # sizes may give all partitions the same f2
            distances += np.abs(main.objectives[:, :1] - f1)
        rivals = n_members + np.argsort(distances, kind="stable")[:, :N_RIVALS]
        own = np.arange(n_members).repeat(N_RIVALS)
        agreements = adjusted_rand(np.vstack([members, rungs]), own, rivals.ravel())
        total += agreements.reshape(-1, N_RIVALS).max(axis=1)
    return np.clip(total / len(seeds), 0, 1)


def confidence_of(main: MainPart, labels: np.ndarray, seeds: list[int]) -> np.ndarray:
    """Return the share of companions that each node keeps, times its margin."""
    confidence = np.ones(len(labels))
    if main.graph.volume == 0:
        return confidence
    own = main.own_labels(labels)
    resolution = resolution_as_coarse_as(main, own)
    companions = sum(
        _still_together(own, trial)
        for seed in seeds
        for trial in _NoisyCopy(main, seed).trials(labels, resolution)
    )
    kept = companions / (2 * len(seeds) * np.bincount(own)[own])
    confidence[main.nodes] = kept * _margins(main.graph, own)
    if (fixed := main.constraints.fixed) is not None:
        confidence[fixed != UNKNOWN] = 1
    return confidence.clip(0, 1)


def _still_together(labels: np.ndarray, trial: np.ndarray) -> np.ndarray:
    """Return how many of each node's community are also in its one of the trial."""
    cells = intersection(labels, trial)
    return np.bincount(cells)[cells]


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
