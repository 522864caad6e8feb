"""MOCD-PSO: a particle swarm on any two or more partition measures."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from mocd._core import CSRGraph
from mocd._front import MEASURES, ObjectiveSpace, Rule
from mocd._graph import Graph, kernel_form
from mocd._mocdpso.objectives import NamedMeasures
from mocd._mocdpso.swarm import MocdPsoSwarm
from mocd._search import FrontEstimator, Run, Search
from mocd._utils import (
    check_choice,
    check_count,
    check_several,
    public,
    with_shared_docs,
)


@public
@with_shared_docs
class MOCDPSO(FrontEstimator):
    """A swarm that trades off the partition measures of your choice.

    See :ref:`mocdpso`.

    Parameters
    ----------
    population_size : int, default=60
        The number of particles.
    objectives : sequence of str, default=("modularity", "min_max_cut", "silhouette")
        Two or more partition measures of :mod:`mocd.metrics`. The front holds each
        negated if higher is better.
    init : "multilevel", "random" or partitions, default="multilevel"
        Seed from a ladder of resolutions, or with random links as published.
        Partitions of your own are added to the ladder's.
    archive_size : int, default=100
        The most partitions that a search keeps.
    max_iter : int, default=100
        The most generations. 0 returns the seeds.
    n_iter_no_change : int or None, default=50
        Stop after this many generations without progress; None never does. Progress is
        in the best of each objective and pair of objectives, as shares of their range.
    {front_parameters}
    {shared_parameters}

    Attributes
    ----------
    {shared_attributes}
    {front_attributes}

    Examples
    --------
    >>> import networkx as nx
    >>> from mocd import MOCDPSO
    >>> model = MOCDPSO(objectives=("modularity", "conductance"), random_state=0)
    >>> model.fit(nx.ring_of_cliques(4, 5)).pareto_front_.select("modularity")
    <Member 3: 4 communities, modularity 0.6591>
    """

    _init_names = "multilevel", "random"

    def __init__(
        self,
        population_size: int = 60,
        *,
        objectives: Sequence[str] = ("modularity", "min_max_cut", "silhouette"),
        init: Any = "multilevel",
        archive_size: int = 100,
        max_iter: int = 100,
        n_iter_no_change: int | None = 50,
        tol: float = 1e-3,
        max_time: float | None = None,
        selection: Rule = "auto",
        n_clusters: int | None = None,
        n_init: int = 1,
        n_jobs: int | None = None,
        callback: Callable[[int, np.ndarray], Any] | None = None,
        affinity: str = "precomputed",
        n_neighbors: int = 15,
        metric: Any = "euclidean",
        weight: Hashable | None = "weight",
        random_state: Any = None,
        n_threads: int | None = None,
        verbose: bool | int = False,
    ) -> None:
        self.population_size = population_size
        self.objectives = objectives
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
        self.metric = metric
        self.weight = weight
        self.random_state = random_state
        self.n_threads = n_threads
        self.verbose = verbose

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_several("objectives", self.objectives, check_choice, MEASURES)
        check_count("archive_size", self.archive_size)

    def _bytes_per_node(self) -> dict[str, int]:
        return {
            "population_size": 10 * self.population_size,
            "archive_size": 5 * self.archive_size,
        }

    def _space(self, graph: Graph) -> tuple[CSRGraph, ObjectiveSpace]:
        return kernel_form(graph).searched, NamedMeasures(tuple(self.objectives))

    def _start(self, run: Run) -> Search:
        return MocdPsoSwarm(
            run, self.objectives, self.population_size, self.archive_size
        )
