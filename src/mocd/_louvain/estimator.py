"""One partition at one resolution, from the multilevel engine."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from mocd._core import (
    Deadline,
)
from mocd._fit import CommunityEstimator, Record, Running, settings_from, with_refusals
from mocd._louvain.search import LouvainSettings, fit_louvain, nested_levels
from mocd._update import problem_after, update
from mocd._utils import (
    check_choice,
    check_count,
    check_flag,
    check_number,
    public,
    with_shared_docs,
)


@public
@with_refusals
@with_shared_docs
class Louvain(CommunityEstimator):
    """Louvain's method with Leiden's refinement: one partition at one resolution.

    ``Louvain.published()`` is the nearest to Louvain's own method. See :ref:`louvain`.

    Parameters
    ----------
    resolution : float, default=1.0
        Larger values give smaller communities.
    init : partition or None, default=None
        Labels, a dict or a list of node sets to start from; the result is never
        worse. It may be of a graph with other nodes. None starts from singletons.
    refine : bool, default=True
        Use Leiden's refinement, and make every community connected.
    neighbor_selection : "best", "random" or "auto", default="best"
        Move a node to the neighbouring community of best gain, or to the first that
        gains, trying random neighbours before all are looked at.
        "auto" is "best" below 500 nodes, else "random".
    tol : float or "auto", default="auto"
        A sweep that gains less modularity ends a level. "auto" starts at 1e-2 and
        tightens with each level, to 1e-5 above 500 nodes and 1e-6 otherwise.
    max_sweeps : int or "auto", default="auto"
        Sweeps on each level. "auto" is 20 on a first level of over 200 nodes, else 50.
    max_time : float or None, default=None
        Seconds after which the search returns what it has, with a
        ``ConvergenceWarning``. Constraints are met in any case.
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
    resolution_ : float
        The ``resolution`` of the fit.
    n_iter_ : int
        The number of levels visited; 1 after an update.
    {update_attributes}

    Notes
    -----
    The default departs from Leiden's method in these ways.

    - A sweep that gains less than ``tol`` ends its level. Refinement is greedy.
    - In place of a second iteration, nodes move once more at each level on the way back
      down. The levels of ``hierarchy_`` are cut to fit the result, so that they nest.
    - A sweep has four rounds, each for a random quarter of the nodes. On a large level,
      all nodes of a round decide against the same state, so threads can share it and
      their number changes nothing. Later rounds mend what such moves lose.
    - Hubs, and nodes under constraints, would rush into the same communities. Their
      moves are made in order, as are all moves on the way back down.

    The defaults follow from the benchmarks. Trying a random neighbour is cheaper but
    takes more tries, a tight tolerance changes neither time nor modularity much, and
    refinement costs time but keeps up with Leiden.

    References
    ----------
    Blondel, Guillaume, Lambiotte and Lefebvre, "Fast unfolding of communities in large
    networks", Journal of Statistical Mechanics P10008, 2008.

    Traag, Waltman and van Eck, "From Louvain to Leiden: guaranteeing well-connected
    communities", Scientific Reports 9:5233, 2019.

    Examples
    --------
    >>> import networkx as nx
    >>> from mocd import Louvain
    >>> Louvain(random_state=0).fit(nx.ring_of_cliques(4, 5)).n_clusters_
    4
    """

    _joins_equal_rows = True
    _published: ClassVar[dict[str, Any]] = {
        "refine": False,
        "tol": 1e-6,
        "max_sweeps": 1_000_000,
    }

    def __init__(
        self,
        resolution: float = 1.0,
        *,
        init: Any = None,
        refine: bool = True,
        neighbor_selection: str = "best",
        tol: float | str = "auto",
        max_sweeps: int | str = "auto",
        max_time: float | None = None,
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
        self.resolution = resolution
        self.init = init
        self.refine = refine
        self.neighbor_selection = neighbor_selection
        self.tol = tol
        self.max_sweeps = max_sweeps
        self.max_time = max_time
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
        check_number("resolution", self.resolution)
        check_flag("refine", self.refine)
        check_choice(
            "neighbor_selection", self.neighbor_selection, ["best", "random", "auto"]
        )
        check_number("tol", self.tol, also=["auto"])
        check_count("max_sweeps", self.max_sweeps, also=["auto"])
        check_number("max_time", self.max_time, also=[None])

    @with_shared_docs
    def fit(
        self, X: Any, y: Any = None, *, fixed: Any = None, features: Any = None
    ) -> Louvain:
        """Find the communities of a graph.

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
        >>> from mocd import Louvain
        >>> Louvain(random_state=0).fit(nx.barbell_graph(3, 0)).labels_.tolist()
        [0, 0, 0, 1, 1, 1]
        """
        self._check_parameters()
        deadline = Deadline(self.max_time)
        problem = self._problem(X, y, fixed=fixed, features=features)
        if self.init is not None:
            problem = problem.starting_from(self.init, several=False)
        settings = settings_from(self, LouvainSettings)
        return self._store(fit_louvain(problem, settings, Running.of(self), deadline))

    @with_shared_docs
    def update(self, X: Any, *, features: Any = None) -> Louvain:
        """Follow the graph to a new state, at the same scale and with the same numbers.

        {update}

        Examples
        --------
        >>> import networkx as nx
        >>> from mocd import Louvain
        >>> graph = nx.barbell_graph(3, 0)
        >>> model = Louvain(random_state=0).fit(graph)
        >>> graph.add_edge("new", 5)
        >>> model.update(graph).labels_.tolist()
        [0, 0, 0, 1, 1, 1, 1]
        """
        result = self._stored()
        self._check_parameters()
        if result.record is None:  # as in a pickle up to format 2
            record = Record(
                float(self.resolution),
                smallest=self.min_community_size,
                largest=self.max_community_size,
            )
            result = replace(result, record=record)
        problem = problem_after(result, X, features, self._reading(), n_clusters=None)
        return self._store(update(result, problem, Running.of(self)))

    @cached_property
    def hierarchy_(self) -> list[np.ndarray]:
        """Nested labels of each level, fine to coarse; the last is ``labels_``.

        After an update, that is the only one.
        """
        return nested_levels(self._stored())
