"""Edges and matrices as a source lists them, and what becomes of repeats."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import sparse

from mocd._core import is_listed_both_ways, symmetric_rows
from mocd._graph.matrix import (
    Nodes,
    Rows,
    check_square,
    checked_csr,
    one_if_equal,
    weight_range,
)
from mocd._utils import usable_threads

_DIRECTED = "directed, read as undirected"


@dataclass
class Edges:
    """Edges as listed: their ends are positions in ``nodes``."""

    nodes: Nodes
    sources: np.ndarray
    targets: np.ndarray
    weights: Any = None
    directed: bool | None = None  # None where the source does not say
    account: dict[str, Any] = field(default_factory=dict)
    has_distinct_names: bool = False  # known already; checking millions takes long

    def merged(self) -> tuple[Rows, dict[str, Any]]:
        """Return the graph's rows, and an account of the merge."""
        sources = self.sources.astype(np.int32, copy=False)
        targets = self.targets.astype(np.int32, copy=False)
        listed = weights = edge_weights(sources, targets, self.weights, self.nodes)
        direction = _DIRECTED if self.directed else "undirected"
        if not self.directed and is_listed_both_ways(sources, targets, weights):
            # Adding both directions would halve the share of the self-loops.
            once = sources <= targets
            sources, targets = sources[once], targets[once]
            weights = None if weights is None else weights[once]
            direction = "undirected, listed both ways"
        rows = rows_of_edges(sources, targets, weights, len(self.nodes))
        n_listed = np.count_nonzero(listed) if listed is not None else len(self.sources)
        repeats = int(
            n_listed - len(rows.neighbors) // 2 - np.count_nonzero(rows.loops)
        )
        return rows, self.account | {"direction": direction, "merged repeats": repeats}


@dataclass
class Matrix:
    """An adjacency matrix as a file holds it."""

    nodes: Nodes
    values: Any
    account: dict[str, Any] = field(default_factory=dict)
    has_distinct_names: bool = False

    def merged(self) -> tuple[sparse.csr_array, dict[str, Any]]:
        matrix = checked_csr(self.values)
        check_square(matrix.shape)
        entries = self.values.nnz if sparse.issparse(self.values) else matrix.nnz
        is_triangle = not (sparse.triu(matrix, 1).nnz and sparse.tril(matrix, -1).nnz)
        is_directed = not is_triangle and (matrix != matrix.T).nnz > 0
        return matrix, self.account | {
            "direction": _DIRECTED if is_directed else "undirected",
            "merged repeats": entries - matrix.nnz,
        }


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
