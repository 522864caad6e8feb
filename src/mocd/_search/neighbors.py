"""From rows of features, or of distances, to a graph of nearest neighbours."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse
from sklearn.utils import check_array

from mocd._core import Effort
from mocd._graph import (
    Graph,
    check_is_array,
    checked_csr,
    is_graph_object,
    is_instance,
    value_range,
)
from mocd._utils import can_approximate, nearest_rows, thread_limit, warn

SAMPLED_ROWS = 40
_FLAT_METRICS = "euclidean", "l2", "minkowski", "cosine"


def neighbor_graph(X: Any, settings: Any) -> tuple[Graph, Any]:
    """Return the graph, and the index of its rows if they are features.

    ``settings`` is the estimator, with its affinity, n_neighbors and metric.
    """
    if isinstance(X, Graph) or is_graph_object(X):
        raise ValueError("X is a graph, which needs affinity='precomputed'.")
    check_is_array(X)
    if settings.affinity == "precomputed_nearest_neighbors":
        links, index = nearest_stored(X, settings.n_neighbors, skip_self=True), None
    else:
        links, index = _nearest_rows(X, settings)
    n_rows = links.shape[0]
    if n_rows > 1 and links.nnz == n_rows * (n_rows - 1):
        warn(
            f"X has only {n_rows} rows, so with n_neighbors={settings.n_neighbors} all "
            "are joined to all. Lower n_neighbors."
        )
    is_named = is_instance(X, "pandas", "DataFrame") and X.index.is_unique
    nodes = X.index if is_named else None
    return Graph(links, nodes=nodes, directed=settings.directed), index


def _nearest_rows(X: Any, settings: Any) -> tuple[sparse.csr_array, Any]:
    from sklearn.neighbors import NearestNeighbors
    from sklearn.preprocessing import normalize

    rows = np.asarray(X) if isinstance(X, np.matrix) else X
    rows = check_array(rows, accept_sparse="csr", estimator=settings, input_name="X")
    count = min(settings.n_neighbors, rows.shape[0] - 1)
    index = NearestNeighbors(n_neighbors=max(count, 1), metric=settings.metric).fit(
        rows
    )
    is_large = rows.shape[0] >= Effort.APPROXIMATE_GRAPH_FROM and not sparse.issparse(
        rows
    )
    if is_large and settings.metric in _FLAT_METRICS and can_approximate(rows.shape):
        flat = (
            normalize(rows) if settings.metric == "cosine" else rows - rows.mean(axis=0)
        )
        flat = np.ascontiguousarray(flat / (np.abs(flat).max() or 1), dtype=np.float32)
        title = "neighbours" if settings.verbose else None
        return nearest_rows(flat, count, None, settings.n_threads, title), index
    with thread_limit(settings.n_threads):
        return sparse.csr_array(index.kneighbors_graph() if count else (1, 1)), index


def warn_if_distances(X: Any) -> None:
    if _has_stored_diagonal(X):
        sign = "The whole diagonal of X is stored zeros, as in a graph of distances"
    elif _is_metric(X):
        sign = (
            "X has a zero diagonal and obeys the triangle inequality, as distances do"
        )
    else:
        return
    warn(
        f"{sign}, but its values are read as weights. For distances use "
        "affinity='precomputed_nearest_neighbors'."
    )


def _has_stored_diagonal(X: Any) -> bool:
    if not sparse.issparse(X) or X.format not in ("csr", "csc", "coo"):
        return False
    n_nodes = X.shape[0]
    # A look at the first row spares almost every matrix the full pass.
    if X.nnz <= n_nodes or X.format != "coo" and X.data[: X.indptr[1]].all():
        return False
    entries = X.tocoo(copy=True)
    on_diagonal = entries.row == entries.col
    is_stored = len(np.unique(entries.row[on_diagonal])) == n_nodes
    return is_stored and not entries.data[on_diagonal].any()


def _is_metric(X: Any) -> bool:
    """Judge some rows of a dense matrix. Squared and cosine distances count too."""
    is_frame = is_instance(X, "pandas", "DataFrame")
    if not (is_frame or isinstance(X, np.ndarray)) or len(X) < 6:
        return False
    rows = np.unique(np.linspace(0, len(X) - 1, SAMPLED_ROWS).astype(np.intp))
    block = np.array(X.iloc[rows, rows] if is_frame else X[np.ix_(rows, rows)], float)
    if block.diagonal().any() or not block.min() >= 0 or len(np.unique(block)) < 4:
        return False
    block /= block.max()
    if block[block > 0].min() < 1 / 4:
        block = np.sqrt(block)
    detours = (block[:, :, None] + block[None]).min(axis=1)
    return bool((block <= detours + 1e-6).all())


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
