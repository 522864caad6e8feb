"""One partition at one resolution, from the multilevel engine."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from sklearn.utils.validation import check_is_fitted

from mocd._core import (
    CSRGraph,
    Deadline,
    Effort,
    Engine,
    modularities,
    population_objectives,
    split_where_it_gains,
)
from mocd._graph import Graph, Missing, as_labels, kernel_form, largest_first, n_rows_of
from mocd._search import Given, Record, Updatable, engine_bytes, labels_of, model_bytes
from mocd._utils import (
    check_choice,
    check_count,
    check_flag,
    check_memory,
    check_number,
    progress,
    public,
    usable_threads,
    with_shared_docs,
)


@public
@with_shared_docs
class Louvain(Updatable):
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
    n_iter_ : int
        The number of levels visited; 1 after an update.
    {update_attributes}

    Examples
    --------
    >>> import networkx as nx
    >>> from mocd import Louvain
    >>> Louvain(random_state=0).fit(nx.ring_of_cliques(4, 5)).n_clusters_
    4
    """

    _takes_every_kind = True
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

    def _memory_needs(self, graph: CSRGraph) -> dict[str, float]:
        return {"the graph's size": engine_bytes(graph) + model_bytes(graph)}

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
        self._warn_if_in_place_of_y(y)
        given = self._read(X, fixed, features)
        searched = kernel_form(given.judged).searched
        check_memory(self._memory_needs(searched))
        start = self._start(given.graph, searched)

        view = given.view_of(searched)

        must_connect = self.refine or given.constraints.are_given
        labels, groupings = self._search(
            view.graph, view.from_nodes(start), must_connect
        )

        record = Record.of_fit(
            float(self.resolution),
            given.graph,
            given.judged,
            given.constraints,
            self.n_threads,
        )
        self._keep(given, view.to_nodes(labels))
        self._record = record._asdict()
        self._groupings = [*map(view.to_nodes, groupings[:1]), *groupings[1:]]
        self.n_iter_ = len(groupings) + 1
        self.__dict__.pop("hierarchy_", None)
        return self

    def _first_record(self) -> Record:
        smallest, largest = self.min_community_size, self.max_community_size
        return Record(float(self.resolution), smallest=smallest, largest=largest)

    def _forget_search(self, given: Given) -> None:
        self._groupings, self.n_iter_ = [], 1
        self.__dict__.pop("hierarchy_", None)

    def _start(self, graph: Graph, searched: CSRGraph) -> np.ndarray:
        if self.init is None:
            return np.arange(graph.n_nodes, dtype=np.int32)
        labels = as_labels(
            self.init, graph.nodes, "init", Missing.ALONE, n_rows_of(graph)
        )
        split_where_it_gains(searched, labels[None])
        return labels

    def _search(
        self, graph: CSRGraph, labels: np.ndarray, must_connect: bool
    ) -> tuple[np.ndarray, list[np.ndarray]]:
        """Return the improved labels, and each level's map to the next."""
        is_random = self.neighbor_selection == "random" or (
            self.neighbor_selection == "auto"
            and Effort.of(graph).suits_random_neighbors
        )
        deadline = Deadline()
        engine = Engine(
            graph,
            deadline,
            refine=self.refine,
            random_neighbor=is_random,
            tol=None if self.tol == "auto" else float(self.tol),
            max_sweeps=None if self.max_sweeps == "auto" else int(self.max_sweeps),
            n_threads=usable_threads(self.n_threads),
        )
        start = labels.copy() if self.init is not None else None
        with progress(self._title(), 1, "run") as advance:
            engine.run(labels, self.resolution, self._seeds()[0])
            deadline.check()
            advance()
        groupings = engine.groupings()
        if start is not None and not graph.is_limited:
            # Nodes that move at the same time may, rarely, lose between them.
            both = population_objectives(graph, np.array([labels, start]))
            if modularities(both, self.resolution).argmax():
                labels, groupings = start, []
        if must_connect:
            engine.make_connected(labels, self.resolution)
            deadline.check()
        return labels, groupings

    @cached_property
    def hierarchy_(self) -> list[np.ndarray]:
        """Nested labels of each level, fine to coarse; the last is ``labels_``.

        After an update, that is the only one.
        """
        check_is_fitted(self)
        levels = []
        groups = np.arange(len(self._nodes))
        for grouping in self._groupings:
            groups = grouping[groups]
            # Nodes moved again on the way down, so groups are cut to fit the result.
            pairs = groups.astype(np.int64) * self.n_clusters_ + labels_of(self)
            levels.append(largest_first(np.unique(pairs, return_inverse=True)[1]))
        by_count = {level.max(): level for level in [*levels, labels_of(self).copy()]}
        return list(by_count.values())
