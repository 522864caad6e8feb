"""Rows as points: equal rows are one point, and a row of zeros is an empty one."""

from __future__ import annotations

from collections.abc import Iterator
from hashlib import blake2b
from typing import Any

import numpy as np
from scipy import sparse

from mocd._neighbors.searches import EUCLIDEAN


def as_points(rows: Any, metric: Any) -> Any:
    """Return a copy in which equal points have equal bytes.

    Under the cosine metric the rows get length 1, so that Euclid's ranks them alike.
    """
    from sklearn.preprocessing import normalize

    points, size = rows.copy(), max(float(rows.max()), -float(rows.min()))
    if size and not 1e-150 < size < 1e150:
        raise ValueError(
            f"The largest value in X is {size:.3g}, so the squares of its distances "
            "cannot be held. Scale the columns first."
        )
    if metric in EUCLIDEAN and points.dtype.kind != "f":
        points = points.astype(float)  # or another search would break the ties
    if sparse.issparse(points):
        points.sum_duplicates()
        points.eliminate_zeros()
    elif points.dtype.kind == "f":
        points += 0.0  # -0.0 becomes 0.0
    return normalize(points, copy=False) if metric == "cosine" else points


def is_empty(points: Any) -> np.ndarray:
    if sparse.issparse(points):
        return np.diff(points.indptr) == 0
    return ~points.any(axis=1)


def distinct(points: Any, metric: Any) -> tuple[np.ndarray, np.ndarray]:
    """Return the first row of each distinct point, and each row's point.

    The points are in the order of their hashes. A search breaks ties by that order,
    which thus favours no part of a sorted table.
    """
    # Rows of one direction differ by the rounding of their lengths.
    points = points.astype(np.float32) if metric == "cosine" else points
    hashes = [blake2b(row, digest_size=16).digest() for row in _bytes_of(points)]
    return np.unique(np.array(hashes, "S16"), return_index=True, return_inverse=True)[
        1:
    ]


def _bytes_of(points: Any) -> Iterator[bytes]:
    if not sparse.issparse(points):
        return (row.astype(float).tobytes() for row in points)
    columns, values = points.indices.astype(np.int64), points.data.astype(float)
    ends = points.indptr.tolist()
    rows = map(slice, ends, ends[1:])
    return (columns[row].tobytes() + values[row].tobytes() for row in rows)
