"""A table of edges with times, as a graph for each window."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import nullcontext
from typing import Any

import numpy as np

from mocd._graph import (
    Edges,
    Graph,
    Kind,
    Matrix,
    Nodes,
    check_kind,
    named,
    split_by_window,
)
from mocd._graph.tables import edges_of_table
from mocd._utils import check_choice, check_flag, spelled
from mocd.io._nodes import read_nodes
from mocd.io._options import Options
from mocd.io._read import errors_naming, is_file, name_of_file, parse
from mocd.io._time.cells import COUNTS, read_times
from mocd.io._time.widths import width_of
from mocd.io._time.windows import windows_of


def read_snapshots(
    path_or_table: Any,
    time: Hashable | None = None,
    window: Any = None,
    *,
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
) -> dict[Any, Graph]:
    """Read edges that have times, and make a graph of each window of time.

    See :ref:`snapshots` for the ways to write times and windows.

    Parameters
    ----------
    path_or_table : path-like, file object or table
        One edge a row: a table that :func:`read_graph` or :meth:`Graph.from_edges`
        takes.
    time : column name or position, optional
        The column of dates, epoch times or plain numbers. By default, the one column
        that clearly holds times.
    window : str, timedelta or number, optional
        A word such as "day", "week", "month" or "year", a pandas frequency, or a
        length. A number is in the times' own unit, or in seconds for dates. By default
        each distinct time is a snapshot.
    date_format : str, optional
        A pattern for ``strptime``, such as "%d/%m/%Y"; "%s" for seconds since 1970; or
        "excel" for a spreadsheet's count of days.
    format : str, optional
        "edgelist", "excel", "parquet" or "npy".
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
    check_choice("format", format, ["edgelist", "excel", "parquet", "npy", None])
    check_kind(directed, signed)
    check_flag("bipartite", bipartite)
    _check_date_format(date_format)
    width_of(window)  # refuse a bad one before a long read
    kind = Kind(bool(directed), bool(signed), bipartite)
    time = "auto" if time is None else time
    layout = format if format == "edgelist" else None
    table = source, target, weight, delimiter, header, decimal, comments, sheet, layout
    options = Options(*table, kind.signed, bipartite, time=time)
    with errors_naming(path_or_table) if is_file(path_or_table) else nullcontext():
        if is_file(path_or_table):
            found = parse(path_or_table, format, encoding, options)
        else:
            found = edges_of_table(
                path_or_table, source, target, weight, None, kind.signed, time
            )
        edges, starts, windows = _in_windows(found, window, date_format)

    def attributes(names: Nodes) -> Any:
        return read_nodes(nodes, names) if is_file(nodes) else nodes

    graphs = split_by_window(
        edges,
        windows,
        len(starts),
        kind,
        weighted=weight is not None,
        attributes=attributes,
    )
    name = name_of_file(path_or_table)
    return {t: named(graph, name) for t, graph in zip(starts, graphs, strict=True)}


def _check_date_format(pattern: Any) -> None:
    is_valid = isinstance(pattern, str) and ("%" in pattern or pattern in COUNTS)
    if pattern is not None and not is_valid:
        raise ValueError(
            f"{spelled('date_format')} must be a pattern such as '%d/%m/%Y'; got "
            f"{pattern!r}."
        )


def _in_windows(
    edges: Edges | Matrix, window: Any, date_format: str | None
) -> tuple[Edges, list[Any], np.ndarray]:
    """Return the edges, the starts of the windows, and the window of each edge."""
    if isinstance(edges, Matrix) or edges.times is None or edges.time_column is None:
        raise ValueError(
            "snapshots need a table of edges with a column of times, and it was read "
            f"as {edges.account.get('format', 'another format')}."
        )
    if not len(edges.times):
        raise ValueError("the table holds no edges.")
    whole = column = edges.time_column
    # Rows that are no edges, such as repeated headers, need no time.
    is_used = np.bincount(edges.times, minlength=len(whole.cells)) > 0
    if not is_used.all():
        used = np.flatnonzero(is_used)
        column = whole._replace(
            cells=[whole.cells[cell] for cell in used],
            place_of=lambda cell: whole.place_of(used[cell]),
        )
    starts, windows = windows_of(column, read_times(column, date_format), window)
    return edges, starts, windows[is_used.cumsum() - 1][edges.times]
