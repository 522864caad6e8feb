"""What scipy does for sparse rows only slowly, or not alike in all versions."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from scipy import sparse


def largest_in_rows(matrix: sparse.sparray) -> np.ndarray:
    """Return the column of each row's largest stored entry, the first on ties.

    A row without entries gets -1. No entry may be stored twice.
    """
    entries = matrix.tocoo()
    order = np.lexsort((entries.col, -entries.data, entries.row))
    rows, first = np.unique(entries.row[order], return_index=True)
    columns = np.full(matrix.shape[0], -1, dtype=np.intp)
    columns[rows] = entries.col[order[first]]
    return columns


def positive_part(matrix: sparse.csr_array) -> sparse.csr_array:
    """Return a new array of the entries above zero.

    Before scipy 1.16, ``maximum(0)`` keeps the others as stored zeros.
    """
    part = matrix.copy()
    part.data[part.data < 0] = 0
    part.eliminate_zeros()
    return part
