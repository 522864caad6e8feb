"""A graph that has passed the gate, used again without a copy of its arrays."""

from __future__ import annotations

from collections.abc import Hashable
from copy import copy
from typing import Any

from mocd._graph.graph import Graph, kernel_form, kinds_of, parts_of
from mocd._graph.kinds import NULL_MODELS
from mocd._utils import check_choice


def n_rows_of(graph: Graph) -> int | None:
    """Return the size of a two-mode graph's first mode."""
    return kernel_form(graph).layers.n_rows if kinds_of(graph) else None


def name_of(graph: Graph) -> str | None:
    """Return the name of the data set, if it has one."""
    return parts_of(graph).name or None


def weight_of(graph: Graph) -> Hashable | None:
    """Return the attribute of edges that the graph was asked to use as its weights."""
    return parts_of(graph).weight


def named(graph: Graph, name: str | None) -> Graph:
    parts_of(graph).name = name
    return graph


def with_null_model(graph: Graph, null_model: str) -> Graph:
    """Return a graph that shares this one's arrays, and is judged by that model."""
    check_choice("null_model", null_model, NULL_MODELS)
    if null_model == parts_of(graph).null_model:
        return graph
    twin = copy(graph)
    parts_of(twin).null_model = null_model
    return twin


def as_graph(
    data: Any,
    weight: Hashable | None = "weight",
    n_threads: int | None = None,
    *,
    directed: bool | None = None,
    signed: bool | None = None,
) -> Graph:
    """Like ``Graph(data)``, without copying a graph that is already checked."""
    is_checked = isinstance(data, Graph) and weight is not None
    if (
        is_checked
        and directed in (None, data.directed)
        and signed in (None, data.signed)
    ):
        return data
    return Graph(
        data, weight=weight, directed=directed, signed=signed, n_threads=n_threads
    )


def as_kind_of(example: Graph, data: Any, weight: Hashable | None) -> Graph:
    """Read data as the kind of graph that the example is."""
    if isinstance(data, Graph):
        return as_graph(data, weight)
    n_rows, signed = n_rows_of(example), example.signed or None
    if n_rows and getattr(data, "shape", None) == (n_rows, example.n_nodes - n_rows):
        data = Graph.from_biadjacency(data, signed=signed)
    return as_graph(data, weight, directed=example.directed or None, signed=signed)
