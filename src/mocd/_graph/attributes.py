"""What is known about the nodes: columns by name, with a value for each node."""

from __future__ import annotations

import datetime
import re
from collections.abc import Hashable, Mapping, Sequence
from numbers import Number
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from mocd._graph.matrix import Nodes
from mocd._graph.names import (
    STRANGER,
    are_positions,
    counts_from_zero,
    find_nodes,
    with_sides,
)
from mocd._graph.tables import MISSING, as_frame, is_called, mentions
from mocd._utils import warn

if TYPE_CHECKING:
    import pandas as pd

Columns = dict[Hashable, Any]

_PLAIN = str, Number, np.generic, datetime.date
# No leading zeros, which mark a code, and no more digits than a float keeps.
_NUMBER = re.compile(r"[+-]?((0|[1-9]\d{0,14})(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_DATE = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d)?)?", re.ASCII)
_INFINITIES = {"inf", "-inf", "Inf", "-Inf"}
_TRUTHS = {"true": True, "false": False}


def attributes_of(graph: Any) -> Columns:
    """Copy those of a networkx or igraph graph that are plain values or vectors."""
    if hasattr(graph, "vs"):
        keys = set(graph.vs.attributes()) - {"name", "_nx_name"}
        columns = {key: graph.vs[key] for key in graph.vs.attributes() if key in keys}
    else:
        rows = list(graph.nodes.values())
        names = dict.fromkeys(name for row in rows for name in row)
        columns = {name: [row.get(name) for row in rows] for name in names}
    return {
        name: cells for name, cells in columns.items() if all(map(_is_plain, cells))
    }


def title_of_object(graph: Any) -> str | None:
    if hasattr(graph, "vs"):
        title = graph["name"] if "name" in graph.attributes() else None
    else:
        title = graph.graph.get("name")
    return title if isinstance(title, str) else None


