"""The one gate: any input becomes a checked, canonical graph."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from mocd._graph.edges import Edges, Matrix
from mocd._graph.kernel_form import KernelForm
from mocd._graph.libraries import matrix_and_nodes
from mocd._graph.matrix import Nodes, Rows, check_square, rows_of_matrix
from mocd._graph.tables import edges_of_table
from mocd._utils import checked_state, public, usable_threads, with_format


@public
class Graph:
    """A checked, undirected, weighted graph with named nodes.

    Estimators and metrics make one from whatever they are given. Make it yourself to
    convert a large graph only once. See :ref:`input` for the rules.

    Parameters
    ----------
    data : sparse or dense matrix, DataFrame, networkx or igraph graph, or Graph
        It is copied, and never written to.
    weight : hashable or None, default="weight"
        The edge attribute to use. None gives every pair weight 1.
    nodes : sequence of hashable, optional
        A distinct name for each row.
    n_threads : int, optional
        Threads for checking a large matrix.

    Attributes
    ----------
    nodes : sequence of hashable
        The name of each node, in the order of ``labels_``.
    n_nodes : int
        The number of nodes.
    n_edges : int
        The number of joined pairs of different nodes.
    account : dict
        What was found in a file or table: format, columns, direction, merged repeats
        and self-loops.

    Examples
    --------
    >>> from mocd import Graph
    >>> Graph([[0, 2, 0], [2, 0, 1], [0, 1, 0]], nodes="abc")
    <Graph of 3 nodes and 2 edges>
    """

    def __init__(
        self,
        data: Any,
        *,
        weight: Hashable | None = "weight",
        nodes: Iterable[Hashable] | None = None,
        n_threads: int | None = None,
    ) -> None:
        self.account: dict[str, Any] = {}
        if isinstance(data, Graph):
            self.account |= data.account
            rows: Any = kernel_form(data).rows
            names: Nodes | None = data.nodes
        else:
            rows, names = matrix_and_nodes(data, weight)
        if not isinstance(rows, Rows):
            rows = rows_of_matrix(rows, usable_threads(n_threads))
        self._offsets, self._neighbors, self._weights, self._loops = rows
        self.n_nodes: int = len(self._loops)
        self.n_edges: int = len(self._neighbors) // 2
        check_square((self.n_nodes, self.n_nodes))
        self.nodes: Nodes = _checked_names(
            names if nodes is None else nodes, self.n_nodes
        )
        if weight is None:
            self._weights, self._loops = np.ones(1), np.sign(self._loops)
        self.account["self-loops"] = int(np.count_nonzero(self._loops))

    @classmethod
    def from_edges(
        cls,
        edges: Any,
        *,
        source: Hashable | None = None,
        target: Hashable | None = None,
        weight: Hashable | None = "auto",
        nodes: Iterable[Hashable] | None = None,
    ) -> Graph:
        """Make a graph from a table with one edge a row.

        Parameters
        ----------
        edges : DataFrame, 2-D array, dict of columns, or iterable of tuples
            Repeated pairs add up. If every edge is listed both ways, it counts once.
        source, target : column name or position, optional
            By default the columns with such names, or else the first two.
        weight : column name or position, "auto" or None, default="auto"
            "auto" takes a column with such a name, or the third of unnamed columns.
            None gives every pair weight 1.
        nodes : iterable of hashable, optional
            All nodes, with those that have no edge. By default, those of the table in
            order of appearance.

        Returns
        -------
        Graph
            Its ``account`` says which columns were used.

        Examples
        --------
        >>> from mocd import Graph
        >>> Graph.from_edges([("ann", "bob", 2), ("bob", "eve", 1)]).nodes
        ['ann', 'bob', 'eve']
        """
        names = None if nodes is None else list(nodes)
        table = edges_of_table(edges, source, target, weight, names)
        return graph_of_edges(table, weighted=weight is not None)

    @property
    def adjacency(self) -> sparse.csr_array:
        """A new symmetric CSR array of the weights, with self-loops on its diagonal."""
        index = np.int32 if len(self._neighbors) < 2**31 else np.int64
        weights = np.broadcast_to(self._weights, self._neighbors.shape)
        parts = weights, self._neighbors, self._offsets.astype(index)
        matrix = sparse.csr_array(parts, shape=(self.n_nodes,) * 2, copy=True)
        if self._loops.any():
            return sparse.csr_array(matrix + sparse.diags_array(self._loops))
        return matrix

    @cached_property
    def _kernel_form(self) -> KernelForm:
        return KernelForm(
            Rows(self._offsets, self._neighbors, self._weights, self._loops)
        )

    def __getstate__(self) -> dict[str, Any]:
        return with_format({k: v for k, v in vars(self).items() if k != "_kernel_form"})

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(checked_state(state, Graph))

    def __repr__(self) -> str:
        return f"<Graph of {self.n_nodes:,} nodes and {self.n_edges:,} edges>"


def _checked_names(names: Iterable[Hashable] | None, n_nodes: int) -> Nodes:
    if names is None:
        return range(n_nodes)
    nodes = names if isinstance(names, range) else list(names)
    n_distinct = len(nodes if isinstance(nodes, range) else set(nodes))
    if not n_distinct == len(nodes) == n_nodes:
        raise ValueError(
            f"nodes must hold {n_nodes} distinct names; got {len(nodes)}, of which "
            f"{n_distinct} are distinct."
        )
    return nodes


def kernel_form(graph: Graph) -> KernelForm:
    """Return the graph as kernels take it."""
    return graph._kernel_form  # noqa: SLF001


def as_graph(
    data: Any, weight: Hashable | None = "weight", n_threads: int | None = None
) -> Graph:
    """Like ``Graph(data)``, without copying a graph that is already checked."""
    if isinstance(data, Graph) and weight is not None:
        return data
    return Graph(data, weight=weight, n_threads=n_threads)


def graph_of_edges(edges: Edges | Matrix, *, weighted: bool) -> Graph:
    matrix, account = edges.merged()
    graph = Graph(matrix, weight="weight" if weighted else None)
    graph.nodes = edges.nodes
    if not edges.has_distinct_names:
        graph.nodes = _checked_names(edges.nodes, graph.n_nodes)
    graph.account = account | graph.account
    return graph
