"""From X to a graph, by its affinity: above all, a graph of nearest neighbours."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse
from sklearn.utils import check_array

from mocd._core import Effort
from mocd._fit.distances import warn_if_distances
from mocd._fit.reading import Reading, is_graph
from mocd._graph import (
    Graph,
    check_is_array,
    checked_csr,
    is_instance,
    n_rows_of,
    value_range,
)
from mocd._neighbors import Neighbors, join_nearest
from mocd._utils import counted, usable_threads, warn


def graph_and_neighbors(X: Any, reading: Reading) -> tuple[Graph, Neighbors | None]:
    """Return the graph, and what the search found if the rows are measurements."""
    neighbors = None
    if reading.affinity == "biadjacency" and not isinstance(X, Graph):
        X = Graph.from_biadjacency(X, signed=reading.signed)
    elif reading.affinity == "biadjacency" and n_rows_of(X) is None:
        raise ValueError("X is a graph of one mode: use affinity='precomputed'.")
    elif reading.affinity.endswith("nearest_neighbors"):
        X, neighbors = _neighbor_graph(X, reading)
    graph = reading.graph(X)
    warn_if_distances(X)
    return graph, neighbors


def _neighbor_graph(X: Any, reading: Reading) -> tuple[Graph, Neighbors | None]:
    """Return the graph, and what the search found if the rows are features."""
    if is_graph(X):
        raise ValueError("X is a graph, which needs affinity='precomputed'.")
    check_is_array(X)
    if reading.affinity == "precomputed_nearest_neighbors":
        links, found = nearest_stored(X, reading.n_neighbors, skip_self=True), None
        _warn_of_copies(X, links)
    else:
        found = _nearest_rows(X, reading)
        links = found.links
    _warn_if_complete(links, found, reading.n_neighbors)
    is_named = is_instance(X, "pandas", "DataFrame") and X.index.is_unique
    nodes = X.index if is_named else None
    return Graph(links, nodes=nodes, directed=reading.directed), found


def _nearest_rows(X: Any, reading: Reading) -> Neighbors:
    rows = np.asarray(X) if isinstance(X, np.matrix) else X
    return join_nearest(
        check_array(
            rows, accept_sparse="csr", estimator=reading.estimator, input_name="X"
        ),
        reading.n_neighbors,
        metric=reading.metric,
        approximate_from=Effort.APPROXIMATE_GRAPH_FROM,
        n_threads=usable_threads(reading.running.n_threads),
        title="neighbours" if reading.running.title else None,
    )


def _warn_if_complete(
    links: sparse.csr_array, found: Neighbors | None, n_neighbors: int
) -> None:
    n_rows = links.shape[0]
    firsts = np.arange(n_rows) if found is None else found.row_index.rows
    count, degree = len(firsts), links[firsts].nnz / len(firsts)
    if count == n_rows and degree == count - 1 > 0:
        warn(
            f"X has only {count} rows, so with n_neighbors={n_neighbors} all are "
            "joined to all. Lower n_neighbors."
        )
    # With fewer links to others, the copies are tied more to each other than to those.
    elif count < n_rows and 2 * degree > max(count - 1, n_neighbors):
        warn(
            f"X has only {count} distinct rows that are not empty, so with "
            f"n_neighbors={n_neighbors} each is joined to most others. Lower "
            "n_neighbors."
        )


def _warn_of_copies(X: Any, links: sparse.csr_array) -> None:
    """Stored distances do not say what lies beyond a row's own copies."""
    spans = checked_csr(X).multiply(links).sum(axis=1)
    if count := int(((spans == 0) & (np.diff(links.indptr) > 0)).sum()):
        warn(
            f"All neighbours of {counted(count, 'row')} of X are at distance 0, so "
            "repeated rows are joined only to each other. Drop the repeats, or pass "
            "the rows themselves with affinity='nearest_neighbors'."
        )


def nearest_stored(X: Any, n_neighbors: int, *, skip_self: bool) -> sparse.csr_array:
    """Join each row to the columns of its smallest stored distances."""
    distances = checked_csr(X)
    value_range(distances)
    if sparse.issparse(X):
        entries = distances.tocoo()
        rows, columns, values = entries.row, entries.col, entries.data
    else:
        rows, columns = np.indices(distances.shape).reshape(2, -1)
        values = distances.toarray().ravel()
    order = np.lexsort((values, rows))
    if skip_self:
        order = order[rows[order] != columns[order]]
    rows, columns = rows[order], columns[order]
    near = np.arange(len(rows)) - np.searchsorted(rows, rows) < n_neighbors
    links = np.ones(near.sum()), (rows[near], columns[near])
    return sparse.csr_array(links, shape=distances.shape)
