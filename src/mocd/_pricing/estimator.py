"""The reduced-cost search as an estimator."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any, ClassVar

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from mocd._core import Deadline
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
from mocd._pricing.columns import LEAST_IMPROVEMENT, further_columns
from mocd._pricing.pairs import Pairs
from mocd._pricing.problem import PricingProblem
from mocd._pricing.search import PricingSettings, search
from mocd._utils import (
    check_count,
    check_number,
    progress,
    public,
    usable_threads,
    warn,
    with_shared_docs,
)

_SEARCH_SHARE = 0.9  # of max_time, if further columns need the rest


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
        Where to start; the result is never worse. None starts from singletons. A start
        that breaks a pair of ``together`` or ``apart`` is mended first.
    {pricing_parameters}
    {shared_parameters}
    {pricing_method}
    n_columns : int, default=1
        The most partitions in ``columns_``.
    max_time : float or None, default=None
        Seconds after which the search returns what it has, with a
        ``ConvergenceWarning``. The pairs are kept in any case.

    Attributes
    ----------
    {shared_attributes}
    reduced_cost_ : float
        Of ``labels_``, the best partition found, whether or not it improves.
    columns_ : ndarray of shape (n_found, n_nodes)
        Up to ``n_columns`` distinct partitions whose reduced cost is above 1e-9, best
        first. The first is ``labels_``. If none was found, there are no rows.
    reduced_costs_ : ndarray of shape (n_found,)
        Of ``columns_``.
    history_ : list of dict
        What each restart, round and pass reached.
    n_iter_ : int
        Passes run, in all restarts together.

    Notes
    -----
    The matrix of gains is sparse plus low rank, so a move is rated from a node's
    neighbours and a few totals. A small, dense one is stored whole. Nodes that must be
    together are searched as one, and a pair that must be apart gets a penalty that
    outweighs all that attracts its nodes.

    The default departs from Asunder's steps in these ways.

    - A pass first offers the partition to the multilevel engine. That sees only what
      attracts, so it is dropped once it loses.
    - A round that returns to an earlier result starts again from single nodes, once.
    - A node that has moved is tabu as a whole. A sweep ends after five steps for each
      node without a new best, or after 800.
    - A split is tried only after a pass without gain.
    - The number of nodes to shake is rounded up, and a perturbed node never stays.
    - Where nodes times communities exceed 16,384, the sweep is among the nodes whose
      best move loses least. Beyond 64 communities, targets come from a shortlist, and
      merges are not in order of gain. Beyond 64 members, a split starts from a sample.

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
        n_columns: int = 1,
        max_time: float | None = None,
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
        self.n_columns = n_columns
        self.max_time = max_time

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "reduced_cost_" in state and "columns_" not in state:  # an old pickle
            costs = np.array([state["reduced_cost_"]])
            state = state | _columns(state["labels_"][None], costs)
        super().__setstate__(state)

    @with_shared_docs
    def fit(
        self,
        X: Any,
        y: Any = None,
        duals: Mapping[Any, Any] | None = None,
        *,
        together: Any = None,
        apart: Any = None,
    ) -> ReducedCostSearch:
        """Search a graph under these duals.

        Parameters
        ----------
        {fit_input}
        {duals}
        together, apart : list of pairs of nodes, optional
            Pairs that share a community in every result, and pairs that do in none.
            Pairs that contradict each other raise a ``ValueError`` that names them.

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
        >>> model = ReducedCostSearch(random_state=0)
        >>> pairs = dict(together=[(2, 3)], apart=[(3, 4)])
        >>> model.fit(nx.barbell_graph(3, 0), **pairs).labels_.tolist()
        [0, 0, 0, 0, 1, 1]
        """
        settings = settings_from(self, PricingSettings)
        self._check_parameters()
        check_count("n_columns", self.n_columns)
        check_number("max_time", self.max_time, also=[None])
        deadline = Deadline(self.max_time)
        problem = self._problem(X, y)
        if self.init is not None:
            problem = problem.starting_from(self.init, several=False)
        result = fit_pricing(
            problem,
            duals,
            Pairs.read(problem.graph.nodes, together, apart),
            settings,
            n_columns=int(self.n_columns),
            running=Running.of(self),
            deadline=deadline,
        )
        return self._store(result)


def fit_pricing(
    problem: Problem,
    duals: Mapping[Any, Any] | None,
    pairs: Pairs,
    settings: PricingSettings,
    *,
    n_columns: int,
    running: Running,
    deadline: Deadline,
) -> Result:
    graph = problem.graph
    start = np.arange(graph.n_nodes) if problem.starts is None else problem.starts[0]
    start = pairs.of_groups(start)
    adjacency = graph.adjacency
    whole = PricingProblem(adjacency, duals, graph.nodes)
    exact = whole.contracted(pairs.groups)
    form = plain_form(graph, "ReducedCostSearch")
    adjacency.data = form.scaled(adjacency.data, rounded=True)
    share = _SEARCH_SHARE if n_columns > 1 else 1
    with progress(running.title, 1, "search") as advance:
        found = search(
            whole.with_adjacency(adjacency).contracted(pairs.groups),
            pairs,
            start,
            settings,
            seed=running.seeds()[0],
            n_threads=usable_threads(running.n_threads),
            deadline=Deadline(share * deadline.remaining()),
        )
        advance()

    # The search saw rounded weights, on which the start may only have seemed worse.
    cost, initial = exact.reduced_cost(found.best), exact.reduced_cost(start)
    partitions, costs = [found.best if cost >= initial else start], [max(cost, initial)]
    if n_columns > 1:
        starts = [partitions[0], *found.of_restarts]
        for labels in further_columns(exact, pairs, starts, n_columns, deadline):
            partitions.append(labels)
            costs.append(exact.reduced_cost(labels))
    if found.is_cut_short or len(costs) < n_columns and deadline.check():
        warn(
            "max_time ended the search early, so it may have missed better columns. "
            "Raise max_time.",
            ConvergenceWarning,
        )
    order = np.argsort(np.negative(costs), kind="stable")
    columns = np.array([largest_first(partitions[at][pairs.groups]) for at in order])
    rounds = [each for run in found.history for each in run["rounds"]]
    return Result.of(
        problem,
        columns[0].copy(),
        running.n_threads,
        n_iter=sum(each["n_passes"] for each in rounds),
        own_attributes={
            "reduced_cost_": max(costs),
            "history_": found.history,
            **_columns(columns, np.take(costs, order)),
        },
    )


def _columns(partitions: np.ndarray, costs: np.ndarray) -> dict[str, np.ndarray]:
    improves = costs > LEAST_IMPROVEMENT
    return {"columns_": partitions[improves], "reduced_costs_": costs[improves]}
