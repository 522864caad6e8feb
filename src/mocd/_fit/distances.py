"""Distances that were given as weights, so that far nodes would count as close."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from mocd._graph import is_instance
from mocd._utils import warn

SAMPLED_ROWS = 40
CLEAR = 3  # standard errors
ROUNDING = 1e-5  # of the largest distance: dot products leave so much in place of 0


def warn_if_distances(X: Any) -> None:
    """Weights may have a zero diagonal too, so the values must behave as distances."""
    if not _has_stored_diagonal(X):
        is_dense = isinstance(X, np.ndarray) or is_instance(X, "pandas", "DataFrame")
        if not (is_dense and _is_metric(X)):
            return
        sign = (
            "X has a zero diagonal and obeys the triangle inequality, as distances do"
        )
    elif _falls_with_overlap(matrix := sparse.csr_array(X)) or _is_metric(matrix):
        sign = "The whole diagonal of X is stored zeros, as in a graph of distances"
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
    if X.nnz <= n_nodes:
        return False
    if X.format != "coo" and not _is_zero(X.data[: X.indptr[1]]).any():
        return False
    entries = X.tocoo(copy=True)
    on_diagonal = entries.row == entries.col
    is_stored = len(np.unique(entries.row[on_diagonal])) == n_nodes
    return is_stored and bool(_is_zero(entries.data)[on_diagonal].all())


def _is_zero(values: np.ndarray) -> np.ndarray:
    sizes = np.abs(values)
    return sizes <= ROUNDING * sizes.max(initial=0)


def _sampled_rows(X: Any) -> np.ndarray:
    return np.unique(np.linspace(0, X.shape[0] - 1, SAMPLED_ROWS).astype(np.intp))


def _falls_with_overlap(matrix: sparse.csr_array) -> bool:
    """Whether a row's values are smaller for neighbours that share more with it."""
    products = []
    for row in _sampled_rows(matrix):
        own = matrix[[row]]
        is_edge = ~_is_zero(own.data)
        if np.count_nonzero(is_edge) > 1:
            theirs = matrix[own.indices[is_edge]].tocoo()
            is_shared = np.isin(theirs.col, own.indices)
            overlaps = np.bincount(theirs.row, is_shared, theirs.shape[0])
            values = own.data[is_edge] / np.abs(own.data).max()
            products += [*(values - values.mean()) * (overlaps - overlaps.mean())]
    return bool(sum(products) < -CLEAR * np.linalg.norm(products))


def _is_metric(X: Any) -> bool:
    """Judge some rows of a full matrix. Squared and cosine distances count too."""
    if X.shape[0] < 6:
        return False
    rows = _sampled_rows(X)
    block = X.iloc[rows, rows] if hasattr(X, "iloc") else X[np.ix_(rows, rows)]
    block = np.array(block.toarray() if sparse.issparse(block) else block, float)
    if not _is_zero(block).diagonal().all():
        return False
    np.fill_diagonal(block, 0)
    if not block.min() >= 0 or len(np.unique(block)) < 4:
        return False
    block /= block.max()
    if block[block > 0].min() < 1 / 4:
        block = np.sqrt(block)
    detours = (block[:, :, None] + block[None]).min(axis=1)
    return bool((block <= detours + 1e-6).all()) and _is_low_among_the_like(block)


def _is_low_among_the_like(block: np.ndarray) -> bool:
    """Whether two rows that are alike have a small value between them.

    Any values of a narrow range obey the triangle inequality. But around a triangle,
    the product of their deviations tends to be negative for distances, and positive for
    similarities. What is left of a value beside its row and column is its deviation.
    """
    size, sums = len(block), block.sum(axis=1)
    deviations = block - (sums + sums[:, None] - sums.sum() / (size - 1)) / (size - 2)
    np.fill_diagonal(deviations, 0)
    error = np.sqrt(6 / size**3) * np.linalg.norm(deviations) ** 3
    n_errors = min(CLEAR, size / 6)  # a few rows cannot give more
    return bool(
        np.trace(deviations @ deviations @ deviations) < -n_errors * error - 1e-12
    )
