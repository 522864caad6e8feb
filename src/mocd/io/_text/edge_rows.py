"""Which rows of a table are edges, judged once the whole of it is read."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import replace

import numpy as np

from mocd._graph import Edges
from mocd._graph.tables import (
    FEW_ROWS,
    Choice,
    Column,
    are_twins,
    is_called,
    is_false,
    is_number,
    is_truth,
    mentions,
    node_table_error,
)
from mocd._utils import spelled, warn
from mocd.io._options import Options

_NO_EDGE = "rows marked as no edge"
Scan = Callable[[Column], tuple[list[str], np.ndarray]]


def refuse_node_table(edges: Edges, choice: Choice) -> None:
    """Raise if each source has one row, and is no target: it is a key."""
    key, other, n_rows = choice.source, choice.target, len(edges.sources)
    if not key.is_unique or not key.values.isdisjoint(other.values):
        return
    if key.is_named:
        is_paired = is_called("source", key.name) or is_called("target", other.name)
        is_paired = is_paired or are_twins(key.name, other.name)
        is_node = is_called("node", key.name) or key.is_index
        is_key = not is_paired and n_rows >= (3 if is_node else FEW_ROWS)
        is_key = is_key and (is_node or not other.is_unique) and len(other.values) > 1
        is_key = (
            is_key
            and (choice.weight is None or key.counts_up)
            and not mentions("partner", other.name)
        )
    else:
        is_key = (
            len(other.values) >= FEW_ROWS and key.counts_up and not other.is_numeric
        )
    uses = np.bincount(edges.sources, minlength=len(edges.nodes))
    if is_key and uses.max() == 1 and not uses[edges.targets].any():
        raise node_table_error(key)


def edge_rows_only(
    edges: Edges, choice: Choice, flag: Column | None, scan: Scan
) -> Edges:
    """Drop and count the other rows."""
    if flag is not None:
        cells, numbers = scan(flag)
        edges = _only(edges, marks_edges(cells, flag.name)[numbers], _NO_EDGE)
    return _without_repeated_header(edges, choice)


def marks_edges(cells: list[str], name: Hashable) -> np.ndarray:
    if odd := [cell for cell in cells if not is_truth(cell)]:
        raise ValueError(
            f"the column {name!r} seems to mark the edges, but holds {odd[:5]}: set "
            f"{spelled('weight')} to it, or {spelled('weight', None)}."
        )
    return np.array([not is_false(cell) for cell in cells], bool)


def warn_of_unused(
    edges: Edges, choice: Choice, flag: Column | None, options: Options
) -> None:
    """Say which rows a guess left out, or which numbers may have been weights."""
    if flag is not None:
        if options.weight == "auto" and _NO_EDGE in edges.account:
            confirming = (choice.weight or flag).name
            warn(
                f"The column {flag.name!r} was read as marking the edges, so "
                f"{edges.account[_NO_EDGE]:,} rows were left out. Set "
                f"{spelled('weight', confirming)} to confirm that, or else "
                f"{spelled('weight', None)}."
            )
    elif names := [
        c.name
        for c in choice.doubtful
        if not (c.is_named and (c.is_flag or c.has_years))
    ]:
        warn(
            f"The numbers in the columns {names[:5]} were ignored. Set "
            f"{spelled('weight')} to the one that holds weights. Or else set "
            f"{spelled('weight', None)}, which in memory also makes repeats count once."
        )


def flag_column(
    edges: Edges, choice: Choice, unused: list[Column], options: Options
) -> Column | None:
    """Return the column that says which rows are edges, if there is one."""
    flags = [c for c in unused if c.is_flag or c.is_mostly_binary and _is_dirty(c)]
    flags = [c for c in flags if len(c.values) > 1 or len(c.cells) < len(edges.sources)]
    if named := [column for column in flags if is_called("flag", column.name)]:
        return named[0] if options.weight is not None or _lists_all(edges) else None
    is_open = options.weight == "auto" and choice.weight is None
    rivals = flags + [column for column in choice.doubtful if column not in flags]
    if not (is_open and rivals and _lists_all(edges)):
        return None
    if len(flags) == 1:
        return flags[0]
    if len(edges.sources) < 10:
        return None  # so small a graph may well be complete
    raise ValueError(
        "it has a row for every pair of nodes, so some column must say which are "
        f"edges: set {spelled('weight')} to one of "
        f"{[column.name for column in rivals]}, or {spelled('weight', None)}."
    )


def _is_dirty(column: Column) -> bool:
    """Whether its cells other than 0 and 1 are no numbers: it counts nothing."""
    return not any(is_number(cell) and not is_truth(cell) for cell in column.values)


def _lists_all(edges: Edges) -> bool:
    """Whether there is a row for every pair, of one set of nodes or between two."""
    size, n_rows = len(edges.nodes), len(edges.sources)
    sides = [
        np.count_nonzero(np.bincount(end)) for end in (edges.sources, edges.targets)
    ]
    totals = [size * (size + step) // half for step in (-1, 0, 1) for half in (1, 2)]
    if sum(sides) == size and min(sides) > 1:
        totals = [int(sides[0]) * int(sides[1])]
    if n_rows not in totals or n_rows < 6:
        return False
    return (
        len(np.unique(edges.sources.astype(np.int64) * size + edges.targets)) == n_rows
    )


def _without_repeated_header(edges: Edges, choice: Choice) -> Edges:
    """Files that were joined end to end keep their headers."""
    names = choice.source.name, choice.target.name
    if not choice.source.is_named or not all(name in edges.nodes for name in names):
        return edges
    source, target = map(edges.nodes.index, names)
    is_header = (edges.sources == source) & (edges.targets == target)
    is_used = np.zeros(len(edges.nodes), bool)
    is_used[edges.sources[~is_header]] = is_used[edges.targets[~is_header]] = True
    if is_used[source] or is_used[target]:
        return edges
    edges, numbers = _only(edges, ~is_header, "repeated headers"), is_used.cumsum() - 1
    return replace(
        edges,
        nodes=[node for node, keep in zip(edges.nodes, is_used, strict=True) if keep],
        sources=numbers[edges.sources],
        targets=numbers[edges.targets],
    )


def _only(edges: Edges, is_kept: np.ndarray, reason: str) -> Edges:
    n_dropped = len(is_kept) - int(is_kept.sum())
    account = edges.account | ({reason: n_dropped} if n_dropped else {})
    return replace(edges.only(is_kept), account=account)
