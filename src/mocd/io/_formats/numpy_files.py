"""Sparse matrices as ``scipy.sparse.save_npz`` writes them."""

from __future__ import annotations

from io import BytesIO

from scipy import sparse

from mocd._graph import Matrix
from mocd.io._content import damaged_as_value_error
from mocd.io._limits import check_declared_nodes
from mocd.io._options import Options


def read_npz(data: bytes, options: Options) -> Matrix:
    with damaged_as_value_error("npz file"):
        matrix = sparse.load_npz(BytesIO(data))
    check_declared_nodes(max(matrix.shape), len(data))
    return Matrix(
        range(matrix.shape[0]),
        matrix,
        {"format": "scipy npz"},
        columns=range(matrix.shape[1]),
    )
