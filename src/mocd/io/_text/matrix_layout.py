"""Whether a table is a matrix, and where its names and numbers stand."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from mocd._graph.tables import (
    MISSING,
    Column,
    find_column,
    is_called,
    is_number,
    names_ends,
    words_of,
)
from mocd._utils import spelled
from mocd.io._options import Options
from mocd.io._text.dialect import Dialect, Row, filled

WIDEST_EDGE_LIST = 4  # without a header: two ends, a weight and a time
_TOTALS = {"total", "totals", "sum", "sums", "all", "margin"}


@dataclass
class Layout:
    size: int
    column_names: list[str] | None
    has_row_names: bool
    body: list[Row]  # the first rows of numbers
    is_square: bool = True  # or else it has as many rows as there are


def matrix_layout(dialect: Dialect, rows: list[Row], options: Options) -> Layout | None:
    """Return how the matrix is laid out, or None if the table is a list of edges."""
    while len(rows) > 2 and filled(rows[0][1]) == 1 and not is_number(rows[0][1][0]):
        rows = rows[1:]
    line, first = rows[0]
    width = max(filled(fields) for _, fields in rows)
    # Nothing else has so many columns under an empty corner: errors should say matrix.
    is_sure = options.layout == "matrix" or (
        not first[0]
        and width > 2 * WIDEST_EDGE_LIST
        and _are_numbers(rows[-1][1][1:4])
        and not names_ends(first[:4])
    )
    has_numbers = all(_are_numbers(fields[1:]) for _, fields in rows[1:3])
    is_named = width > WIDEST_EDGE_LIST and all(row[0] in first for _, row in rows[1:4])
    _refuse_names_elsewhere(rows)
    if not (
        is_sure
        or (
            width > 2
            and len(rows) > 1
            and (has_numbers or is_named and _are_numbers(rows[-1][1][1:3]))
        )
    ):
        return None
    n_rows = dialect.scanner(line).count_rows(width + 2)
    if options.header is not False and (layout := _fully_named(rows, width, n_rows)):
        return layout
    is_listed = names_ends(first[:4]) and not is_numbered(first[1:])
    if is_listed and not is_sure:
        return None
    layout = _partly_named(rows, width, n_rows, options.header)
    n_rows -= layout.column_names is not None
    if _is_two_mode(layout, n_rows, first, options):
        return replace(layout, is_square=False)
    return layout if is_sure or _is_matrix(layout, n_rows) else None


def _refuse_names_elsewhere(rows: list[Row]) -> None:
    header, body = rows[0][1], [row for _, row in rows[1:6]]
    names = {name for name in header if name and not is_number(name)}
    for place in range(1, len(header) if len(body) > 3 and len(names) > 3 else 0):
        cells = {"".join(row[place : place + 1]) for row in body}
        if len(cells) == len(body) and cells <= names:
            raise ValueError(
                "it looks like a matrix with the names of its rows in column "
                f"{place + 1}: put them first."
            )


def is_numbered(names: list[str]) -> bool:
    """Whether these only count the columns, as R's V1, V2 and so on do."""
    stems = "", "V", "X"
    return any(_counts_up([name.removeprefix(s) for name in names]) for s in stems)


def is_total(name: str) -> bool:
    return not _TOTALS.isdisjoint(words_of(name))


def spelling(name: str) -> str:
    """Undo what R does to the name of a column, "2 b" as "X2.b", and any case."""
    return re.sub(r"[\W_]", ".", re.sub(r"^X(?=[\W\d_])", "", name)).casefold()


def _is_two_mode(
    layout: Layout, n_rows: int, first: list[str], options: Options
) -> bool:
    """Whether rows and columns are two sets of nodes, as people and clubs are."""
    names, body = layout.column_names, layout.body
    if options.bipartite and options.layout == "matrix":
        return True
    if not body or not layout.has_row_names or names is None:
        is_wide = layout.size > WIDEST_EDGE_LIST and _are_numbers(
            body[0][1][1:] if body else []
        )
        return options.bipartite and is_wide and (names is None or is_numbered(names))
    keys = Column(0, first[0], [fields[0] for _, fields in body])
    cells = [cell or "0" for _, row in body for cell in row[1 : layout.size + 1]]
    shared = set(map(spelling, names)).intersection(map(spelling, keys.values))
    is_square = n_rows == layout.size
    if not keys.is_unique or not _are_numbers(cells) or is_called("source", first[0]):
        return False
    if is_square and not options.bipartite:
        if is_numbered(names) or keys.counts_up or 2 * len(shared) > len(names):
            return False
    elif 2 * len(shared) > len(names) and not keys.is_numeric:
        return False
    zeros = sum(_value(cell) == 0 for cell in cells) / max(len(cells), 1)
    is_binary = zeros > 0 and {_value(cell) for cell in set(cells)} <= {0, 1}
    is_wide = layout.size > WIDEST_EDGE_LIST
    if is_binary or (is_wide and zeros > 0.25):
        return find_column("weight", names) is None or is_wide
    if keys.is_numeric and not is_wide or find_column("weight", names) is not None:
        return False
    if options.bipartite:
        return is_wide or not first[0]
    if is_wide or not first[0]:
        raise ValueError(
            "its rows and columns have different names. It may be a table of nodes "
            "and their attributes. If the columns are a second kind of node, set "
            f"{spelled('bipartite', True)}; if two of them are ends, set "
            f"{spelled('source')} and {spelled('target')}."
        )
    return False


def _value(cell: str) -> float | None:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return None


def _are_numbers(cells: list[str]) -> bool:
    return all(is_number(cell) for cell in cells if cell not in MISSING)


def _counts_up(cells: list[str]) -> bool:
    return any(cells == [str(low + i) for i in range(len(cells))] for low in (0, 1))


def _fully_named(rows: list[Row], width: int, n_rows: int) -> Layout | None:
    """Recognise rows that bear the names of the columns, even if some are missing."""
    first = rows[0][1][: filled(rows[0][1])]
    names = first[len(first) == width :]  # R leaves the corner out
    row_names = {fields[0] for _, fields in rows[1:]}
    spelled = {spelling(name) for name in row_names if not is_total(name)}
    if len(first) < width and is_numbered(names) and n_rows == width > 3:
        return Layout(width - 1, names, True, rows[1:])
    is_named = (
        spelled <= set(map(spelling, names))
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
        or (header and (not first[0] or len(first) == width - 1))
        or (_counts_up(starts) and n_rows - header == width - 1)
    )
    size = width - has_row_names
    return Layout(size, first[-size:] if header else None, has_row_names, body)


def _is_matrix(layout: Layout, n_rows: int) -> bool:
    names, size = layout.column_names, layout.size
    if size > WIDEST_EDGE_LIST:
        is_even = len({filled(fields) for _, fields in layout.body}) == 1
        if n_rows != size and names is None and not is_even:
            raise ValueError(
                "its rows of numbers differ in length. If each lists a node and its "
                f"neighbours, set {spelled('format', 'adjlist')}; if an edge, "
                f"{spelled('format', 'edgelist')}."
            )
        if n_rows != size and names is None:
            raise ValueError(
                f"it has {size} columns of numbers and no header, but is not square. "
                f"If it lists edges, set {spelled('format', 'edgelist')}; if rows and "
                f"columns are two kinds of node, set {spelled('bipartite', True)}."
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
            f"edges: set {spelled('format', 'matrix')} or "
            f"{spelled('format', 'edgelist')}."
        )
    return bool(is_binary or is_hollow)
