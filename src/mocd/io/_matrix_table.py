"""An adjacency matrix written as a table, with or without names."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from mocd._graph import Matrix, find_column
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
    while len(rows) > 2 and filled(rows[0][1]) == 1 and not is_number(rows[0][1][0]):
        rows = rows[1:]
    line, first = rows[0]
    width = max(filled(fields) for _, fields in rows)
    # Nothing else has so many columns under an empty corner: errors should say matrix.
    is_sure = options.layout == "matrix" or (
        not first[0] and width > 2 * WIDEST_EDGE_LIST and not names_ends(first[:4])
    )
    has_numbers = all(_are_numbers(fields[1:]) for _, fields in rows[1:3])
    may_be = width > 2 and len(rows) > 1 and has_numbers and not names_ends(first[:4])
    if not (is_sure or may_be):
        return None
    n_rows = dialect.scanner(line).count_rows(width + 2)
    if options.header is not False and (layout := _fully_named(rows, width, n_rows)):
        return layout
    layout = _partly_named(rows, width, n_rows, options.header)
    n_rows -= layout.column_names is not None
    return layout if is_sure or _is_matrix(layout, n_rows) else None


def _are_numbers(cells: list[str]) -> bool:
    return all(is_number(cell) for cell in cells if cell)


def _counts_up(cells: list[str]) -> bool:
    return any(cells == [str(low + i) for i in range(len(cells))] for low in (0, 1))


def _fully_named(rows: list[Row], width: int, n_rows: int) -> Layout | None:
    """Recognise rows that bear the names of the columns, even if some are missing."""
    first = rows[0][1][: filled(rows[0][1])]
    names = first[len(first) == width :]  # R leaves the corner out
    row_names = {fields[0] for _, fields in rows[1:]}
    is_named = (
        row_names <= set(names)
        and len(row_names) == len(rows) - 1
        and (len(first) < width or not is_number(first[0]))
        and (n_rows == width or width > WIDEST_EDGE_LIST)
        and (width > 3 or not first[0] or not _are_numbers(names))
    )
    return Layout(width - 1, names, True, rows[1:]) if is_named else None


def _partly_named(
    rows: list[Row], width: int, n_rows: int, header: bool | None
) -> Layout:
    first = rows[0][1][: filled(rows[0][1])]
    if header is None:
        is_counted = _counts_up(first) and n_rows == width + 1
        header = is_counted or not _are_numbers(first[1:])
    body = rows[1:] if header else rows
    starts = [fields[0] for _, fields in body]
    has_row_names = (
        not _are_numbers(starts)
        or (header and not first[0])
        or (_counts_up(starts) and n_rows - header == width - 1)
    )
    size = width - has_row_names
    return Layout(size, first[-size:] if header else None, has_row_names, body)


def _is_matrix(layout: Layout, n_rows: int) -> bool:
    names, size = layout.column_names, layout.size
    if size > WIDEST_EDGE_LIST:
        if n_rows != size and names is None:
            raise ValueError(
                f"it has {size} columns of numbers and no header, but is not square. "
                "If it lists edges, set format to 'edgelist'."
            )
        return n_rows == size
    if n_rows != size or size < 3 or find_column("weight", names or []) is not None:
        return False
    rows = [row[layout.has_row_names :][:size] for _, row in layout.body]
    try:
        cells = np.array(
            [[float(c.replace(",", ".") or 0) for c in row] for row in rows]
        )
        cells = cells.reshape(size, size)
    except ValueError:
        return False
    is_hollow, is_binary = not cells.diagonal().any(), np.isin(cells, [0, 1]).all()
    if not is_binary and is_hollow != (cells == cells.T).all():
        raise ValueError(
            f"a table of {size} by {size} such numbers may be a matrix or a list of "
            "edges: set format to 'matrix' or 'edgelist'."
        )
    return bool(is_binary or is_hollow)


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
            if (
                cell
                and cell != "0"
                and (weight := read_weight(cell, line, decimal, signed=options.signed))
            ):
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
