"""A checked graph as kernels take it: without names, and with weights of about 1."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mocd._core import CSRGraph
from mocd._graph.kinds import Layers
from mocd._graph.matrix import Rows, matrix_of_rows, one_if_equal, rows_of_matrix

# Lighter edges, relative to the heaviest, would underflow when volumes are multiplied.
_LIGHTEST = 1e-100


class KernelForm:
    """What the other packages may know of a plain `Graph` beyond its attributes."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows

    @cached_property
    def unit(self) -> float:
        """The caller's weight that kernels see as 1."""
        has_edges = len(self.rows.neighbors) > 0
        return float((self.rows.weights if has_edges else self.rows.loops).max() or 1)

    @property
    def n_observed(self) -> int:
        """The number of edges, with the self-loops."""
        return len(self.rows.neighbors) // 2 + int(np.count_nonzero(self.rows.loops))

    @cached_property
    def exact(self) -> CSRGraph:
        """The graph for measuring partitions."""
        return self._csr_graph(rounded=False)

    @cached_property
    def searched(self) -> CSRGraph:
        """The graph for searching, which is the same whatever the weights' unit."""
        is_even = len(self.rows.weights) == 1 and not self.rows.loops.any()
        return self.exact if is_even else self._csr_graph(rounded=True)

    def scaled(self, weights: np.ndarray, *, rounded: bool) -> np.ndarray:
        return ratios_to(self.unit, weights, rounded)

    @property
    def layers(self) -> Layers:
        return Layers((matrix_of_rows(self.rows),))

    def expected_shares(self, labels: np.ndarray) -> np.ndarray:
        """Return a new edge's chance to end in each community, by layer and sign."""
        degrees = np.asarray(self.exact.degrees)
        shares = np.bincount(labels, degrees) / (self.exact.volume or 1)
        return np.array([[shares, np.zeros_like(shares)]])

    def with_layers(self, layers: Layers) -> KernelForm:
        return KernelForm(rows_of_matrix(layers.matrices[0], 1))

    def restricted(self, nodes: np.ndarray) -> KernelForm:
        """Return the graph of these ascending nodes, and of the edges among them."""
        offsets, neighbors, weights, loops = self.rows
        numbers = np.full(len(loops), -1, dtype=np.int32)
        numbers[nodes] = np.arange(len(nodes))
        neighbors = numbers[neighbors]
        kept = np.flatnonzero(
            (numbers >= 0).repeat(np.diff(offsets)) & (neighbors >= 0)
        )
        offsets = np.append(np.searchsorted(kept, offsets[nodes]), len(kept))
        weights = one_if_equal(weights[kept]) if len(weights) > 1 else weights
        return KernelForm(Rows(offsets, neighbors[kept], weights, loops[nodes]))

    def reweighted(self, factors: np.ndarray) -> KernelForm:
        """Return a graph whose entries are these many times as heavy; loops stay."""
        offsets, neighbors, weights, loops = self.rows
        heavier = weights / self.unit * factors
        return KernelForm(Rows(offsets, neighbors, heavier, loops / self.unit))

    def _csr_graph(self, *, rounded: bool) -> CSRGraph:
        offsets, neighbors, given, loops = self.rows
        weights = self.scaled(given, rounded=rounded) if len(given) > 1 else None
        degrees = _row_sums(offsets, weights)
        looped = np.flatnonzero(loops)
        degrees[looped] += 2 * self.scaled(loops[looped], rounded=rounded)
        return CSRGraph(offsets, neighbors, weights, degrees)


def ratios_to(
    unit: float | np.ndarray, weights: np.ndarray, rounded: bool
) -> np.ndarray:
    """Divide by the unit. The last bits depend on it, and break ties if kept."""
    with np.errstate(over="ignore", under="ignore"):
        ratios = np.clip(weights / unit, _LIGHTEST, 1 / _LIGHTEST)
    if rounded:  # to the 24 bits of a float32, but of any size (Veltkamp's split)
        excess = ratios * (2.0**29 + 1)
        ratios -= excess
        ratios += excess
    return ratios


def _row_sums(offsets: np.ndarray, weights: np.ndarray | None) -> np.ndarray:
    sums = np.diff(offsets).astype(np.float64)
    if weights is not None:
        filled = np.flatnonzero(sums)
        sums[filled] = np.add.reduceat(weights, offsets[filled])
    return sums