def _is_plain(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return all(isinstance(item, _PLAIN) for item in value)
    is_vector = isinstance(value, np.ndarray) and value.dtype != object
    return value is None or is_vector or isinstance(value, _PLAIN)


def typed(cells: Sequence[str | None], decimal: str = ".") -> list[Any]:
    """Return a column of text as numbers, truth values or dates, if all are such."""
    spelled = {
        cell: cell.replace(decimal, ".")
        for cell in set(cells)
        if cell is not None and MISSING.isdisjoint([cell, cell.upper()])
    }
    values: Mapping[Any, Any]
    if all(map(_NUMBER.fullmatch, set(spelled.values()) - _INFINITIES)):
        values = {
            k: int(v) if v.lstrip("+-").isdigit() else float(v)
            for k, v in spelled.items()
        }
    elif all(cell.lower() in _TRUTHS for cell in spelled):
        values = {cell: _TRUTHS[cell.lower()] for cell in spelled}
    elif all(map(_DATE.fullmatch, spelled)):
        try:
            values = {cell: datetime.datetime.fromisoformat(cell) for cell in spelled}
        except ValueError:  # such as 0000-00-00
            values = {cell: cell for cell in spelled}
    else:  # among words, "NA" may well be one
        return [cell or None for cell in cells]
    return [values.get(cell) for cell in cells]


def as_table(columns: Columns, nodes: Nodes) -> pd.DataFrame:
    import pandas as pd

    dtype = object if len(set(map(type, nodes))) > 1 else None
    return pd.DataFrame(columns, pd.Index(nodes, dtype, tupleize_cols=False), copy=True)


class Keyed(NamedTuple):
    table: pd.DataFrame  # without a column that holds the keys
    keys: list[Hashable]
    places: np.ndarray  # the node of each row, or STRANGER

    @property
    def n_found(self) -> int:
        return len(set(self.places.tolist()) - {STRANGER})


def keyed(table: Any, nodes: Nodes, what: str) -> Keyed:
    """Match rows to nodes by the index, or by the column that names most of them.

    Without either, a row for each node goes by position.
    """
    frame = _with_index(table)

    def by(keys: list[Hashable], rest: pd.DataFrame) -> Keyed:
        return Keyed(rest, keys, find_nodes(with_sides(keys, nodes, what), nodes))

    index = by(frame.index.tolist(), frame)
    is_count = counts_from_zero(index.keys) and not heads_ids(frame.index.name)
    # Of equal choices the first wins. Unnamed numbers may be from an earlier order.
    is_stale = frame.index.name is None and frame.index.dtype.kind in "iu"
    ranked = [] if is_count else [(2 if is_stale else 0, index)]
    doubted = []  # columns of numbers that may be no names
    for place, (name, column) in enumerate(frame.items()):
        is_id = is_called("node", name)
        if is_id or _holds_names(column, is_likely=not place or heads_ids(name)):
            choice = by(column.tolist(), frame.drop(columns=[name]))
            # Numbers meet the nodes' by chance, so most of them must.
            is_many = choice.n_found > 0.9 * min(len(frame), len(nodes))
            is_text = column.dtype.kind == "O" and choice.n_found > 0
            if column.dtype.kind in "iu" and not heads_ids(name):
                # Ranks from 1 miss a node, where an index from 0 names them all.
                is_many &= choice.n_found >= index.n_found or not _is_run(column)
                doubted.append((name, choice))
            if is_many or is_text or is_id and not are_positions(nodes):
                ranked.append((1 if heads_ids(name) else 3, choice))
    choices = [choice for _, choice in sorted(ranked, key=lambda pair: pair[0])]
    best = max(choices, key=lambda choice: choice.n_found, default=index)
    if index.n_found >= best.n_found and best.keys != index.keys:
        _warn_if_among(best, doubted, what)
    says_nothing = best is index and (is_count or are_positions(nodes))
    if says_nothing and len(frame) == len(nodes) > index.n_found:
        return index._replace(places=np.arange(len(nodes)))
    return best


def _warn_if_among(best: Keyed, doubted: list[tuple[Any, Keyed]], what: str) -> None:
    for name in (name for name, choice in doubted if choice is best):
        warn(
            f"The rows of {what} are matched to the nodes by the column {name!r}, "
            "though the index names nodes too. Call the one that you mean 'node'."
        )


def heads_ids(name: Hashable) -> bool:
    """pandas calls the row numbers that it leaves behind "index"."""
    return is_called("node", name) or mentions("id", name) and name != "index"


def _with_index(table: Any) -> pd.DataFrame:
    import pandas as pd

    if isinstance(table, pd.Series):
        return table.to_frame()
    if isinstance(table, Mapping) and all(
        isinstance(v, Mapping) for v in table.values()
    ):
        rows = pd.Index(list(table), dtype=object, tupleize_cols=False)
        return pd.DataFrame(list(table.values()), rows)  # each node's attributes
    if isinstance(table, Mapping) and all(map(np.isscalar, table.values())):
        return _with_index({node: {0: value} for node, value in table.items()})
    if isinstance(table, Mapping) or hasattr(table, "columns"):
        return as_frame(dict(table) if isinstance(table, Mapping) else table)
    raise ValueError(f"Expected a table of nodes; got {type(table).__name__}.")


def _is_run(column: pd.Series) -> bool:
    return bool(column.max() - column.min() < len(column))


def _holds_names(column: pd.Series, *, is_likely: bool) -> bool:
    if column.dtype.kind in "iu" and _is_run(column) and not is_likely:
        return False
    is_plain = column.dtype.kind in "Oiu" and all(
        isinstance(v, str | int) for v in column
    )
    return is_plain and bool(column.is_unique)


def joined(table: Any, nodes: Nodes) -> tuple[Columns, dict[str, int]]:
    """Return a table's columns in the nodes' order, and what did not match."""
    frame, keys, places = keyed(table, nodes, "attributes")
    matched = np.flatnonzero(places != STRANGER)
    if not len(matched):
        raise ValueError(
            f"No row of the table of nodes names a node: its first is {keys[:1]}, and "
            f"the graph's is {list(nodes[:1])}."
        )
    counts = np.bincount(places[matched])
    if counts.max() > 1:
        raise ValueError(
            f"The table of nodes has {nodes[int(counts.argmax())]!r} twice."
        )
    rows = frame.iloc[matched].set_axis(places[matched]).reindex(range(len(nodes)))
    unmatched = {
        "nodes without a row": len(nodes) - len(matched),
        "rows without a node": len(frame) - len(matched),
    }
    return {name: column.array for name, column in rows.items()}, unmatched
