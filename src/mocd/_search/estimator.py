"""What every estimator shares: reading X, the fitted attributes, and prediction."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from scipy import sparse
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils import Tags, _safe_indexing, check_array
from sklearn.utils.validation import check_is_fitted, validate_data

from mocd._core import modularities, population_objectives
from mocd._graph import (
    Graph,
    Listed,
    Nodes,
    are_positions,
    as_graph,
    check_is_array,
    check_kind,
    checked_csr,
    communities_of,
    is_graph_object,
    is_instance,
    kernel_form,
    largest_first,
    match_nodes,
    n_rows_of,
    places_by_name,
    plain_form,
    value_range,
    vertex_names,
    with_null_model,
)
from mocd._search.affinity import (
    nearest_stored,
    warn_if_distances,
)
from mocd._search.prediction import (
    Links,
    excess_inside,
    heaviest_community,
    links_of_graph,
)
from mocd._utils import (
    check_choice,
    check_count,
    checked_state,
    default_parameters,
    draw_seeds,
    thread_limit,
    warn,
    with_format,
    with_shared_docs,
)
from mocd._views import Constraints, check_sizes

AFFINITIES = (
    "precomputed",
    "nearest_neighbors",
    "precomputed_nearest_neighbors",
    "biadjacency",
)


class CommunityEstimator(ClusterMixin, BaseEstimator):
    """A ``fit`` calls `_check_parameters`, then `_read`, searches, and calls `_keep`.

    Nothing is stored before `_keep`, so a fit that fails leaves the last one whole.
    """

    _takes_every_kind: ClassVar[bool] = False
    directed: bool | None = None
    signed: bool | None = None
    null_model: str = "degree"
    min_community_size: int | None = None
    max_community_size: int | None = None
    _first_column, _is_signed, _is_directed = (
        0,
        False,
        False,
    )  # as in pickles that lack them
    _columns: list[Hashable] | None = None  # the names of the features
    affinity: str
    n_neighbors: int
    metric: Any
    weight: Hashable | None
    random_state: Any
    n_threads: int | None
    verbose: bool | int

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        takes_graph = self.affinity != "nearest_neighbors"
        tags.input_tags.sparse = True
        tags.input_tags.pairwise = takes_graph and self.affinity != "biadjacency"
        tags.input_tags.positive_only = takes_graph and not self.signed
        return tags

    def __getstate__(self) -> dict[str, Any]:
        return with_format(super().__getstate__())

    def __setstate__(self, state: dict[str, Any]) -> None:
        kind = type(self)
        super().__setstate__(default_parameters(kind) | checked_state(state, kind))
        if (shares := self.__dict__.pop("_shares", None)) is not None:  # up to format 1
            self._chances = np.array([[shares, shares]])

    def __labels__(self) -> tuple[Nodes, np.ndarray]:
        check_is_fitted(self)
        return self._nodes, labels_of(self)

    def _check_parameters(self) -> None:
        check_choice("affinity", self.affinity, AFFINITIES)
        check_kind(self.directed, self.signed)
        check_sizes(self.min_community_size, self.max_community_size)
        check_count("n_neighbors", self.n_neighbors)
        if not callable(self.metric) and not isinstance(self.metric, str):
            raise ValueError(f"metric must be a name or callable; got {self.metric!r}.")
        if self.metric == "precomputed":
            raise ValueError(
                "metric='precomputed' is affinity='precomputed_nearest_neighbors' here."
            )
        check_count("n_threads", self.n_threads, also=[None])
        if not isinstance(self.verbose, bool | np.bool_):
            check_count("verbose", self.verbose, low=0)
        if not isinstance(self.weight, Hashable):
            raise ValueError(f"weight must name an attribute; got {self.weight!r}.")

    def _seeds(self, count: int = 1) -> list[int]:
        return draw_seeds("random_state", self.random_state, count)

    def _read(self, X: Any) -> tuple[Graph, Any]:
        """Return the graph of X, and the index of its rows if they are features."""
        index = None
        if self.affinity == "biadjacency" and not isinstance(X, Graph):
            X = Graph.from_biadjacency(X, signed=self.signed)
        elif self.affinity == "biadjacency" and n_rows_of(X) is None:
            raise ValueError("X is a graph of one mode: use affinity='precomputed'.")
        elif self.affinity.endswith("nearest_neighbors"):
            X, index = self._neighbor_graph(X)
        graph = self._graph_of(X)
        warn_if_distances(X)
        if not self._takes_every_kind:
            plain_form(graph, type(self).__name__)
        return with_null_model(graph, self.null_model), index

    def _constraints(self, graph: Graph, fixed: Any) -> Constraints:
        sizes = self.min_community_size, self.max_community_size
        return Constraints.read(graph, fixed, *sizes)

    def _graph_of(self, X: Any) -> Graph:
        return as_graph(
            X, self.weight, self.n_threads, directed=self.directed, signed=self.signed
        )

    def _neighbor_graph(self, X: Any) -> tuple[Graph, Any]:
        if isinstance(X, Graph) or is_graph_object(X):
            raise ValueError("X is a graph, which needs affinity='precomputed'.")
        check_is_array(X)
        index = None
        if self.affinity == "precomputed_nearest_neighbors":
            links = nearest_stored(X, self.n_neighbors, skip_self=True)
        else:
            from sklearn.neighbors import NearestNeighbors

            rows = np.asarray(X) if isinstance(X, np.matrix) else X
            rows = check_array(
                rows, accept_sparse="csr", estimator=self, input_name="X"
            )
            count = min(self.n_neighbors, rows.shape[0] - 1)
            index = NearestNeighbors(n_neighbors=max(count, 1), metric=self.metric)
            index.fit(rows)
            with thread_limit(self.n_threads):
                links = index.kneighbors_graph() if count else np.zeros((1, 1))
        n_rows = links.shape[0]
        if n_rows > 1 and links.nnz == n_rows * (n_rows - 1):
            warn(
                f"X has only {n_rows} rows, so with n_neighbors="
                f"{self.n_neighbors} all are joined to all. Lower n_neighbors."
            )
        is_named = is_instance(X, "pandas", "DataFrame") and X.index.is_unique
        nodes = X.index if is_named else None
        return Graph(links, nodes=nodes, directed=self.directed), index

    def _keep(self, X: Any, graph: Graph, index: Any, labels: np.ndarray) -> None:
        # scikit-learn refuses column names of mixed types, which nodes may have.
        names = _column_names(X)
        has_names = names is not None and all(isinstance(name, str) for name in names)
        n_rows = n_rows_of(graph)
        # The columns of X are the nodes from here on.
        self._first_column = (n_rows or 0) if self.affinity == "biadjacency" else 0
        n_columns = graph.n_nodes - self._first_column
        n_columns = n_columns if index is None else index.n_features_in_
        columns = X if has_names else np.empty((1, n_columns))
        validate_data(self, columns, skip_check_array=True)
        for name in "communities_", "row_labels_", "column_labels_":
            self.__dict__.pop(name, None)
        self._is_signed, self._is_directed = graph.signed, graph.directed
        self._nodes, self._index = graph.nodes, index
        self._columns = None if index is None else names
        self.labels_ = largest_first(labels)
        self.n_clusters_ = int(self.labels_.max()) + 1
        exact = kernel_form(graph).exact
        objectives = population_objectives(exact, self.labels_[None])
        self.modularity_ = float(modularities(objectives, 1.0)[0])
        self._chances = kernel_form(graph).chances(self.labels_)
        if n_rows is not None:
            self.row_labels_, self.column_labels_ = np.split(self.labels_, [n_rows])
            if self.affinity == "biadjacency":
                self.labels_ = self.row_labels_

    @cached_property
    def communities_(self) -> list[set[Hashable]]:
        """The communities as sets of the caller's own nodes, largest first."""
        check_is_fitted(self)
        return communities_of(labels_of(self), self._nodes)

    def _links(self, X: Any) -> Links:
        """Return the weights from the rows of X to the fitted nodes."""
        check_is_fitted(self)
        if self._index is not None:
            check_is_array(X)
            rows = np.asarray(X) if isinstance(X, np.matrix) else X
            order = places_by_name(_column_names(X) or (), self._columns or ())
            if self._columns and order is not None:
                rows = _safe_indexing(rows, order.tolist(), axis=1)
            rows = validate_data(self, rows, accept_sparse="csr", reset=False)
            with thread_limit(self.n_threads):
                return Links.of(sparse.csr_array(self._index.kneighbors_graph(rows)))
        if isinstance(X, Graph) or is_graph_object(X):
            return links_of_graph(self._as_fitted(X), self._nodes, self._first_column)
        if self.affinity in ("precomputed", "biadjacency"):
            links = checked_csr(X)
            value_range(links, signed=self._is_signed)
        else:
            links = nearest_stored(X, self.n_neighbors, skip_self=False)
        links = self._in_fitted_order(X, links)
        return Links.of(links if self.weight is not None else links.sign())

    def _as_fitted(self, X: Any) -> Graph:
        """Another library's graph is read as the kind that was fitted."""
        if isinstance(X, Graph):
            return self._graph_of(X)
        directed = self._is_directed or self.directed
        kind = {"directed": directed, "signed": self._is_signed}
        graph = as_graph(X, self.weight, self.n_threads, **kind)
        if is_instance(X, "igraph", "Graph") and not are_positions(self._nodes):
            graph.nodes = vertex_names(X) or graph.nodes
        return graph

    def _in_fitted_order(self, X: Any, links: sparse.csr_array) -> sparse.csr_array:
        nodes, names = self._nodes[self._first_column :], _column_names(X)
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

    @contextmanager
    def _progress(self, total: int | None, unit: str) -> Iterator[Any]:
        """Yield a function to call after each step."""
        if not self.verbose:
            yield lambda: None
            return
        from tqdm.auto import tqdm

        with tqdm(total=total, unit=unit, desc=type(self).__name__, leave=False) as bar:
            yield bar.update


def _column_names(X: Any) -> list[Hashable] | None:
    """Return those of a table from pandas, polars or Arrow."""
    names = (
        getattr(X, "column_names", None) if is_instance(X, "pyarrow", "Table") else None
    )
    if any(is_instance(X, library, "DataFrame") for library in ("pandas", "polars")):
        names = X.columns
    return None if names is None else list(names)


def labels_of(model: Any) -> np.ndarray:
    """Return a fitted model's label for every node, of both modes if it has two."""
    if hasattr(model, "column_labels_"):
        return np.append(model.row_labels_, model.column_labels_)
    return model.labels_
