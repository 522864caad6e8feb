"""From other libraries' graphs and tables to a matrix and the names of its nodes."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import chain, compress, repeat
from numbers import Real
from operator import contains
from typing import Any

import numpy as np

from mocd._graph.edges import Edges, Kind, as_layers, edge_weights, rows_of_edges
from mocd._graph.kinds import two_mode_names
from mocd._graph.matrix import Nodes, advice_to_set, check_square
from mocd._graph.names import places_by_name
from mocd._utils import spelled, warn


def is_instance(value: Any, module: str, name: str) -> bool:
    """Test a type without importing its library: if not loaded, it made no value."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_graph_object(value: Any) -> bool:
    return any(is_instance(value, name, "Graph") for name in ("networkx", "igraph"))


def matrix_and_nodes(
    data: Any,
    weight: Hashable | None,
    directed: bool | None,
    signed: bool,
    n_threads: int | None,
) -> tuple[Any, Nodes | None]:
    if is_graph_object(data):
        if data.is_directed() and directed is None:
            warn(
                "The graph is directed. Direction is ignored: edges both ways add up. "
                f"Set {advice_to_set('directed')} to use it, or "
                f"{spelled('directed', False)} to drop it without this warning."
            )
        read = (
            _from_networkx if is_instance(data, "networkx", "Graph") else _from_igraph
        )
        # Without weights a graph keeps its signs, which the weights hold.
        attribute = "weight" if signed and weight is None else weight
        ends, weights, nodes = read(data, attribute)
        weights = weights and [1 if each is None else each for each in weights]
        if signed and weight == "weight":
            _warn_of_unused_signs(data, weights)
        if directed:
            edges = Edges(nodes, ends[:, 0], ends[:, 1], weights, data.is_directed())
            return edges.merged(Kind(True, signed))[:2]
        weights = edge_weights(ends[:, 0], ends[:, 1], weights, nodes, signed)
        rows = rows_of_edges(ends[:, 0], ends[:, 1], weights, len(nodes), n_threads)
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


def _attributes(graph: Any) -> Iterator[Any]:
    """Yield those of each edge of a networkx graph, from each end that lists it."""
    listed = chain.from_iterable(row.values() for _, row in graph.adjacency())
    if graph.is_multigraph():
        return chain.from_iterable(keyed.values() for keyed in listed)
    return listed


def edge_values(graph: Any, weight: Hashable | None) -> list[Any] | None:
    """Return the weights of `_attributes`, 1 where absent; None if all are absent."""
    if weight is None or not any(map(contains, _attributes(graph), repeat(weight))):
        return None
    return [data.get(weight, 1) for data in _attributes(graph)]


def edges_of_networkx(graph: Any, values: list[Any] | None) -> Edges:
    """Read whole rows at once, which is several times faster than ``graph.edges``."""
    number = {node: index for index, node in enumerate(graph)}
    owners = [number[node] for node, _ in graph.adjacency()]
    rows = [row for _, row in graph.adjacency()]
    sources = np.repeat(
        np.array(owners, np.int32), np.array(list(map(len, rows)), np.intp)
    )
    targets = np.fromiter(
        map(number.get, chain.from_iterable(rows)), np.int32, len(sources)
    )
    if graph.is_multigraph():
        counts = np.array(
            [len(keyed) for row in rows for keyed in row.values()], np.intp
        )
        sources, targets = sources.repeat(counts), targets.repeat(counts)
    is_first = (sources <= targets) | graph.is_directed()
    weights = values and list(compress(values, is_first.tolist()))
    return Edges(
        list(number), sources[is_first], targets[is_first], weights, graph.is_directed()
    )


def _from_networkx(
    graph: Any, weight: Hashable | None
) -> tuple[np.ndarray, Any, Nodes]:
    if callable(weight):
        number = {node: index for index, node in enumerate(graph)}
        ends = np.array([(number[u], number[v]) for u, v in graph.edges()], np.int32)
        return ends.reshape(-1, 2), _called(weight, graph.edges(data=True)), list(graph)
    edges = edges_of_networkx(graph, edge_values(graph, weight))
    if edges.weights is None and weight not in ("weight", None):
        _warn_of_missing(weight, _attributes(graph))
    return np.column_stack([edges.sources, edges.targets]), edges.weights, edges.nodes


