"""From other libraries' graphs and tables to a matrix and the names of its nodes."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from mocd._core.assembly import symmetric_rows
from mocd._matrix import Rows, check_square, one_if_equal, weight_range
from mocd._threads import usable_threads

Nodes = Sequence[Hashable]


def is_instance(value: Any, module: str, name: str) -> bool:
    """Test a type without importing its library: if not loaded, it made no value."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_graph_object(value: Any) -> bool:
    return any(is_instance(value, name, "Graph") for name in ("networkx", "igraph"))


def matrix_and_nodes(data: Any, weight: Hashable | None) -> tuple[Any, Nodes | None]:
    if is_graph_object(data):
        if data.is_directed():
            warnings.warn(
                "The graph is directed. Direction is ignored: edges both ways add up.",
                stacklevel=2,
            )
        read = (
            _from_networkx if is_instance(data, "networkx", "Graph") else _from_igraph
        )
        ends, weights, nodes = read(data, weight)
        weights = edge_weights(ends[:, 0], ends[:, 1], weights, nodes)
        return rows_of_edges(ends[:, 0], ends[:, 1], weights, len(nodes)), nodes
    if is_instance(data, "pandas", "DataFrame"):
        return _from_frame(data)
    if isinstance(data, str) or hasattr(data, "__fspath__"):
        raise ValueError(f"Expected a graph, got {data!r}: use read_graph for a file.")
    return data, None


def _from_networkx(
    graph: Any, weight: Hashable | None
) -> tuple[np.ndarray, Any, Nodes]:
    nodes = list(graph)
    number = {node: index for index, node in enumerate(nodes)}
    ends: list[int] = []
    weights = []
    for source, target, attributes in graph.edges(data=True):
        ends += number[source], number[target]
        weights.append(attributes.get(weight))
    return np.array(ends, dtype=np.int32).reshape(-1, 2), _or_one(weights), nodes


def _from_igraph(graph: Any, weight: Hashable | None) -> tuple[np.ndarray, Any, Nodes]:
    named = "name" in graph.vs.attributes()
    nodes = graph.vs["name"] if named else []
    if len(set(nodes)) != graph.vcount():
        nodes = range(graph.vcount())
    weights = _or_one(graph.es[weight]) if weight in graph.es.attributes() else None
    return np.array(graph.get_edgelist(), dtype=np.int32).reshape(-1, 2), weights, nodes


def _or_one(weights: list[Any]) -> list[Any]:
    return [1 if weight is None else weight for weight in weights]


def _from_frame(frame: Any) -> tuple[Any, Nodes | None]:
    if frame.shape[0] != frame.shape[1]:
        check_square(frame.shape)
    rows, columns = list(frame.index), list(frame.columns)
    row_names, column_names = list(map(str, rows)), list(map(str, columns))
    positions = list(range(len(rows)))
    if set(row_names) == set(column_names) and len(set(row_names)) == len(rows):
        place = dict(zip(column_names, positions, strict=True))
        return frame.iloc[:, [place[name] for name in row_names]], rows
    if positions in (rows, columns) or rows == columns:
        return frame, columns if rows == positions else rows
    raise ValueError(
        "The rows and columns of an adjacency table must name the same nodes, once "
        f"each; they differ in {sorted(set(row_names) ^ set(column_names))[:3]}."
    )


def edge_weights(
    sources: np.ndarray, targets: np.ndarray, weights: Any, nodes: Nodes
) -> np.ndarray | None:
    """Return checked float64 weights, if there are any; errors name the edge's ends."""

    def place_of(edge: int) -> str:
        return f"of edge ({nodes[sources[edge]]!r}, {nodes[targets[edge]]!r})"

    if weights is None:
        return None
    try:
        values = np.ascontiguousarray(weights, dtype=np.float64).reshape(len(sources))
    except (TypeError, ValueError):
        for edge, weight in enumerate(weights):
            try:
                float(weight)
            except (TypeError, ValueError):
                message = f"The weight {place_of(edge)} is {weight!r}, not a number."
                raise ValueError(message) from None
        raise
    weight_range(values, place_of)
    return values


def rows_of_edges(
    sources: np.ndarray, targets: np.ndarray, weights: np.ndarray | None, n_nodes: int
) -> Rows:
    """Add up edges, whichever their direction; weights are from `edge_weights`."""
    if weights is not None and not weights.all():
        sources, targets, weights = (
            a[weights > 0] for a in (sources, targets, weights)
        )
    n_threads = usable_threads(None) if len(sources) > 100_000 else 1
    offsets, neighbors, sums = symmetric_rows(
        sources, targets, weights, n_nodes, n_threads
    )
    looped = sources == targets
    loop_weights = None if weights is None else weights[looped]
    loops = np.bincount(sources[looped], loop_weights, n_nodes).astype(np.float64)
    if np.isinf([sums.max(initial=0), loops.max(initial=0)]).any():
        raise ValueError("The weights of a repeated edge add up to infinity.")
    return Rows(offsets, neighbors, one_if_equal(sums), loops)
