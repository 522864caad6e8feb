"""An adjacency matrix written as a table, with or without names."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from mocd._edges import Matrix, find_column
from mocd.io._dialect import Dialect, Row, filled, find_decimal
from mocd.io._edge_list import names_ends
from mocd.io._options import Options
from mocd.io._values import at_line, is_number, read_weight

WIDEST_EDGE_LIST = 4  # without a header: two ends, a weight and a time


@dataclass
class Layout:
    size: int
    column_names: list[str] | None
    has_row_names: bool
    body: list[Row]  # the first rows of numbers


def matrix_layout(dialect: Dialect, rows: list[Row], options: Options) -> Layout | None:
    """Return how the matrix is laid out, or None if the table is a list of edges."""
    is_sure = options.layout == "matrix"
    while len(rows) > 2 and filled(rows[0][1]) == 1 and not is_number(rows[0][1][0]):
        rows = rows[1:]
    (line, first), rest = rows[0], rows[1:]
    width = max(filled(fields) for _, fields in rows)
    if not is_sure and (width < 3 or not rest or names_ends(first[:4])):
        return None
    if not is_sure and not all(_are_numbers(fields[1:]) for _, fields in rest[:2]):
        return None
    n_rows = dialect.scanner(line).count_rows(width + 2)
    first = first[: filled(first)]
    names = first[len(first) == width :]  # R leaves the corner out
    row_names = [fields[0] for _, fields in rest]

    if options.header is not False and set(row_names) <= set(names):
        has_corner = len(first) < width or not is_number(first[0])
        if (
            has_corner
            and len(set(row_names)) == len(row_names)
            and (n_rows == width or width > WIDEST_EDGE_LIST)
        ):
            if width > 3 or not first[0] or not _are_numbers(names):
                return Layout(width - 1, names, True, rest)
    counts = [[str(start + i) for i in range(width)] for start in (0, 1)]
    is_header = not _are_numbers(first[1:]) or (first in counts and n_rows == width + 1)
    if is_header if options.header is None else options.header:
        layout = Layout(width, first, False, rest)
        if not _are_numbers(row_names) or not first[0]:
            layout = Layout(width - 1, names, True, rest)
        n_rows -= 1
    else:
        has_row_names = not _are_numbers([first[0], *row_names])
        layout = Layout(width - has_row_names, None, has_row_names, rows)
    return layout if is_sure or _is_matrix(layout, n_rows) else None


def _are_numbers(cells: list[str]) -> bool:
    return all(is_number(cell) for cell in cells if cell)


def _is_matrix(layout: Layout, n_rows: int) -> bool:
    names, size = layout.column_names, layout.size
    if size > WIDEST_EDGE_LIST:
        if n_rows != size and names is None:
            raise ValueError(
                f"it has {size} columns of numbers and no header, but is not square. If "
                "it lists edges, set format to 'edgelist'."
            )
        return n_rows == size
    if n_rows != size or size < 3 or find_column("weight", names or []) is not None:
        return False
    cells = np.array(
        [(row[layout.has_row_names :] + [""] * size)[:size] for _, row in layout.body]
    )
    if cells.shape != (size, size):
        return False
    is_hollow = all(not cell.strip("0.,") for cell in cells.diagonal())
    is_binary = set(cells.flat) <= {"", "0", "1"}
    if not is_binary and is_hollow != (cells == cells.T).all():
        raise ValueError(
            f"a table of {size} by {size} such numbers may be a matrix or a list of "
            "edges: set format to 'matrix' or 'edgelist'."
        )
    return is_binary or is_hollow


def read_matrix_table(dialect: Dialect, layout: Layout, options: Options) -> Matrix:
    if not layout.body:
        raise ValueError("it holds no row of numbers.")
    size, skip = layout.size, int(layout.has_row_names)
    sample = ((line, cell) for line, row in layout.body for cell in row[skip:])
    decimal = options.decimal or find_decimal(sample, dialect.delimiter)
    names: list[str] = []
    sources, targets, weights = [], [], []
    for line, fields in dialect.scanner(layout.body[0][0]):
        if len(names) == size or not filled(fields) <= size + skip <= len(fields):
            raise at_line(line, f"expected {size} rows of {size + skip} fields.")
        for column, cell in enumerate(fields[skip:]):
            if cell and cell != "0" and (weight := read_weight(cell, line, decimal)):
                sources.append(len(names))
                targets.append(column)
                weights.append(weight)
        names.append(fields[0])
    if len(names) < size:
        raise at_line(line, f"the matrix is cut off after {len(names)} of {size} rows.")

    matrix = sparse.csr_array((weights, (sources, targets)), shape=(size, size))
    columns = layout.column_names
    if skip and columns:
        if set(names) != set(columns):
            strangers = sorted(set(names) ^ set(columns))[:4]
            raise ValueError(f"the matrix's rows and columns differ in {strangers}.")
        place = {name: column for column, name in enumerate(columns)}
        matrix = matrix[:, [place[name] for name in names]]
    nodes = names if skip else columns or range(size)
    return Matrix(nodes, matrix, {"format": "adjacency matrix"})
