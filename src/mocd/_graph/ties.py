"""How strongly two nodes attract and repel, whatever the direction or the layer."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mocd._graph.graph import Graph, kernel_form
from mocd._graph.kinds import added_up, without_direction
from mocd._utils import positive_part


class Ties(NamedTuple):
    """Two symmetric matrices of sizes, in no unit, and far from overflow."""

    positive: sparse.csr_array
    negative: sparse.csr_array

    @classmethod
    def of(cls, graph: Graph) -> Ties:
        """Layers count by their weights, and signs do not cancel between them."""
        layers = kernel_form(graph).layers
        matrices = layers.in_proportion()
        heaviest = max(np.abs(matrix.data).max(initial=0) for matrix in matrices)

        def summed(sign: int) -> sparse.csr_array:
            parts = (positive_part(sign * m) if layers.signed else m for m in matrices)
            total = added_up([_scaled(part, heaviest) for part in parts])
            return without_direction(total) if layers.has_arcs else total

        nothing = sparse.csr_array(matrices[0].shape)
        return cls(summed(1), summed(-1) if layers.signed else nothing)

    def strongest_first(self) -> np.ndarray:
        """Return the nodes by their positive weight. Rounding decides no tie."""
        weights = self.positive.sum(axis=1).astype(np.float32)
        return np.argsort(-weights, kind="stable")


def _scaled(matrix: sparse.csr_array, heaviest: float) -> sparse.csr_array:
    """Divide by a power of two, which rounds nothing."""
    data = np.ldexp(matrix.data, -np.frexp(heaviest)[1])
    return sparse.csr_array((data, matrix.indices, matrix.indptr), matrix.shape)
