"""A table of edges with times, as a graph for each window."""

from __future__ import annotations

from collections.abc import Collection, Hashable
from contextlib import nullcontext
from typing import Any

import numpy as np

from mocd._graph import (
    Edges,
    Graph,
    Kind,
    Matrix,
    Nodes,
    named,
    split_by_window,
)
from mocd._graph.tables import edges_of_table
from mocd._utils import spelled, warn
from mocd.io._content import errors_naming
from mocd.io._nodes import read_nodes
from mocd.io._options import Options
from mocd.io._read import is_file, name_of_file, parse, reading_of
from mocd.io._time.cells import COUNTS
from mocd.io._time.errors import is_gap
from mocd.io._time.periods import spans_of
from mocd.io._time.widths import width_of

MANY_SINGLE_EDGES = 100  # fewer snapshots of one edge may be an example


def read_snapshots(
    path_or_table: Any,
    time: Hashable | None = None,
    window: Any = None,
    *,
    end: Hashable | None = None,
    step: Any = None,
    date_format: str | None = None,
    format: str | None = None,
    source: Hashable | None = None,
    target: Hashable | None = None,
    weight: Hashable | None = "auto",
    delimiter: str | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    comments: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    directed: bool | None = None,
    signed: bool | None = None,
    bipartite: bool = False,
    nodes: Any = None,
    skip_incomplete: bool = False,
) -> dict[Any, Graph]:
    """Read edges that have times, and make a graph of each window of time.

    See :ref:`snapshots` for the ways to write times and windows.

    Parameters
    ----------
    path_or_table : path-like, file object or table
        One edge a row: a table that :func:`read_graph` or :meth:`Graph.from_edges`
        takes. A file may also be a dynamic GEXF, or have the times as an attribute of
        its edges.
    time : column name or position, optional
        The column of dates, epoch times or plain numbers. By default, the one column
        that clearly holds times.
    window : str, timedelta or number, optional
        A word such as "day", "week", "month" or "year", a pandas frequency, or a
        length. A number is in the times' own unit, or in seconds for dates. By default
        each distinct time is a snapshot.
    end : column name or position, optional
        The column of the time until which each edge lasts. The edge is then in each
        window that its period meets. An empty cell means that it still lasts.
    step : str, timedelta or number, optional
        How far apart the windows start. One shorter than ``window`` makes them overlap.
    date_format : str, optional
        A pattern for ``strptime``, such as "%d/%m/%Y"; "%s" for seconds since 1970; or
        "excel" for a spreadsheet's count of days.
    format : str, optional
        As for :func:`read_graph`.
    source, target : column name or position, optional
        The columns of an edge's ends.
    weight : column name or position, "auto" or None, default="auto"
        The column of the weights. None gives every pair weight 1 in each window.
    delimiter, header, decimal, comments, encoding, sheet : optional
        How a file is written, as for :func:`read_graph`.
    directed : bool, optional
        True keeps the direction.
    signed : bool, optional
        True lets weights be negative, and such edges repel.
    bipartite : bool, default=False
        Read two-mode graphs, whose first mode are the sources.
    nodes : path-like, file object or table, optional
        The nodes' attributes, with a header. Rows are joined to the nodes by name.
    skip_incomplete : bool, default=False
        Leave out the rows that lack an end or a time. Each ``account`` counts them.

    Returns
    -------
    dict
        From the start of each window, in order, to a :class:`Graph` of the nodes that
        have an edge in it. A start is a ``pandas.Timestamp`` or a plain number. An
        empty window has a graph without edges. Since a graph needs nodes, it holds the
        ends of the table's first edge.

    Raises
    ------
    ValueError
        If a time is missing or unreadable, or if day and month could be swapped.

    Notes
    -----
    If the whole table lists every edge both ways, with the same weight and time, each
    counts once. A pattern in ``date_format`` may be followed by a time of day.
    Durations count as seconds, and years stay numbers.

    Examples
    --------
    >>> from mocd import read_snapshots
    >>> mails = [("ann", "bob", "3 March 2020"), ("bob", "eve", "20 May 2020")]
    >>> for start, graph in read_snapshots(mails, time=2, window="month").items():
    ...     print(start.date(), graph.n_edges)
    2020-03-01 1
    2020-04-01 0
    2020-05-01 1
    """
    columns = {"source": source, "target": target, "weight": weight}
    times = {"time": "auto" if time is None else time, "end": end}
    dialect = {"delimiter": delimiter, "header": header, "decimal": decimal}
    dialect |= {"comments": comments, "date_format": date_format}
    kind = {"directed": directed, "signed": signed, "bipartite": bipartite}
    file = {"format": format, "encoding": encoding, "sheet": sheet}
    rows = {"skip_incomplete": skip_incomplete}
    reading = reading_of(columns | times | dialect | kind | file | rows)
    _check_date_format(date_format)
    _check_windows(window, step)  # before a long read
    return _snapshots(path_or_table, nodes, window, step, *reading)


