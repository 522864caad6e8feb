"""The reduced-cost search as an estimator."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any, ClassVar

import numpy as np

from mocd._fit import (
    CommunityEstimator,
    Problem,
    Result,
    Running,
    settings_from,
    with_refusals,
)
from mocd._graph import plain_form
from mocd._labels import largest_first
from mocd._pricing.problem import PricingProblem
from mocd._pricing.search import PricingSettings, search
from mocd._utils import progress, public, usable_threads, with_shared_docs


@public
@with_refusals
@with_shared_docs
class ReducedCostSearch(CommunityEstimator):
    """The partition of highest modularity less duals: column generation's pricing step.

    ``ReducedCostSearch.published()`` is the search as published. See
    :ref:`reduced-cost`.

    Parameters
    ----------
    init : partition or None, default=None
        Where to start; the result is never worse. None starts from singletons.
    {pricing_parameters}
    {shared_parameters}
    {pricing_method}

    Attributes
    ----------
    {shared_attributes}
    reduced_cost_ : float
        Of ``labels_``.
    history_ : list of dict
        What each restart, round and pass reached.
    n_iter_ : int
        Passes run, in all restarts together.

    Examples
    --------
    >>> import networkx as nx
    >>> from mocd import ReducedCostSearch
    >>> model = ReducedCostSearch(random_state=0)
    >>> round(model.fit(nx.ring_of_cliques(4, 5), duals=dict(mu=0.5)).reduced_cost_, 4)
    0.1591
    """

    _published: ClassVar[dict[str, Any]] = {"method": "published"}

    def __init__(
        self,
        *,
        init: Any = None,
        n_restarts: int = 12,
        max_local_passes: int = 25,
        max_tabu_steps: int = 5000,
        tabu_tenure: int = 7,
        allow_non_improving_every: int = 20,
        shake_rounds: int = 3,
        shake_fraction: float = 0.06,
        split_trigger_no_improve_passes: int = 3,
        affinity: str = "precomputed",
        n_neighbors: int = 15,
        metric: Any = "euclidean",
        weight: Hashable | None = "weight",
        random_state: Any = None,
        n_threads: int | None = None,
        verbose: bool | int = False,
        method: str = "multilevel",
    ) -> None:
        self.init = init
        self.n_restarts = n_restarts
        self.max_local_passes = max_local_passes
        self.max_tabu_steps = max_tabu_steps
        self.tabu_tenure = tabu_tenure
        self.allow_non_improving_every = allow_non_improving_every
        self.shake_rounds = shake_rounds
        self.shake_fraction = shake_fraction
        self.split_trigger_no_improve_passes = split_trigger_no_improve_passes
        self.affinity = affinity
        self.n_neighbors = n_neighbors
        self.metric = metric
        self.weight = weight
        self.random_state = random_state
        self.n_threads = n_threads
        self.verbose = verbose
        self.method = method

    @with_shared_docs
    def fit(
        self, X: Any, y: Any = None, duals: Mapping[Any, Any] | None = None
    ) -> ReducedCostSearch:
        """Search a graph under these duals.

        Parameters
        ----------
        {fit_input}
        {duals}

        Returns
        -------
        self
            The fitted estimator.

        Examples
        --------
        >>> import networkx as nx
        >>> from mocd import ReducedCostSearch
        >>> ReducedCostSearch(random_state=0).fit(nx.barbell_graph(3, 0)).n_clusters_
        2
        """
        settings = settings_from(self, PricingSettings)
        self._check_parameters()
        problem = self._problem(X, y)
        if self.init is not None:
            problem = problem.starting_from(self.init, several=False)
        return self._store(fit_pricing(problem, duals, settings, Running.of(self)))


def fit_pricing(
    problem: Problem,
    duals: Mapping[Any, Any] | None,
    settings: PricingSettings,
    running: Running,
) -> Result:
    graph = problem.graph
    start = np.arange(graph.n_nodes, dtype=np.int32)
    if problem.starts is not None:
        start = problem.starts[0]
    adjacency = graph.adjacency
    exact = PricingProblem(adjacency, duals, graph.nodes)
    form = plain_form(graph, "ReducedCostSearch")
    adjacency.data = form.scaled(adjacency.data, rounded=True)
    with progress(running.title, 1, "search") as advance:
        labels, history = search(
            exact.with_adjacency(adjacency),
            start,
            settings,
            running.seeds()[0],
            usable_threads(running.n_threads),
        )
        advance()
    labels = largest_first(max(labels, start, key=exact.reduced_cost))
    return Result.of(
        problem,
        labels,
        running.n_threads,
        n_iter=sum(each["n_passes"] for run in history for each in run["rounds"]),
        own_attributes={
            "reduced_cost_": exact.reduced_cost(labels),
            "history_": history,
        },
    )
