"""From other libraries' graphs and tables to a matrix and the names of its nodes."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Hashable
from typing import Any

import numpy as np

from mocd._graph.edges import Edges, Kind, as_layers, edge_weights, rows_of_edges
from mocd._graph.kinds import two_mode_names
from mocd._graph.matrix import Nodes, check_square


def is_instance(value: Any, module: str, name: str) -> bool:
    """Test a type without importing its library: if not loaded, it made no value."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_graph_object(value: Any) -> bool:
    return any(is_instance(value, name, "Graph") for name in ("networkx", "igraph"))


def matrix_and_nodes(
    data: Any, weight: Hashable | None, directed: bool | None, signed: bool
) -> tuple[Any, Nodes | None]:
    if is_graph_object(data):
        if data.is_directed() and directed is None:
            warnings.warn(
                "The graph is directed. Direction is ignored: edges both ways add up. "
                "Set directed=True in HPMOCD, Louvain or Graph to use it, or "
                "directed=False to drop it without this warning.",
                stacklevel=2,
            )
        read = (
            _from_networkx if is_instance(data, "networkx", "Graph") else _from_igraph
        )
        ends, weights, nodes = read(data, weight)
        if directed:
            edges = Edges(nodes, ends[:, 0], ends[:, 1], weights, data.is_directed())
            return edges.merged(Kind(True, signed))[:2]
        weights = edge_weights(ends[:, 0], ends[:, 1], weights, nodes, signed)
        rows = rows_of_edges(ends[:, 0], ends[:, 1], weights, len(nodes))
        return as_layers(rows, Kind(signed=True)) if signed else rows, nodes
    if is_instance(data, "pandas", "DataFrame"):
        return _from_frame(data)
    if isinstance(data, str) or hasattr(data, "__fspath__"):
        raise ValueError(f"Expected a graph, got {data!r}: use read_graph for a file.")
    return data, None


def values_and_sides(table: Any) -> tuple[Any, Nodes | None]:
    """Return a biadjacency matrix, and the names of its rows and then its columns."""
    if is_graph_object(table):
        raise ValueError(
            "Expected a matrix between two modes, not a graph. networkx makes one "
            "with bipartite.biadjacency_matrix."
        )
    if not is_instance(table, "pandas", "DataFrame"):
        return table, None
    sides = [
        range(len(axis)) if list(axis) == list(range(len(axis))) else list(axis)
        for axis in table.axes
    ]
    return table, two_mode_names(*sides)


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
