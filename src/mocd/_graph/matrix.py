"""Matrices, checked for all that kernels rely on."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from mocd._core import Effort, Survey
from mocd._utils import python_only, spelled

MAX_NODES = 2**31 - 16  # labels are 32-bit, and kernels keep a few spare ones

Nodes = Sequence[Hashable]


class Rows(NamedTuple):
    """Symmetric sorted rows of weights other than zero; the diagonal is in `loops`."""

    offsets: np.ndarray
    neighbors: np.ndarray
    weights: np.ndarray  # one number stands for them all where they are equal
    loops: np.ndarray


def one_if_equal(weights: np.ndarray) -> np.ndarray:
    if len(weights) == 0:
        return np.ones(1)
    return weights[:1].copy() if (weights == weights[0]).all() else weights


def matrix_of_rows(rows: Rows) -> sparse.csr_array:
    """Return a new symmetric array, with the self-loops on its diagonal."""
    index = np.int32 if len(rows.neighbors) < 2**31 else np.int64
    weights = np.broadcast_to(rows.weights, rows.neighbors.shape)
    parts = weights, rows.neighbors, rows.offsets.astype(index)
    matrix = sparse.csr_array(parts, shape=(len(rows.loops),) * 2, copy=True)
    if rows.loops.any():
        return sparse.csr_array(matrix + sparse.diags_array(rows.loops))
    return matrix


def checked_weights(matrix: Any, *, signed: bool) -> sparse.csr_array:
    """Return a new array of any shape, with sorted rows and no stored zeros."""
    matrix = checked_csr(matrix).copy()
    value_range(matrix, signed=signed)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    value_range(matrix, "the matrix with its repeated entries added up", signed=signed)
    return matrix


def rows_of_matrix(matrix: Any, n_threads: int, *, signed: bool = False) -> Rows:
    matrix = checked_csr(matrix)
    if matrix.shape[0] != matrix.shape[1]:
        value_range(matrix, signed=True)  # scikit-learn expects NaN to be named first
    check_square(matrix.shape)
    offsets = matrix.indptr.astype(np.int64)
    found = Survey(
        offsets,
        np.ascontiguousarray(matrix.indices),
        np.ascontiguousarray(matrix.data),
        Effort(matrix.shape[0], matrix.nnz).threads_in_a_pass(n_threads),
    )
    is_plain = found.is_sorted and found.is_positive and not found.has_diagonal
    if is_plain and found.is_symmetric:
        weights = matrix.data[: 1 if found.is_even else matrix.nnz]
        weights = weights.copy() if matrix.nnz else np.ones(1)
        return Rows(offsets, found.neighbors, weights, np.zeros(matrix.shape[0]))
    edges, loops = _undirected(matrix, found, signed)
    offsets, neighbors = edges.indptr.astype(np.int64), edges.indices.astype(np.int32)
    return Rows(offsets, neighbors, one_if_equal(edges.data).copy(), loops)


def check_is_array(data: Any) -> None:
    """Refuse other objects at once: NumPy would walk through them item by item."""
    is_listed = isinstance(data, Sequence) and len(data) > 0
    item = data[0] if is_listed else None
    if hasattr(data, "obsp") or hasattr(item, "obsp"):
        raise ValueError(
            "Expected a graph, got annotated data: use mocd.tl.hpmocd, or fit on "
            "its obsp['connectivities']."
        )
    if hasattr(data, "npartitions") and hasattr(data, "columns"):
        raise ValueError("Expected a graph, got a Dask DataFrame: use DaskHPMOCD.")
    is_layer = hasattr(item, "is_directed") or hasattr(item, "adjacency")
    if is_layer or getattr(item, "ndim", 0) == 2 or getattr(data, "ndim", 0) == 3:
        raise ValueError(
            "Expected one graph, got several. Graph.from_layers makes one of them."
        )
    marks = "__array__", "__array_interface__", "__dataframe__", "tocoo"
    if not isinstance(data, Sequence) and not any(hasattr(data, m) for m in marks):
        raise ValueError(
            "Expected a matrix, a networkx or igraph graph, or a mocd.Graph; got "
            f"{_name_of(type(data))}. Graph.from_edges takes a table of edges."
        )


def _name_of(kind: type) -> str:
    """Many libraries call a class Graph."""
    return f"{kind.__module__.split('.')[0]}.{kind.__name__}".removeprefix("builtins.")


def checked_csr(matrix: Any, name: str = "the matrix") -> sparse.csr_array:
    """Return a float64 CSR array of sound structure, which may share its memory.

    Repeated entries are added up in float64, or not at all. Stored zeros stay.
    """
    if not sparse.issparse(matrix):
        from sklearn.utils import check_array  # slow to import

        check_is_array(matrix)
        dense = check_array(
            _plain(matrix),
            ensure_all_finite=False,
            ensure_min_samples=0,
            accept_sparse=True,
        )
        # Zeros are dropped first, so that narrow numbers are never widened all at once.
        dense = dense.astype(np.float32) if dense.dtype == np.float16 else dense
        is_native = dense.dtype.isnative and dense.dtype.kind in "biuf"
        return sparse.csr_array(dense if is_native else dense.astype(float)).astype(
            np.float64
        )
    if matrix.ndim != 2:
        raise ValueError(f"Expected {name} to be 2-D; got shape {matrix.shape}.")
    if matrix.dtype.kind == "c":
        raise ValueError(f"Complex data not supported in {name}.")
    if max(matrix.shape) > MAX_NODES:
        raise ValueError(f"The limit is {MAX_NODES:,} nodes; got {matrix.shape}.")
    if matrix.format in ("csr", "csc"):
        _check_compressed(matrix, name)
        parts = (
            matrix.data.astype(np.float64, copy=False),
            matrix.indices,
            matrix.indptr,
        )
        container = sparse.csr_array if matrix.format == "csr" else sparse.csc_array
        return container(parts, shape=matrix.shape).tocsr()
    if matrix.format == "bsr":
        matrix = matrix.copy()
        matrix.check_format(full_check=True)
    entries = matrix.tocoo()
    # Building anew makes scipy check the coordinates.
    triples = entries.data.astype(np.float64), (entries.row, entries.col)
    return sparse.coo_array(triples, shape=matrix.shape).tocsr()


def _plain(table: Any) -> Any:
    """Undo the wrappers that scikit-learn refuses, or would read without their fill."""
    if isinstance(table, np.matrix):
        return np.asarray(table)
    if isinstance(table, np.ma.MaskedArray):
        return table.filled(0)  # what is masked is no edge
    if hasattr(table, "columns") and hasattr(table, "sparse"):
        # pandas leaves out NaN unless told otherwise, and that means no edge.
        fills = np.array([dtype.fill_value for dtype in table.dtypes], dtype=float)
        return (
            table.sparse.to_dense().fillna(0)
            if np.nan_to_num(fills).any()
            else _stored(table)
        )
    return table


def _stored(table: Any) -> sparse.csc_array:
    columns = [column.array for _, column in table.items()]
    values = np.concatenate([column.sp_values for column in columns])
    rows = np.concatenate([column.sp_index.indices for column in columns])
    offsets = np.cumsum([0, *(column.npoints for column in columns)])
    return sparse.csc_array((values, rows, offsets), table.shape)


def _check_compressed(matrix: Any, name: str) -> None:
    line = "row" if matrix.format == "csr" else "column"
    n_lines, width = matrix.shape if line == "row" else matrix.shape[::-1]
    offsets, indices = matrix.indptr, matrix.indices
    if offsets.dtype.kind != "i" or indices.dtype.kind != "i":
        raise ValueError(f"The indptr and indices of {name} must be signed integers.")
    if (
        offsets.shape != (n_lines + 1,)
        or offsets[0] != 0
        or not offsets[-1] <= len(indices) == len(matrix.data)
    ):
        raise ValueError(f"The indptr of {name} does not match its indices and shape.")
    falling = np.flatnonzero(offsets[1:] < offsets[:-1])
    if len(falling):
        raise ValueError(f"The indptr of {name} decreases at {line} {falling[0]}.")
    indices = indices[: offsets[-1]]
    # Read as unsigned, a negative index is too large as well: one pass finds both.
    outside = indices.view(indices.dtype.str.replace("i", "u"))
    if outside.max(initial=0) >= max(width, 1):
        first = np.argmax(outside >= width)
        raise ValueError(
            f"Index {indices[first]} in {line} {_line_of(offsets, first)} of {name} is "
            f"out of range: indices must be from 0 to {width - 1}."
        )


def _line_of(offsets: np.ndarray, entry: Any) -> int:
    return int(np.searchsorted(offsets, entry, side="right")) - 1


def weight_range(
    weights: np.ndarray, place_of: Callable[[int], str], *, signed: bool = False
) -> tuple[float, float]:
    """Return the least and greatest weight, or raise at the first bad one."""
    if len(weights) == 0:
        return 1.0, 1.0
    low, high = float(weights.min()), float(weights.max())
    if np.isfinite([low, high]).all() and (signed or low >= 0):
        return low, high
    first = int(np.argmax(~np.isfinite(weights) | (weights < 0) & (not signed)))
    value = weights[first]
    if np.isfinite(value):
        raise ValueError(
            f"Negative values in data: the weight {place_of(first)} is {value:g}. "
            f"If such edges repel, set {advice_to_set('signed')}."
        )
    kind = "NaN" if np.isnan(value) else "infinite"
    raise ValueError(f"Values must be finite: the one {place_of(first)} is {kind}.")


def value_range(
    matrix: sparse.csr_array, name: str = "the matrix", *, signed: bool = False
) -> tuple[float, float]:
    """Apply `weight_range` to a matrix from `checked_csr`."""

    def place_of(entry: int) -> str:
        row = _line_of(matrix.indptr, entry)
        return f"at row {row}, column {matrix.indices[entry]} of {name}"

    return weight_range(matrix.data, place_of, signed=signed)


def check_square(shape: tuple[int, ...]) -> None:
    if shape[0] == 0:
        raise ValueError("The graph has no nodes.")
    if shape[0] != shape[1]:
        raise ValueError(
            f"An adjacency matrix must be square; got shape {shape}. For rows of "
            "features use affinity='nearest_neighbors', for a two-mode network "
            "affinity='biadjacency', and for a table of edges Graph.from_edges."
        )


def _undirected(
    matrix: sparse.csr_array, found: Survey, signed: bool
) -> tuple[sparse.csr_array, np.ndarray]:
    """Return the symmetric, sorted, non-zero off-diagonal part, and the diagonal.

    The first may share memory with the input.
    """
    if not (found.is_sorted and found.is_positive):
        matrix = checked_weights(matrix, signed=signed)
    loops = matrix.diagonal()
    edges = (
        sparse.csr_array(matrix - sparse.diags_array(loops)) if loops.any() else matrix
    )
    if found.is_sorted and found.is_symmetric:
        return edges, loops
    mirrored = edges.T.tocsr()
    if _is_upper_triangle(edges) or _is_upper_triangle(mirrored):
        # One triangle alone is a way to store an undirected graph, so it is not halved.
        return edges + mirrored, loops
    return edges / 2 + mirrored / 2, loops


def _is_upper_triangle(matrix: sparse.csr_array) -> bool:
    rows = np.flatnonzero(np.diff(matrix.indptr))
    return bool((matrix.indices[matrix.indptr[rows]] > rows).all())


def advice_to_set(kind: str) -> str:
    """Say where to ask for a kind of graph, since measures and swarms take none."""
    return spelled(kind, True) + python_only(" in HPMOCD, Louvain or Graph")
