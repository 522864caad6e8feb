"""HP-MOCD: NSGA-II on the cut and the balance of a partition."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, ClassVar

import numpy as np

from mocd._fit import (
    FrontEstimator,
    FrontSettings,
    Result,
    Running,
    settings_from,
    with_refusals,
)
from mocd._front import ParetoFront, Rule
from mocd._hpmocd.nsga2 import GeneticSettings
from mocd._hpmocd.published import PublishedEvolution
from mocd._hpmocd.renewal import RenewingEvolution
from mocd._search import Algorithm
from mocd._update import problem_after, record_of_front, update, with_front
from mocd._utils import (
    check_count,
    check_flag,
    check_number,
    public,
    with_shared_docs,
)


@public
@with_refusals
@with_shared_docs
class HPMOCD(FrontEstimator):
    """The best partitions at every resolution, and the one that the data supports.

    ``HPMOCD.published()`` is the search as published. See :ref:`hpmocd`.

    Parameters
    ----------
    population_size : int, default=100
        The most partitions that a search keeps.
    init : "multilevel", "random" or partitions, default="multilevel"
        Seed from a ladder of resolutions, or with random labels. One or more
        partitions of your own, or a front, are added to the ladder's. They may be of
        a graph with other nodes.
    local_search : bool, default=True
        Breed by multilevel moves of whole groups. False uses the published operators,
        which move single nodes.
    n_parents : int, default=4
        Parents of each child.
    crossover_rate : float, default=0.8
        The share of children that come from several parents.
    mutation_rate : float, default=0.2
        The share of nodes that mutate. Under ``local_search``, the share of a child's
        groups that are broken into single nodes.
    max_iter : int, default=100
        The most generations. 0 returns the seeds.
    n_iter_no_change : int or None, default=3
        Stop after this many generations without progress; None never does. Progress is
        in the best modularity, averaged over resolutions.
    {front_parameters}
    resolution : float or None, default=None
        Search this resolution too, and pick the member that is best there, in place of
        ``selection``. Larger values give smaller communities.
    {size_parameters}
    {feature_weight}
    {kind_parameters}
    {null_model}
    {shared_parameters}

    Attributes
    ----------
    {shared_attributes}
    {two_mode_attributes}
    {feature_attributes}
    {front_attributes}
    {update_attributes}

    Notes
    -----
    The default departs from the paper in these ways.

    - Seeds form a ladder of resolutions, from single nodes to whole components. Above
      2,000 nodes, neighbours that three fine rungs keep together become one node for
      all coarser rungs, unless sizes are limited.
    - A ``resolution`` gets a rung of its own, and a child in every generation. The
      preset has neither, so there it only picks a member.
    - Each child is bred for one resolution, from the 16 members that do best there. A
      generation that gains less than ``tol`` is followed by one of half as many
      children. From the fourth, their number grows again.
    - Crossover contracts the groups on which all parents agree, and moves them as
      wholes. Mutation breaks some of those groups into single nodes. A child that is
      not crossed starts afresh or loses some communities, and is then crossed with its
      parent.
    - The best member of each resolution survives first. Crowding is on log f2, or the
      coarse end would take every place. Disconnected communities are split.

    References
    ----------
    Santos, Vieira, Rossetti, Ferreira and Moreira, "A High-Performance Evolutionary
    Multiobjective Community Detection Algorithm", Social Network Analysis and Mining
    15:110, 2025.

    Examples
    --------
    >>> import networkx as nx
    >>> from mocd import HPMOCD
    >>> model = HPMOCD(random_state=0).fit(nx.ring_of_cliques(30, 5))
    >>> model.n_clusters_
    30
    """

    _init_names = "multilevel", "random"
    _joins_equal_rows = True
    _published: ClassVar[dict[str, Any]] = {
        "init": "random",
        "local_search": False,
        "n_iter_no_change": None,
        "selection": "modularity",
    }

    def __init__(
        self,
        population_size: int = 100,
        *,
        init: Any = "multilevel",
        local_search: bool = True,
        n_parents: int = 4,
        crossover_rate: float = 0.8,
        mutation_rate: float = 0.2,
        max_iter: int = 100,
        n_iter_no_change: int | None = 3,
        tol: float = 1e-3,
        max_time: float | None = None,
        selection: Rule = "auto",
        n_clusters: int | None = None,
        resolution: float | None = None,
        n_init: int = 1,
        n_jobs: int | None = None,
        callback: Callable[[int, np.ndarray], Any] | None = None,
        min_community_size: int | None = None,
        max_community_size: int | None = None,
        feature_weight: float | str = "auto",
        directed: bool | None = None,
        signed: bool | None = None,
        null_model: str = "degree",
        affinity: str = "precomputed",
        n_neighbors: int = 15,
        metric: Any = "euclidean",
        weight: Hashable | None = "weight",
        random_state: Any = None,
        n_threads: int | None = None,
        verbose: bool | int = False,
    ) -> None:
        self.population_size = population_size
        self.init = init
        self.local_search = local_search
        self.n_parents = n_parents
        self.crossover_rate = crossover_rate
        self.mutation_rate = mutation_rate
        self.max_iter = max_iter
        self.n_iter_no_change = n_iter_no_change
        self.tol = tol
        self.max_time = max_time
        self.selection = selection
        self.n_clusters = n_clusters
        self.resolution = resolution
        self.n_init = n_init
        self.n_jobs = n_jobs
        self.callback = callback
        self.min_community_size = min_community_size
        self.max_community_size = max_community_size
        self.feature_weight = feature_weight
        self.directed = directed
        self.signed = signed
        self.null_model = null_model
        self.affinity = affinity
        self.n_neighbors = n_neighbors
        self.metric = metric
        self.weight = weight
        self.random_state = random_state
        self.n_threads = n_threads
        self.verbose = verbose

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_flag("local_search", self.local_search)
        check_count("n_parents", self.n_parents)
        check_number("crossover_rate", self.crossover_rate, high=1)
        check_number("mutation_rate", self.mutation_rate, high=1)
        check_number("resolution", self.resolution, also=[None])
        # A resolution picks by modularity too, so the published preset may have one.
        has_rule = self.selection not in ("auto", "modularity")
        if self.resolution is not None and (has_rule or self.n_clusters is not None):
            other = "selection" if has_rule else "n_clusters"
            raise ValueError(
                "Give only one of resolution, n_clusters and selection; got "
                f"resolution={self.resolution} and {other}={getattr(self, other)!r}."
            )

    @with_shared_docs
    def fit(
        self, X: Any, y: Any = None, *, fixed: Any = None, features: Any = None
    ) -> HPMOCD:
        """Search for the front of a graph, and pick a partition from it.

        Parameters
        ----------
        {fit_input}
        {fixed}
        {features}

        Returns
        -------
        self
            The fitted estimator.

        Examples
        --------
        >>> import networkx as nx
        >>> from mocd import HPMOCD
        >>> graph, together = nx.barbell_graph(4, 0), dict.fromkeys([3, 4], "a")
        >>> labels = HPMOCD(random_state=0).fit_predict(graph, fixed=together)
        >>> bool(labels[3] == labels[4])
        True
        """
        return self._fit(X, y, fixed=fixed, features=features)

    def _settings(self) -> FrontSettings:
        return replace(super()._settings(), resolution=self.resolution)

    def _parameters_at(self, resolution: float) -> dict[str, Any]:
        return {"resolution": resolution, "n_clusters": None, "selection": "auto"}

    def _algorithm(self) -> Algorithm:
        settings = settings_from(self, GeneticSettings)
        evolution = RenewingEvolution if self.local_search else PublishedEvolution
        bytes_per_member = 12
        if self.local_search:
            # Where memory matters, a search that stops by itself fills few of its rows.
            bytes_per_member = 8 if self.n_iter_no_change is None else 3
        return Algorithm(
            start=partial(evolution, settings=settings),
            population_size=self.population_size,
            starts_at_random=self._starts_at_random(),
            uses_engine=self.local_search or not self._starts_at_random(),
            has_thread_for_each_member=not self.local_search,
            bytes_per_node={"population_size": bytes_per_member * self.population_size},
        )

    @with_shared_docs
    def update(self, X: Any, *, features: Any = None) -> HPMOCD:
        """Follow the graph to a new state, at the same scale and with the same numbers.

        {update}

        Examples
        --------
        {example_model}
        >>> graph.add_edges_from([("new", 7), ("new", 8)])
        >>> model.update(graph).changed_.tolist(), int(model.labels_[-1])
        ([1], 1)
        """
        result = self._stored()
        self._check_parameters()
        if result.record is None:
            record = record_of_front(result, self._settings(), self.n_clusters)
            result = replace(result, record=record)
        problem = problem_after(result, X, features, self._reading(), self.n_clusters)
        return self._store(update(result, problem, Running.of(self)))

    @cached_property
    def pareto_front_(self) -> ParetoFront:
        """The front. After an update it is searched when first read."""
        front = self._searched().front
        assert front is not None
        return front

    @cached_property
    def n_iter_(self) -> int:
        """The generations of the search for the front."""
        return self._searched().n_iter or 0

    def _searched(self) -> Result:
        result = with_front(self._stored(), self._settings())
        self._store(result)
        return result

    def __dir__(self) -> list[str]:
        """Leave out what awaits a search, since notebooks read all that is listed."""
        names = set(object.__dir__(self))
        if "pareto_front_" not in vars(self):
            names -= {"pareto_front_", "n_iter_", "history_"}
        return [name for name in names if hasattr(self, name)]
