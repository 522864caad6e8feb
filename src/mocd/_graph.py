"""The one gate: any input becomes a checked, canonical graph."""

from __future__ import annotations

import copy
from collections.abc import Hashable, Iterable
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import sparse

from mocd._convert import Nodes, matrix_and_nodes
from mocd._core.csr import CSRGraph
from mocd._edges import Edges, Matrix, edges_of_table
from mocd._matrix import Rows, check_square, rows_of_matrix
from mocd._threads import usable_threads

# Lighter edges, relative to the heaviest, would underflow when volumes are multiplied.
_LIGHTEST = 1e-100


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
            rows: Any = data._rows()
            names: Nodes | None = data.nodes
        else:
            rows, names = matrix_and_nodes(data, weight)
        if not isinstance(rows, Rows):
            rows = rows_of_matrix(rows, usable_threads(n_threads))
        self._offsets, self._neighbors, self._weights, self._loops = rows
        self.n_nodes: int = len(self._loops)
        self.n_edges: int = len(self._neighbors) // 2
        check_square((self.n_nodes, self.n_nodes))
        self.nodes: Nodes = self._checked_names(names if nodes is None else nodes)
        if weight is None:
            self._weights, self._loops = np.ones(1), np.sign(self._loops)
        self.account["self-loops"] = int(np.count_nonzero(self._loops))

    def _rows(self) -> Rows:
        return Rows(self._offsets, self._neighbors, self._weights, self._loops)

    def _checked_names(self, names: Iterable[Hashable] | None) -> Nodes:
        if names is None:
            return range(self.n_nodes)
        nodes = names if isinstance(names, range) else list(names)
        n_distinct = len(nodes if isinstance(nodes, range) else set(nodes))
        if not n_distinct == len(nodes) == self.n_nodes:
            raise ValueError(
                f"nodes must hold {self.n_nodes} distinct names; got {len(nodes)}, of "
                f"which {n_distinct} are distinct."
            )
        return nodes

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
    def _unit(self) -> float:
        """The caller's weight that kernels see as 1."""
        return float(self._weights.max() if self.n_edges else self._loops.max() or 1)

    @cached_property
    def _exact(self) -> CSRGraph:
        """The graph for measuring partitions."""
        return self._scaled(rounded=False)

    @cached_property
    def _searched(self) -> CSRGraph:
        """The graph for searching, which is the same whatever the weights' unit."""
        return self._scaled(rounded=True)

    def _scaled(self, *, rounded: bool) -> CSRGraph:
        scale = partial(without_unit, unit=self._unit, rounded=rounded)
        weights = scale(self._weights) if len(self._weights) > 1 else None
        degrees = row_sums(self._offsets, weights)
        looped = np.flatnonzero(self._loops)
        degrees[looped] += 2 * scale(self._loops[looped])
        return CSRGraph(self._offsets, self._neighbors, weights, degrees)

    def _reweighted(self, factors: np.ndarray) -> Graph:
        """Return a graph whose entries are these many times as heavy; loops stay."""
        graph = copy.copy(self)
        graph._weights = self._weights / self._unit * factors
        graph._loops = self._loops / self._unit
        return graph

    def __getstate__(self) -> dict[str, Any]:
        cached = "_unit", "_exact", "_searched"
        return {key: value for key, value in vars(self).items() if key not in cached}

    def __repr__(self) -> str:
        return f"<Graph of {self.n_nodes:,} nodes and {self.n_edges:,} edges>"


def without_unit(weights: np.ndarray, unit: float, *, rounded: bool) -> np.ndarray:
    """Divide by the unit. The last bits depend on it, and break ties unless rounded."""
    with np.errstate(over="ignore", under="ignore"):
        ratios = np.clip(weights / unit, _LIGHTEST, 1 / _LIGHTEST)
    if not rounded:
        return ratios
    fractions, exponents = np.frexp(ratios)
    return np.ldexp(fractions.astype(np.float32).astype(np.float64), exponents)


def row_sums(offsets: np.ndarray, weights: np.ndarray | None) -> np.ndarray:
    sums = np.diff(offsets).astype(np.float64)
    if weights is not None:
        filled = np.flatnonzero(sums)
        sums[filled] = np.add.reduceat(weights, offsets[filled])
    return sums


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
    # Names that a scanner has numbered are distinct, and checking millions takes long.
    is_scanned = edges.account.get("format") == "edge list"
    graph.nodes = edges.nodes if is_scanned else graph._checked_names(edges.nodes)
    graph.account = account | graph.account
    return graph
