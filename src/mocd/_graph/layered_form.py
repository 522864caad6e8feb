"""Any kind of graph as kernels take it: one symmetric graph, and a null model."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import sparse

from mocd._core import CSRGraph, NullModel
from mocd._graph.forms import ratios_to
from mocd._graph.kinds import Layers
from mocd._utils import positive_part


class LayeredForm:
    """It offers what `KernelForm` does for any graph, and nothing about weights' units.

    Each layer counts by its weight, whatever the unit of its edges.
    """

    def __init__(self, layers: Layers, null_model: str = "degree") -> None:
        self.layers, self._null_model = layers, null_model
        self._n_nodes = layers.matrices[0].shape[0]
        shares = zip(layers.matrices, layers.weights or (1.0,), strict=True)
        self._counted = [(each, share) for each, share in shares if share and each.nnz]

    @property
    def n_observed(self) -> int:
        """The number of edges or arcs in all layers, with the self-loops."""
        return sum(
            (matrix if self.layers.has_arcs else sparse.triu(matrix)).nnz
            for matrix, _ in self._counted
        )

    @cached_property
    def exact(self) -> CSRGraph:
        return self._csr_graph(rounded=False)

    @cached_property
    def searched(self) -> CSRGraph:
        is_even = all(np.ptp(np.abs(matrix.data)) == 0 for matrix, _ in self._counted)
        return self.exact if is_even else self._csr_graph(rounded=True)

    def chances(self, labels: np.ndarray) -> np.ndarray:
        """Return a new edge's chance to end in each community, by layer and sign."""
        chances = np.zeros((len(self.layers.matrices), 2, labels.max() + 1))
        for by_sign, matrix in zip(chances, self.layers.matrices, strict=True):
            entries = matrix.tocoo()
            weights = entries.data / (np.abs(entries.data).max(initial=0) or 1)
            if not self.layers.has_arcs:
                weights = weights * (1 + (entries.row == entries.col))
            for shares, sign in zip(by_sign, (1, -1), strict=True):
                ends, masses = labels[entries.col], (sign * weights).clip(0)
                if self._null_model == "constant" and masses.any():
                    ends, masses = labels, self._equal_masses()[-1]
                shares[:] = np.bincount(ends, masses, len(shares)) / (masses.sum() or 1)
        return chances

    def with_layers(self, layers: Layers) -> LayeredForm:
        return LayeredForm(layers, self._null_model)

    def restricted(self, nodes: np.ndarray) -> LayeredForm:
        """Return the graph of these ascending nodes, which are whole components."""
        layers = self.layers.each(lambda matrix: matrix[nodes][:, nodes])
        if layers.n_rows is not None:
            layers = layers._replace(n_rows=int(np.searchsorted(nodes, layers.n_rows)))
        return self.with_layers(layers)

    def _csr_graph(self, *, rounded: bool) -> CSRGraph:
        links = sparse.csr_array((self._n_nodes,) * 2)
        degrees = np.zeros(self._n_nodes)
        terms = []
        for arcs in self._weighed_arcs(rounded):
            links = links + (arcs + arcs.T if self.layers.has_arcs else arcs)
            for sign in 1, -1:
                part = positive_part(sign * arcs)
                ends = [part.sum(axis=1)]
                if self.layers.has_arcs:
                    ends.append(part.sum(axis=0))
                if part.nnz:
                    degrees += sum(ends)
                    terms.append((sign, ends))
        links = sparse.csr_array(links - sparse.diags_array(links.diagonal()))
        links.eliminate_zeros()
        links.sort_indices()
        return CSRGraph(
            links.indptr.astype(np.int64),
            links.indices.astype(np.int32),
            None if (links.data == 1).all() else links.data,
            degrees,
            self._model_of(terms, degrees.sum()) if terms else None,
        )

    def _weighed_arcs(self, rounded: bool) -> Iterator[sparse.csr_array]:
        """Yield each layer with a total weight in proportion to its share."""
        layers, factors = [], []
        for matrix, share in self._counted:
            arcs, sizes = matrix.copy(), np.abs(matrix.data)
            arcs.data = np.sign(arcs.data) * ratios_to(sizes.max(), sizes, rounded)
            if not self.layers.has_arcs:
                arcs = arcs + sparse.diags_array(arcs.diagonal())  # a loop has two ends
            layers.append(arcs)
            factors.append(share / np.abs(arcs.data).sum())
        for arcs, factor in zip(layers, factors, strict=True):
            yield arcs * max(factor / max(factors), 1e-100)

    def _model_of(
        self, terms: list[tuple[int, list[np.ndarray]]], volume: float
    ) -> NullModel:
        """Each term has a sign, and the degrees at the one or two ends of its edges."""
        masses: list[np.ndarray] = []
        partners: list[int] = []
        shares: list[float] = []
        for sign, ends in terms:
            share = sign * np.sum(ends) / volume
            if self._null_model == "constant":
                ends = self._equal_masses()
            partners += reversed(range(len(masses), len(masses) + len(ends)))
            shares += [share / len(ends)] * len(ends)
            masses += [np.multiply(end, volume / end.sum(), out=end) for end in ends]
        # The resolution acts on the positive edges alone, so that larger means finer.
        is_scaled, negative = [s > 0 for s in shares], -np.minimum(shares, 0).sum()
        table = np.column_stack(masses)
        return NullModel(table, volume, partners, shares, is_scaled, negative)

    def _equal_masses(self) -> list[np.ndarray]:
        if self.layers.n_rows is None:
            return [np.ones(self._n_nodes)]
        is_row = np.arange(self._n_nodes) < self.layers.n_rows
        return [is_row * 1.0, ~is_row * 1.0]
