"""Matrix Market. scipy refuses the single % of Network Repository's banners."""

from __future__ import annotations

import re

import numpy as np
from scipy import sparse

from mocd._graph import Edges, Matrix
from mocd._utils import spelled
from mocd.io._limits import check_declared_nodes
from mocd.io._options import Options
from mocd.io._text.edge_scanner import scan_edges
from mocd.io._text.scanner import Scanner
from mocd.io._values import at_line, read_count, read_node, read_weight

BANNER = re.compile(rb"(?i)\s*%+\s*MatrixMarket(.*)")


def read_matrix_market(text: bytes, options: Options) -> Edges | Matrix:
    banner = BANNER.match(text)
    kinds = set(banner[1].decode().lower().split() if banner else ())
    if unfit := kinds & {"complex", "hermitian", "skew-symmetric", "vector"}:
        raise at_line(1, f"a {min(unfit)} matrix is no graph.")
    rows = Scanner(text, " ", "%")
    line, fields = next(rows, (1, []))
    sizes = [read_count(field, line, "the matrix's size") for field in fields]
    if len(sizes) != (2 if "array" in kinds else 3) or (
        sizes[0] != sizes[1] and (not options.bipartite or "symmetric" in kinds)
    ):
        raise at_line(
            line,
            f"expected the size of a square matrix, found {fields[:4]}. For a two-mode "
            f"network, set {spelled('bipartite', True)}.",
        )
    check_declared_nodes(max(sizes[:2]), len(text))
    nodes, account = range(1, sizes[0] + 1), {"format": "Matrix Market"}
    shape, columns = (sizes[0], sizes[1]), range(1, sizes[1] + 1)
    if "array" in kinds:
        dense = _dense(rows, shape, "symmetric" in kinds, options.signed)
        return Matrix(nodes, dense, account, columns=columns)

    # The data decide whether there are weights: published banners are often wrong.
    width = min(max(len(next(rows, (0, []))[1]), 2), 3)
    rows = Scanner(text, " ", "%")
    rows.skip_to(line + 1)
    is_weighted = width == 3 and options.weight is not None
    names, ends, weights = scan_edges(
        rows, (0, 1, 2 if is_weighted else None), width, ".", options.signed
    )
    if len(ends) != sizes[2]:
        raise at_line(
            line,
            f"{sizes[2]:,} entries are declared, but there are {len(ends):,}"
            + (": the file is cut off." if len(ends) < sizes[2] else "."),
        )
    sources, targets = _positions(names, text, line, max(shape))[ends].T
    if "symmetric" in kinds:
        return Edges(
            nodes, sources, targets, weights, False, account, declares_nodes=True
        )
    values = np.ones(len(ends)) if weights is None else weights
    matrix = sparse.coo_array((values, (sources, targets)), shape=shape)
    return Matrix(nodes, matrix, account, columns=columns)


def _positions(names: list[str], text: bytes, size_line: int, size: int) -> np.ndarray:
    try:
        return np.array([read_node(name, 0, size) for name in names], dtype=np.int32)
    except ValueError:
        # Only now is it worth a second pass, to find the line.
        rows = Scanner(text, " ", "%")
        rows.skip_to(size_line + 1)
        for line, fields in rows:
            for name in fields[:2]:
                read_node(name, line, size)
        raise


def _dense(
    rows: Scanner, shape: tuple[int, int], is_symmetric: bool, signed: bool
) -> np.ndarray:
    values = [
        read_weight(field, line, signed=signed)
        for line, fields in rows
        for field in fields
    ]
    size = shape[0]
    expected = size * (size + 1) // 2 if is_symmetric else size * shape[1]
    if len(values) != expected:
        raise ValueError(
            f"it has {len(values):,} of {expected:,} values: is it cut off?"
        )
    if not is_symmetric:
        return np.reshape(values, shape[::-1]).T
    matrix = np.zeros((size, size))
    matrix[np.triu_indices(size)] = values
    return matrix + np.triu(matrix, 1).T
