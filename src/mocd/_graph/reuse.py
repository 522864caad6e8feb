"""A graph that has passed the gate, used again without a copy of its arrays."""

from __future__ import annotations

from collections.abc import Hashable
from copy import copy
from typing import Any

import numpy as np

from mocd._graph.graph import Graph, kernel_form, kinds_of
from mocd._graph.kinds import NULL_MODELS
from mocd._graph.matrix import Nodes
from mocd._utils import check_choice


def n_rows_of(graph: Graph) -> int | None:
    """Return the size of a two-mode graph's first mode."""
    return kernel_form(graph).layers.n_rows if kinds_of(graph) else None


def has_attributes(graph: Graph) -> bool:
    return bool(graph._attributes)  # noqa: SLF001


def name_of(graph: Graph) -> str | None:
    """Return the name of the data set, if it has one."""
    return graph._name or None  # noqa: SLF001


def named(graph: Graph, name: str | None) -> Graph:
    graph._name = name  # noqa: SLF001
    return graph


def with_null_model(graph: Graph, null_model: str) -> Graph:
    """Return a graph that shares this one's arrays, and is judged by that model."""
    check_choice("null_model", null_model, NULL_MODELS)
    if null_model == graph._null_model:  # noqa: SLF001
        return graph
    judged = copy(graph)
    judged._null_model = null_model  # noqa: SLF001
    return judged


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


def as_fitted(data: Any, labels: Any, weight: Hashable | None) -> Graph:
    """Read the graph of a partition. If that is a fitted model, read it as that did."""
    if hasattr(labels, "times_") or hasattr(labels, "times"):
        raise ValueError(
            "labels are of a network in time. Give one snapshot, with the label that "
            "each of its nodes has at that time. plot.report shows all times."
        )
    if hasattr(labels, "select") and hasattr(labels, "__labels__"):
        raise ValueError(
            "labels is a whole front. Give a member, such as front.select()."
        )
    if hasattr(labels, "__read__"):
        return labels.__read__(data, weight)
    return as_graph(data, weight)


def as_kind_of(example: Graph, data: Any, weight: Hashable | None) -> Graph:
    """Read data as the kind of graph that the example is."""
    weight = example._weight if weight == "weight" else weight  # noqa: SLF001
    if isinstance(data, Graph):
        return as_graph(data, weight)
    n_rows, signed = n_rows_of(example), example.signed or None
    if n_rows and getattr(data, "shape", None) == (n_rows, example.n_nodes - n_rows):
        data = Graph.from_biadjacency(data, signed=signed)
    return as_graph(data, weight, directed=example.directed or None, signed=signed)


def without_edges(
    nodes: Nodes, n_edges: int, n_loops: int, degrees: np.ndarray
) -> Graph:
    """Return what is known here of a graph that lies on a cluster."""
    graph = Graph.__new__(Graph)
    graph.nodes, graph.n_nodes, graph.n_edges = nodes, len(nodes), n_edges
    graph.account = {"self-loops": n_loops}
    graph._absent = n_edges + n_loops, degrees  # noqa: SLF001
    return graph