def _snapshots(
    source: Any,
    nodes: Any,
    window: Any,
    step: Any,
    format: str | None,
    kind: Kind,
    options: Options,
) -> dict[Any, Graph]:
    with errors_naming(source) if is_file(source) else nullcontext():
        if is_file(source):
            edges = _timed(parse(source, format, options))
        else:
            edges = _timed(edges_of_table(source, options))
        if options.skip_incomplete:
            edges = _with_times_only(edges)
        starts, spans, lifetimes = spans_of(edges, window, step, options.date_format)

    def attributes(names: Nodes) -> Any:
        return read_nodes(nodes, names, options, edges) if is_file(nodes) else nodes

    graphs = split_by_window(
        edges,
        spans,
        lifetimes,
        len(starts),
        kind,
        weighted=options.weight is not None,
        attributes=attributes,
    )
    name = name_of_file(source)
    snapshots = {t: named(graph, name) for t, graph in zip(starts, graphs, strict=True)}
    if window is None:
        _warn_if_single_edges(snapshots.values())
    return snapshots


def _warn_if_single_edges(graphs: Collection[Graph]) -> None:
    """The times of a log are nearly all different, and need a window."""
    n_single = sum(graph.n_edges <= 1 for graph in graphs)
    if n_single > max(len(graphs) / 2, MANY_SINGLE_EDGES):
        warn(
            f"Each of the {len(graphs):,} different times became a snapshot, and most "
            f"have a single edge. Set a window, such as {spelled('window', 'week')}."
        )


def _check_windows(window: Any, step: Any) -> None:
    width_of(window)
    if width_of(step, "step") is not None and window is None:
        raise ValueError(
            f"{spelled('step')} says how far apart the windows start, so it needs "
            f"{spelled('window')}."
        )


def _check_date_format(pattern: Any) -> None:
    is_valid = isinstance(pattern, str) and ("%" in pattern or pattern in COUNTS)
    if pattern is not None and not is_valid:
        raise ValueError(
            f"{spelled('date_format')} must be a pattern such as '%d/%m/%Y'; got "
            f"{pattern!r}."
        )


def _timed(edges: Edges | Matrix) -> Edges:
    if isinstance(edges, Matrix) or edges.times is None:
        raise ValueError(
            "snapshots need edges with a column or an attribute of times, and it was "
            f"read as {edges.account.get('format', 'another format')}."
        )
    if not len(edges.times):
        raise ValueError("the table holds no edges.")
    return edges


def _with_times_only(edges: Edges) -> Edges:
    """Leave out the rows whose time is a word for none, such as NULL."""
    column = edges.time_column
    if column is None or column.may_be_open:
        return edges
    is_kept = np.array([not is_gap(cell) for cell in column.cells])[edges.times]
    n_skipped = edges.account.get("incomplete rows", 0) + int((~is_kept).sum())
    edges.account["incomplete rows"] = n_skipped
    return _timed(edges.only(is_kept))
