"""A graph whose edges stayed on a Dask cluster."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from mocd._graph import Graph, Nodes


class RemoteGraph(NamedTuple):
    """All that this process knows of it. It is plain and undirected."""

    nodes: Nodes
    n_edges: int
    n_loops: int
    degrees: np.ndarray

    @property
    def n_nodes(self) -> int:
        return len(self.nodes)

    @property
    def n_observed(self) -> int:
        """The number of edges, with the self-loops."""
        return self.n_edges + self.n_loops


def with_edges(graph: Graph | RemoteGraph) -> Graph:
    """Return the graph, or refuse if its edges are elsewhere."""
    if isinstance(graph, RemoteGraph):
        raise edges_are_elsewhere()
    return graph


def edges_are_elsewhere() -> ValueError:
    return ValueError(
        "This needs all edges at hand, and this front's stayed on a Dask cluster. If "
        "they fit in memory, HPMOCD or ParetoFront(graph, front) has them."
    )


def stored_graph(graph: Graph | RemoteGraph) -> Graph | tuple[Any, ...]:
    """Return what a pickle holds of it, which is no private class."""
    return tuple(graph) if isinstance(graph, RemoteGraph) else graph


def restored_graph(stored: Graph | tuple[Any, ...]) -> Graph | RemoteGraph:
    if isinstance(stored, tuple):
        return RemoteGraph(*stored)
    if (absent := vars(stored).get("_absent")) is not None:  # a Graph, in format 3
        n_loops, degrees = stored.account["self-loops"], absent[1]
        return RemoteGraph(stored.nodes, stored.n_edges, n_loops, degrees)
    return stored
