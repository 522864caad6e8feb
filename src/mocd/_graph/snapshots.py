"""One list of edges as a graph for each window of time."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from mocd._graph.attributes import joined
from mocd._graph.edges import Edges, Kind, by_mode, is_mirrored
from mocd._graph.graph import Graph, graph_of_edges
from mocd._graph.matrix import Nodes
from mocd._graph.tables.frames import number_nodes


def split_by_window(
    edges: Edges,
    windows: np.ndarray,
    n_windows: int,
    kind: Kind,
    *,
    weighted: bool,
    attributes: Callable[[Nodes], Any],
) -> Iterator[Graph]:
    """`windows` has a number for each edge, and `attributes` gives the nodes' table."""
    edges = _settled(edges, kind)
    if (table := attributes(edges.nodes)) is not None:
        edges.attributes, unmatched = joined(table, edges.nodes)
        edges.account = edges.account | unmatched
    rows = np.arange(len(windows))
    if edges.weights is not None:
        rows = np.flatnonzero(edges.weights)
    # A Graph needs nodes. All of them in each empty window would take quadratic room.
    first = _part(edges, rows[:1] if len(rows) else np.zeros(1, np.intp))
    empty = replace(first.only(rows[:0]), is_mirrored=False)
    # NumPy sorts narrow integers in linear time.
    windows = windows[rows].astype(np.min_scalar_type(n_windows))
    rows = rows[np.argsort(windows, kind="stable")]
    for each in np.split(rows, np.bincount(windows, minlength=n_windows).cumsum()[:-1]):
        part = _part(edges, each) if len(each) else replace(empty, nodes=[*empty.nodes])
        yield graph_of_edges(part, kind, weighted=weighted)


def _settled(edges: Edges, kind: Kind) -> Edges:
    """Decide for the whole table what a part of it might decide otherwise."""
    if kind.bipartite:
        edges = by_mode(edges)
        edges.is_row = np.arange(len(edges.nodes)) < edges.account["sides"][0]
    elif not kind.directed:
        edges = replace(
            edges,
            sources=edges.sources.astype(np.int32, copy=False),
            targets=edges.targets.astype(np.int32, copy=False),
            directed=bool(np.any(edges.directed)),
        )
        edges.is_mirrored = is_mirrored(edges)
    return replace(edges, times=None)


def _part(edges: Edges, rows: np.ndarray) -> Edges:
    """Return these edges, with only the nodes that they join."""
    part = edges.only(rows)
    kept: Any
    kept, part.sources, part.targets = number_nodes(part.sources, part.targets)
    part.nodes = [edges.nodes[node] for node in kept]
    part.is_row = None if edges.is_row is None else edges.is_row[kept]
    part.attributes = {name: cells[kept] for name, cells in edges.attributes.items()}
    return part