def vertex_names(graph: Any) -> list[Hashable] | None:
    """Return an igraph graph's own names, or those that it keeps from networkx."""
    keys = [key for key in ("name", "_nx_name") if key in graph.vs.attributes()]
    return graph.vs[keys[0]] if keys else None


def _from_igraph(graph: Any, weight: Hashable | None) -> tuple[np.ndarray, Any, Nodes]:
    named = "name" in graph.vs.attributes()
    nodes = graph.vs["name"] if named else []
    if len(set(nodes)) != graph.vcount():
        for name, _ in Counter(nodes).most_common(1):
            message = (
                f"Several vertices are named {name!r}, so all go by their position."
            )
            warn(message)
        nodes = range(graph.vcount())
    weights = graph.es[weight] if weight in graph.es.attributes() else None
    if callable(weight):
        edges = ((nodes[e.source], nodes[e.target], e.attributes()) for e in graph.es)
        weights = _called(weight, edges)
    elif weights is None and weight not in ("weight", None) and graph.ecount():
        _warn_of_missing(weight, [graph.es.attributes()])
    return np.array(graph.get_edgelist(), dtype=np.int32).reshape(-1, 2), weights, nodes


def _called(weight: Callable[..., Any], edges: Iterable[Any]) -> list[Any]:
    """As in networkx, None hides an edge."""
    weights = (weight(*edge) for edge in edges)
    return [0 if each is None else each for each in weights]


def _warn_of_unused_signs(graph: Any, weights: list[Any] | None) -> None:
    """Name the attribute that has the signs, where the weights lack them."""
    if any(map(_is_negative, weights or ())):
        return
    is_networkx = is_instance(graph, "networkx", "Graph")
    for data in (
        _attributes(graph) if is_networkx else (e.attributes() for e in graph.es)
    ):
        for name, value in data.items():
            if _is_negative(value) or str(name).lower() == "sign":
                warn(
                    "The graph is to be signed, but no weight is negative, and the "
                    f"attribute {name!r} is not used. If it holds the signs, set "
                    f"{spelled('weight', name)}, or a function that multiplies it in."
                )
                return


def _is_negative(value: Any) -> bool:
    return isinstance(value, Real) and value < 0


def _warn_of_missing(weight: Hashable, attributes: Iterable[Iterable[Any]]) -> None:
    names = [list(each) for each in attributes]
    if names:
        warn(
            f"No edge has the attribute {weight!r}, so all weigh 1. The attributes are "
            f"{sorted({str(name) for each in names for name in each})}."
        )


def _from_frame(frame: Any) -> tuple[Any, Nodes | None]:
    if frame.shape[0] != frame.shape[1]:
        check_square(frame.shape)
    rows, columns = list(frame.index), list(frame.columns)
    if (order := places_by_name(columns, rows)) is not None:
        return frame.iloc[:, order], rows
    if rows == columns or _only_counts(frame, frame.columns, frame.index):
        return frame, rows
    if _only_counts(frame, frame.index, frame.columns):
        return frame, columns
    strangers = sorted(set(map(str, rows)) ^ set(map(str, columns)))
    raise ValueError(
        "The rows and columns of an adjacency table must name the same nodes, once "
        f"each; they differ in {strangers[:3]}. For a two-mode network use "
        "affinity='biadjacency', or Graph.from_biadjacency."
    )


def _only_counts(frame: Any, axis: Any, other: Any) -> bool:
    """Whether an axis only numbers its places, rather than naming nodes from 0."""
    if list(axis) != list(range(len(axis))):
        return False
    if axis.name is None and is_instance(axis, "pandas", "RangeIndex"):
        return True
    if not set(map(str, axis)).isdisjoint(map(str, other)):
        return False
    return axis.name is None or np.array_equal(frame, frame.T)
