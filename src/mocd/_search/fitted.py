"""What a fitted estimator keeps, and what it answers about new rows."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from mocd._core import CSRGraph, modularities, population_objectives
from mocd._features import FeatureUse
from mocd._front import threads_for
from mocd._graph import (
    Aliases,
    Graph,
    Listed,
    Nodes,
    aliases_of,
    are_positions,
    as_graph,
    check_is_array,
    checked_csr,
    communities_of,
    conflicting_alias,
    is_graph_object,
    is_instance,
    kernel_form,
    largest_first,
    match_nodes,
    n_rows_of,
    value_range,
    vertex_names,
)
from mocd._neighbors import RowIndex
from mocd._search.links import Links, excess_inside, heaviest_community, links_of_graph
from mocd._search.neighbors import nearest_stored
from mocd._utils import (
    checked_state,
    default_parameters,
    usable_threads,
    warn,
    with_format,
    with_shared_docs,
)
from mocd._views import Constraints, Grouped, View, constrained, numbered


class Given(NamedTuple):
    """What a fit was given, checked."""

    X: Any
    graph: Graph
    constraints: Constraints
    judged: Graph  # the graph, together with its features if they are used
    feature_use: FeatureUse = FeatureUse(0.0)
    row_index: RowIndex | None = None  # finds the nearest rows, if X holds features
    points: np.ndarray | None = None  # each row's point, if some rows are equal

    def view_of(self, searched: CSRGraph) -> View:
        """Return what is searched in place of this form of the graph."""
        # Constraints and features may tell equal rows apart.
        if self.points is None or self.constraints.are_given or self.feature_use.weight:
            return constrained(View(searched), self.constraints)
        return Grouped.of(View(searched), self.points)


class Fitted(ClusterMixin, BaseEstimator):
    """Nothing is stored before `_keep`, so a failed fit leaves the last one whole."""

    directed: bool | None = None
    signed: bool | None = None
    null_model: str = "degree"
    affinity: str
    n_neighbors: int
    weight: Hashable | None
    n_threads: int | None
    _index: tuple[Any, ...] | None  # the fields of a `RowIndex`
    # As in pickles that lack them.
    _first_column, _is_signed, _is_directed = 0, False, False
    _features_reweight = False
    _aliases: Aliases = {}
    _columns: list[Hashable] | None = None  # the names of the features

    def __getstate__(self) -> dict[str, Any]:
        return with_format(super().__getstate__())

    def __setstate__(self, state: dict[str, Any]) -> None:
        kind = type(self)
        super().__setstate__(default_parameters(kind) | checked_state(state, kind))
        if (shares := self.__dict__.pop("_shares", None)) is not None:  # up to format 1
            self._chances = np.array([[shares, shares]])
            if hasattr(self, "feature_weight"):
                self.feature_weight_ = 0.0
        if hasattr(index := state.get("_index"), "kneighbors"):  # up to format 2
            self._index = tuple(RowIndex.of_all_rows(index))

    def __labels__(self) -> tuple[Nodes, np.ndarray]:
        check_is_fitted(self)
        return self._nodes, labels_of(self)

    def _keep(self, given: Given, labels: np.ndarray) -> None:
        self._keep_numbered(given, largest_first(labels))

    def _keep_numbered(
        self, given: Given, labels: np.ndarray, numbers: np.ndarray | None = None
    ) -> None:
        """``labels`` count from 0. The caller sees them as ``numbers``, if given."""
        X, graph, index = given.X, given.graph, given.row_index
        # scikit-learn refuses column names of mixed types, which nodes may have.
        names = column_names(X)
        has_names = names is not None and all(isinstance(name, str) for name in names)
        n_rows = n_rows_of(graph)
        # The columns of X are the nodes from here on.
        self._first_column = (n_rows or 0) if self.affinity == "biadjacency" else 0
        n_columns = graph.n_nodes - self._first_column
        n_columns = n_columns if index is None else index.n_columns
        columns = X if has_names else np.empty((1, n_columns))
        validate_data(self, columns, skip_check_array=True)
        for name in "communities_", "row_labels_", "column_labels_":
            self.__dict__.pop(name, None)
        self._is_signed, self._is_directed = graph.signed, graph.directed
        if hasattr(self, "feature_weight"):
            self.feature_weight_, self._features_reweight = given.feature_use
        self._aliases = aliases_of(graph)
        self._nodes, self._index = graph.nodes, index and tuple(index)
        self._columns = None if index is None else names
        self.labels_ = labels if numbers is None else numbers.take(labels)
        self.n_clusters_ = int(labels.max()) + 1
        self.modularity_ = modularity_of(graph, labels, self.n_threads)
        self._chances = kernel_form(graph).chances(self.labels_)
        if n_rows is not None:
            self.row_labels_, self.column_labels_ = np.split(self.labels_, [n_rows])
            if self.affinity == "biadjacency":
                self.labels_ = self.row_labels_

    @cached_property
    def communities_(self) -> list[set[Hashable]]:
        """The communities as sets of the caller's own nodes, by ascending number.

        After a fit, that is largest first.
        """
        check_is_fitted(self)
        return communities_of(numbered(labels_of(self)), self._nodes)

    def _links(self, X: Any) -> Links:
        """Return the weights from the rows of X to the fitted nodes."""
        check_is_fitted(self)
        if self._index is not None:
            check_is_array(X)
            rows = np.asarray(X) if isinstance(X, np.matrix) else X
            if self._columns and set(column_names(X) or ()) == set(self._columns):
                rows = X[self._columns]
            rows = validate_data(self, rows, accept_sparse="csr", reset=False)
            index = RowIndex(*self._index)
            return Links.of(index.links_from(rows, usable_threads(self.n_threads)))
        if isinstance(X, Graph) or is_graph_object(X):
            return links_of_graph(
                self._as_fitted(X, self.weight), self._nodes, self._first_column
            )
        if self.affinity in ("precomputed", "biadjacency"):
            links = checked_csr(X)
            value_range(links, signed=self._is_signed)
        else:
            links = nearest_stored(X, self.n_neighbors, skip_self=False)
        links = self._in_fitted_order(X, links)
        return Links.of(links if self.weight is not None else links.sign())

    def _as_fitted(self, X: Any, weight: Hashable | None) -> Graph:
        """Another library's graph is read as the kind that was fitted."""
        kind = {"directed": self.directed, "signed": self.signed}
        if not isinstance(X, Graph):
            directed = self._is_directed or self.directed
            kind = {"directed": directed, "signed": self._is_signed}
        graph = as_graph(X, weight, self.n_threads, **kind)
        if is_instance(X, "igraph", "Graph") and not are_positions(self._nodes):
            graph.nodes = vertex_names(X) or graph.nodes
        self._check_aliases(graph)
        return graph

    def _check_aliases(self, graph: Graph) -> None:
        """Vertices without names go by position, which their ids may contradict."""
        if (key := conflicting_alias([self._aliases, aliases_of(graph)])) is not None:
            warn(
                "The vertices have no names, so they are matched to the fitted ones "
                f"by position, though their {key!r} differs there. To match by it, "
                f"set graph.vs['name'] = graph.vs[{key!r}] in both graphs."
            )

    def _in_fitted_order(self, X: Any, links: sparse.csr_array) -> sparse.csr_array:
        nodes, names = self._nodes[self._first_column :], column_names(X)
        if names is None or links.shape[1] != len(nodes):
            if names is not None or not hasattr(self, "feature_names_in_"):
                validate_data(self, X, skip_check_array=True, reset=False)
            if links.shape[1] != len(nodes):
                raise ValueError(f"X must have {len(nodes)} columns, one a node.")
            return links
        if hasattr(self, "feature_names_in_") and are_positions(self._nodes):
            nodes = self.feature_names_in_.tolist()
        elif isinstance(nodes, range) and set(names) == set(range(len(nodes))):
            nodes = range(len(nodes))  # a second mode that was numbered from 0
        places = match_nodes(Listed(names, names, "index"), nodes, "X's header")
        return links if places is None else links[:, np.argsort(places)]

    @with_shared_docs
    def predict(self, X: Any) -> np.ndarray:
        """Put each new row in the community that it has most weight to.

        Parameters
        ----------
        X : array or sparse matrix of shape (n_new, n_features)
            Weights to the fitted nodes; or features, or distances, as in ``fit``. A
            graph of the fitted nodes will do too. A table's columns, and a graph's
            nodes, are matched by name.

        Returns
        -------
        ndarray of shape (n_new,)
            Labels as in ``labels_``, and -1 for a row that no community attracts.

        Examples
        --------
        {example_model}
        >>> model.predict([[0] * 28 + [1, 1], [0] * 30]).tolist()
        [5, -1]
        """
        links = self._links(X).pulling
        return heaviest_community(links, labels_of(self)[self._first_column :])

    @with_shared_docs
    def score(self, X: Any, y: Any = None) -> float:
        """Return the modularity of the edges from new rows to the fitted nodes.

        It is the share of their weight that stays inside the predicted communities,
        less the share that chance would put there. Model selection uses it when no
        ``scoring`` is given.

        Parameters
        ----------
        X : array or sparse matrix of shape (n_new, n_features)
            As in ``predict``.
        y : None
            Ignored.

        Returns
        -------
        float
            Higher is better.

        Examples
        --------
        {example_model}
        >>> round(model.score(graph), 3)
        0.742
        """
        links, is_even = self._links(X), self.null_model == "constant"
        return excess_inside(
            links, labels_of(self)[self._first_column :], self._chances, is_even
        )


def column_names(X: Any) -> list[Hashable] | None:
    is_table = any(is_instance(X, each, "DataFrame") for each in ("pandas", "polars"))
    return list(X.columns) if is_table else None


def labels_of(model: Any) -> np.ndarray:
    """Return a fitted model's label for every node, of both modes if it has two."""
    if hasattr(model, "column_labels_"):
        return np.append(model.row_labels_, model.column_labels_)
    return model.labels_


def ranked_labels_of(model: Any) -> np.ndarray:
    """Like `labels_of`, but from 0 and largest first even after an update."""
    return largest_first(numbered(labels_of(model)))


def modularity_of(graph: Graph, labels: np.ndarray, n_threads: int | None) -> float:
    threads = threads_for(graph, n_threads)
    objectives = population_objectives(kernel_form(graph).exact, labels[None], threads)
    return float(modularities(objectives, 1.0)[0])
