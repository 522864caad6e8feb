"""From a matrix of numbers to a few columns of mean 0 and variance 1."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from mocd._graph import checked_csr, value_range

# More columns than the first are reduced to as many components as the second.
WIDEST, N_COMPONENTS = 128, 64
# A reduction holds the components of each column. Words beyond so many share columns.
MOST_SPARSE_COLUMNS = 2**17
TAIL = 0.05  # of a column's values, at each end, which may lie anywhere
FAR = 5  # widths of the bulk; the long tails of real measurements mostly end sooner


def reduced(values: Any) -> np.ndarray:
    """Return at most `WIDEST` scaled columns, with 0 for missing values."""
    if sparse.issparse(values):
        values = _without_empty_columns(values)
    elif np.isinf(values).any():
        row, column = np.argwhere(np.isinf(values))[0]
        raise ValueError(
            f"The value at row {row}, column {column} of features is infinite."
        )
    if values.shape[1] <= WIDEST:
        return scaled(values.toarray() if sparse.issparse(values) else values)
    return scaled(_components(values))


def _without_empty_columns(values: Any) -> sparse.csr_array:
    matrix = checked_csr(values, "features").copy()
    value_range(matrix, "features", signed=True)
    matrix.eliminate_zeros()
    used, columns = np.unique(matrix.indices, return_inverse=True)
    columns = (columns % MOST_SPARSE_COLUMNS).astype(matrix.indices.dtype)
    shape = matrix.shape[0], min(len(used), MOST_SPARSE_COLUMNS)
    matrix = sparse.csr_array((matrix.data, columns, matrix.indptr), shape)
    matrix.sum_duplicates()
    return matrix


def _components(values: Any) -> np.ndarray:
    from sklearn.preprocessing import normalize
    from sklearn.utils.extmath import randomized_svd

    # Long documents would otherwise decide the components of words.
    wide = normalize(values) if sparse.issparse(values) else _centred(values)
    components, sizes, _ = randomized_svd(wide, N_COMPONENTS, n_iter=4, random_state=0)
    if sparse.issparse(values):  # nothing is known of an empty document
        components[np.diff(values.indptr) == 0] = np.nan
    return components[:, sizes > 1e-5 * sizes[0]]


def _centred(values: np.ndarray) -> np.ndarray:
    """Return float32 of about unit size; the columns keep their proportions."""
    centred = np.empty(values.shape, np.float32, order="F")
    sizes = np.empty(values.shape[1])
    for place, column in enumerate(values.T):
        centred[:, place], sizes[place] = _deviations(column)
    centred *= (sizes / (sizes.max() or 1)).astype(np.float32)
    return centred


def scaled(values: np.ndarray) -> np.ndarray:
    """Give each column variance 1, whatever its unit; constant ones are left out."""
    columns = [np.empty((len(values), 0), np.float32)]
    for column in values.T:
        deviations = _deviations(column)[0]
        if (spread := deviations.std()) > 1e-12:
            columns.append((deviations / spread).astype(np.float32))
    return np.column_stack(columns)


def _deviations(column: np.ndarray) -> tuple[np.ndarray, float]:
    """Return those from the mean, 0 where missing, in a unit that cannot overflow."""
    deviations, is_known = np.zeros(len(column)), ~np.isnan(column)
    if not is_known.any():
        return deviations, 0.0
    known = _without_far_values(column[is_known].astype(float))
    unit = float(np.abs(known).max())
    known /= unit or 1
    deviations[is_known] = known - known.mean()
    return deviations, unit


def _without_far_values(values: np.ndarray) -> np.ndarray:
    """Draw in what lies far from the bulk of the values.

    One -9999 would otherwise be all of a column's variance.
    """
    in_order = np.sort(values)
    # Where nearly all values are equal, the bulk is all but the two extremes.
    for n_beyond in int(TAIL * len(values)), 1:
        if 0 < n_beyond < len(values) / 4:
            low, high = in_order[[n_beyond, -1 - n_beyond]].tolist()
            if low < high:
                width = high - low
                is_far = (values < low - FAR * width) | (values > high + FAR * width)
                return np.where(is_far, values.clip(low - width, high + width), values)
    return values
