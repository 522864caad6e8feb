"""PRISM: a particle swarm on modularity at several resolutions."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, ClassVar

import numpy as np

from mocd._fit import FrontEstimator, with_refusals
from mocd._front import Member, Rule
from mocd._graph import Graph
from mocd._prism.final_climb import climb_at_fitted_resolution
from mocd._prism.multilevel import MultilevelSwarm
from mocd._prism.objectives import names_at, reweighted_space
from mocd._prism.published import PublishedSwarm, published_climb
from mocd._search import Algorithm, Run
from mocd._utils import (
    check_choice,
    check_count,
    check_number,
    check_several,
    public,
    with_shared_docs,
)


@public
@with_refusals
@with_shared_docs
class PRISM(FrontEstimator):
    """A swarm that raises modularity at several resolutions, on reweighted edges.

    ``PRISM.published()`` is the search of its reference. See :ref:`prism`.

    Parameters
    ----------
    population_size : int, default=20
        The number of particles.
    resolutions : sequence of float, default=(0.5, 1.0, 2.0)
        Two or more. The objectives are -Q at each, on the reweighted graph.
    edge_weighting : "shared_neighbors" or None, default="shared_neighbors"
        Strengthen the edges whose ends share neighbours, or leave weights as given.
        On a dense graph the former is slow, and ``max_time`` does not cut it short.
    init : "label_propagation", "random" or partitions, default="label_propagation"
        How particles start. Partitions of your own take the place of random ones.
    archive_size : int, default=100
        The most partitions that a search keeps.
    max_iter : int, default=100
        The most generations. 0 returns the seeds after their final climb.
    n_iter_no_change : int or None, default=10
        Stop after this many generations without progress; None never does. Progress is
        in the best modularity, averaged over ``resolutions``, as a share of 0.2.
    {front_parameters}
    {shared_parameters}
    operators : "multilevel" or "published", default="multilevel"
        The best particles climb with the multilevel engine, or by single nodes as in
        the reference, whose other steps are then followed too.

    Attributes
    ----------
    {shared_attributes}
    {front_attributes}

    Notes
    -----
    The name stands for Pareto Resolution-Invariant Swarm for Modularity. Modularity is
    linear in the resolution, so only the outer two ``resolutions`` decide dominance.

    An edge whose ends have d and e neighbours, t of them shared, has its weight
    multiplied by ``max(0.001, (t + 2) / (d + e - t))``. Self-loops stay as they are.
    Label propagation seeds 70% of the swarm, or none if it leaves very few communities.
    A node gains momentum where its label differs from the leader's and the particle's
    best. With that probability it takes its neighbours' label, in a vote biased towards
    those two. A full archive drops its most crowded member.

    The preset moves 100 particles in each of 100 generations, and its ten best climb by
    single nodes at resolution 1. The default departs from that in these ways.

    - Communities are named after their hubs, so that the labels of particles compare.
    - Climbs use the multilevel engine, at the objectives' own resolutions and weights.
      So fewer particles and an early stop do, and on a large graph they take turns.
    - Your own weights count, also in the votes.
    - A good search merges small communities even at resolution 2. So under the rules
      "auto" and "description_length", the pick climbs at the resolution that fits it
      best. That is kept if the description gets shorter.

    References
    ----------
    Newman, "Equivalence between modularity optimization and maximum likelihood methods
    for community detection", Physical Review E 94:052315, 2016.

    Examples
    --------
    >>> import networkx as nx
    >>> from mocd import PRISM
    >>> PRISM(random_state=0).fit(nx.ring_of_cliques(30, 5)).n_clusters_
    30
    """

    _init_names = "label_propagation", "random"
    _published: ClassVar[dict[str, Any]] = {
        "population_size": 100,
        "operators": "published",
        "n_iter_no_change": None,
        "selection": "modularity",
        "weight": None,
    }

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
        metric: Any = "euclidean",
        weight: Hashable | None = "weight",
        random_state: Any = None,
        n_threads: int | None = None,
        verbose: bool | int = False,
        operators: str = "multilevel",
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
        self.metric = metric
        self.weight = weight
        self.random_state = random_state
        self.n_threads = n_threads
        self.verbose = verbose
        self.operators = operators

    def _check_parameters(self) -> None:
        check_several("resolutions", self.resolutions, check_number)
        check_choice("edge_weighting", self.edge_weighting, ["shared_neighbors", None])
        check_count("archive_size", self.archive_size)
        check_choice("operators", self.operators, ["multilevel", "published"])
        super()._check_parameters()

    def _objective_names(self) -> tuple[str, ...]:
        return names_at(self.resolutions)

    def _algorithm(self) -> Algorithm:
        resolutions = np.array(self.resolutions, dtype=float)
        is_published = self.operators == "published"
        return Algorithm(
            start=partial(
                PublishedSwarm if is_published else MultilevelSwarm,
                resolutions=resolutions,
                size=self.population_size,
                archive_size=self.archive_size,
                max_iter=self.max_iter,
            ),
            population_size=self.population_size,
            starts_at_random=self._starts_at_random(),
            uses_engine=not is_published,
            has_thread_for_each_member=True,
            bytes_per_node={
                "population_size": 12 * self.population_size,
                "archive_size": 5 * self.archive_size,
            },
            space=partial(
                reweighted_space,
                resolutions=resolutions,
                by_shared_neighbors=self.edge_weighting is not None,
                n_threads=self.n_threads,
            ),
            final_climb=self._final_climb(),
        )

    def _final_climb(self) -> Callable[[Member, Graph, Run], np.ndarray] | None:
        """A climb raises one figure, which would undo any other rule's choice."""
        if self.operators == "published":
            return published_climb if self.selection == "modularity" else None
        is_by_saving = self.selection in ("auto", "description_length")
        return climb_at_fitted_resolution if is_by_saving else None
