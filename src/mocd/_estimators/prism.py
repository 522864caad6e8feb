"""PRISM: a particle swarm on modularity at several resolutions."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from mocd._checks import check_choice, check_count, check_number, check_several
from mocd._core.climbers import Climbers
from mocd._core.csr import CSRGraph
from mocd._core.objectives import population_objectives
from mocd._core.threads import Watch
from mocd._docs import with_shared_docs
from mocd._estimators.front_estimator import FrontEstimator
from mocd._estimators.label_swarm import LabelSwarm
from mocd._estimators.search import Run, Search
from mocd._estimators.shared_neighbors import overlaps
from mocd._front import ParetoFront, Rule
from mocd._graph import Graph
from mocd._objective_space import CutAndBalance, Modularities
from mocd._selection import description_savings
from mocd._threads import usable_threads

MAX_REFITS = 4


@with_shared_docs
class PRISM(FrontEstimator):
    """A swarm that raises modularity at several resolutions, on reweighted edges.

    See :ref:`prism`.

    Parameters
    ----------
    population_size : int, default=20
        The number of particles.
    resolutions : sequence of float, default=(0.5, 1.0, 2.0)
        Two or more. The objectives are -Q at each, on the reweighted graph.
    edge_weighting : "shared_neighbors" or None, default="shared_neighbors"
        Strengthen the edges whose ends share neighbours, or leave weights as given.
    init : "label_propagation", "random" or partitions, default="label_propagation"
        How particles start. Partitions of your own take the place of random ones.
    archive_size : int, default=100
        The most partitions that a search keeps.
    max_iter : int, default=100
        The most generations. 0 returns the seeds after their final climb.
    n_iter_no_change : int or None, default=10
        Stop after this many generations without progress; None never does. Progress is
        in the best modularity, averaged over ``resolutions``.
    {front_parameters}
    {shared_parameters}

    Attributes
    ----------
    {shared_attributes}
    {front_attributes}

    Examples
    --------
    >>> import networkx as nx
    >>> from mocd import PRISM
    >>> PRISM(random_state=0).fit(nx.ring_of_cliques(30, 5)).n_clusters_
    30
    """

    def __init__(
        self,
        population_size: int = 20,
        *,
        resolutions: Sequence[float] = (0.5, 1.0, 2.0),
        edge_weighting: str | None = "shared_neighbors",
        init: Any = "label_propagation",
        archive_size: int = 100,
        max_iter: int = 100,
        n_iter_no_change: int | None = 10,
        tol: float = 1e-3,
        max_time: float | None = None,
        selection: Rule = "auto",
        n_clusters: int | None = None,
        n_init: int = 1,
        n_jobs: int | None = None,
        callback: Callable[[int, np.ndarray], Any] | None = None,
        affinity: str = "precomputed",
        n_neighbors: int = 15,
        weight: Hashable | None = "weight",
        random_state: Any = None,
        n_threads: int | None = None,
        verbose: bool | int = False,
    ) -> None:
        self.population_size = population_size
        self.resolutions = resolutions
        self.edge_weighting = edge_weighting
        self.init = init
        self.archive_size = archive_size
        self.max_iter = max_iter
        self.n_iter_no_change = n_iter_no_change
        self.tol = tol
        self.max_time = max_time
        self.selection = selection
        self.n_clusters = n_clusters
        self.n_init = n_init
        self.n_jobs = n_jobs
        self.callback = callback
        self.affinity = affinity
        self.n_neighbors = n_neighbors
        self.weight = weight
        self.random_state = random_state
        self.n_threads = n_threads
        self.verbose = verbose

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_several("resolutions", self.resolutions, check_number)
        check_choice("edge_weighting", self.edge_weighting, "shared_neighbors", None)
        if isinstance(self.init, str):
            check_choice("init", self.init, "label_propagation", "random")
        check_count("archive_size", self.archive_size)

    def _bytes_per_node(self) -> dict[str, int]:
        return {
            "population_size": 12 * self.population_size,
            "archive_size": 8 * self.archive_size,
        }

    def _space(self, graph: Graph) -> tuple[CSRGraph, CutAndBalance]:
        if self.edge_weighting is not None and graph.n_edges:
            # The weights define the objectives, so max_time must not cut them short.
            watch = Watch()
            factors = overlaps(graph._searched, watch, usable_threads(self.n_threads))
            watch.check()
            graph = graph._reweighted(factors)
        return graph._searched, Modularities(graph, np.array(self.resolutions, float))

    def _start(self, run: Run) -> Search:
        resolutions = np.array(self.resolutions, dtype=float)
        return LabelSwarm(
            run, resolutions, self.population_size, self.archive_size, self.max_iter
        )

    def _pick(self, front: ParetoFront, run: Run) -> np.ndarray:
        member = front.select(self.selection)
        if self.selection not in ("auto", "description_length") or member.saving <= 0:
            return member.labels
        return _climb_at_fitted_resolution(
            front._graph, member.labels, member.saving, run
        )


def _climb_at_fitted_resolution(
    graph: Graph, labels: np.ndarray, saving: float, run: Run
) -> np.ndarray:
    """Climb while the description gets shorter: the best scale may be off the front."""
    climbers = Climbers(run.graph, run.watch, run.seed, 1)
    for attempt in range(MAX_REFITS):
        trial = labels[None].copy()
        resolution = _fitted_resolution(*run.evaluate(trial)[0])
        if resolution is None:
            break
        climbers.climb(trial, np.array([resolution]), attempt)
        f1_f2 = population_objectives(graph._exact, trial)
        trial_saving = description_savings(graph, trial, f1_f2)[0]
        if trial_saving <= saving * (1 + 1e-9):
            break
        labels, saving = trial[0], trial_saving
    return labels


def _fitted_resolution(f1: float, f2: float) -> float | None:
    """Return where modularity is the planted-partition likelihood (Newman 2016)."""
    if f1 <= 0 or 1 - f1 <= f2:
        return None
    inside, between = (1 - f1) / f2, f1 / (1 - f2)
    return (inside - between) / math.log(inside / between)
