"""Any kind of graph as kernels take it: one symmetric graph, and a null model."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mocd._core import CSRGraph
from mocd._graph.forms import ratios_to
from mocd._graph.kinds import Layers
from mocd._graph.layered_edges import LayeredEdges


class LayeredForm:
    """It offers what `KernelForm` does for any graph, and nothing about weights' units.

    Each layer counts by its weight, whatever the unit of its edges.
    """

    def __init__(self, layers: Layers, null_model: str = "degree") -> None:
        self.layers, self._null_model = layers, null_model
        self._n_nodes = layers.matrices[0].shape[0]
        self._shares = np.array(layers.weights or (1.0,))

    @property
    def _edges(self) -> LayeredEdges:
        """Those of the layers that count. They are large, so they are not kept."""
        edges = LayeredEdges.of(self.layers.matrices, self.layers.has_arcs)
        return (
            edges if self._shares.all() else edges.where(self._shares[edges.layers] > 0)
        )

    @cached_property
    def _heaviest(self) -> np.ndarray:
        sizes = (np.abs(matrix.data) for matrix in self.layers.matrices)
        return np.array([each.max(initial=0) or 1 for each in sizes])

    @cached_property
    def n_observed(self) -> int:
        """The number of edges or arcs in all layers, with the self-loops."""
        return len(self._edges.weights)

    @cached_property
    def exact(self) -> CSRGraph:
        return self._csr_graph(rounded=False)

    @cached_property
    def searched(self) -> CSRGraph:
        pairs = zip(self.layers.matrices, self._heaviest, strict=True)
        is_even = all((np.abs(matrix.data) == size).all() for matrix, size in pairs)
        return self.exact if is_even else self._csr_graph(rounded=True)

    def expected_shares(self, labels: np.ndarray) -> np.ndarray:
        """Return a new edge's chance to end in each community, by layer and sign."""
        edges = LayeredEdges.of(self.layers.matrices, self.layers.has_arcs)
        shape = len(self._shares), 2, labels.max() + 1
        parts = (2 * edges.layers.astype(np.intp) + (edges.weights < 0)) * shape[2]
        sizes = np.abs(edges.weights) / self._heaviest[edges.layers]
        chances = np.zeros(shape)
        for ends in (edges.targets, edges.sources)[: 2 - edges.has_arcs]:
            chances += np.bincount(parts + labels[ends], sizes, chances.size).reshape(
                shape
            )
        if self._null_model == "constant":
            even = np.bincount(labels, self._equal_masses()[-1])
            chances = chances.any(axis=2, keepdims=True) * even
        totals = chances.sum(axis=2, keepdims=True)
        return chances / np.where(totals, totals, 1)

    def with_layers(self, layers: Layers) -> LayeredForm:
        return LayeredForm(layers, self._null_model)

    def restricted(self, nodes: np.ndarray) -> LayeredForm:
        """Return the graph of these ascending nodes, and of the edges among them."""
        layers = self.layers.each(lambda matrix: matrix[nodes][:, nodes])
        if layers.n_rows is not None:
            layers = layers._replace(n_rows=int(np.searchsorted(nodes, layers.n_rows)))
        return self.with_layers(layers)

    def _csr_graph(self, *, rounded: bool) -> CSRGraph:
        """Give each layer a total weight in proportion to its share."""
        edges = self._edges
        if not len(edges.weights):
            return edges.graph()
        weights = np.sign(edges.weights) * ratios_to(
            self._heaviest[edges.layers], np.abs(edges.weights), rounded
        )
        totals = np.bincount(edges.layers, np.abs(weights), len(self._shares))
        factors = self._shares / np.where(totals, totals, np.inf)
        weights *= (factors / factors.max()).clip(1e-100)[edges.layers]
        is_even = self._null_model == "constant"
        return edges._replace(weights=weights).graph(self._equal_masses() * is_even)

    def _equal_masses(self) -> list[np.ndarray]:
        if self.layers.n_rows is None:
            return [np.ones(self._n_nodes)]
        is_row = np.arange(self._n_nodes) < self.layers.n_rows
        return [is_row * 1.0, ~is_row * 1.0]
