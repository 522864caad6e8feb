"""Edges that each belong to a layer or a snapshot, and their null model."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from mocd._core import CSRGraph, NullModel, symmetric_rows

# A sparse table pays with more terms than this, and under this share of its masses.
FEW_TERMS, SPARSE_SHARE = 4, 0.25


class LayeredEdges(NamedTuple):
    """Each edge or arc of each layer, once."""

    sources: np.ndarray
    targets: np.ndarray
    weights: np.ndarray
    layers: np.ndarray
    n_nodes: int
    has_arcs: bool

    @classmethod
    def of(cls, matrices: Sequence[sparse.csr_array], has_arcs: bool) -> LayeredEdges:
        """List the entries of square matrices, which are symmetric without arcs."""
        parts = []
        for layer, matrix in enumerate(matrices):
            rows = np.arange(matrix.shape[0], dtype=np.int32)
            rows = rows.repeat(np.diff(matrix.indptr))
            kept = slice(None) if has_arcs else rows <= matrix.indices
            ends = rows[kept], matrix.indices[kept].astype(np.int32)
            layers = np.full(len(ends[0]), layer, dtype=np.int32)
            parts.append((*ends, matrix.data[kept].astype(float), layers))
        sources, targets, weights, layers = map(
            np.concatenate, zip(*parts, strict=True)
        )
        return cls(sources, targets, weights, layers, matrices[0].shape[0], has_arcs)

    def where(self, is_kept: np.ndarray) -> LayeredEdges:
        sources, targets, weights, layers = (each[is_kept] for each in self[:4])
        return LayeredEdges(sources, targets, weights, layers, *self[4:])

    def graph(self, even_masses: Sequence[np.ndarray] = ()) -> CSRGraph:
        """Return the sum of the layers, in which each keeps a null model of its own.

        `even_masses` stand in for the degrees at the one or two ends of the edges.
        """
        model = self.null_model(even_masses) if len(self.weights) else None
        return CSRGraph(*self.rows(), self.degrees(), model)

    def rows(self) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
        offsets, neighbors, weights = symmetric_rows(
            self.sources, self.targets, self.weights, self.n_nodes
        )
        if not (is_linked := weights != 0).all():  # signs have cancelled
            offsets = np.append(0, is_linked.cumsum())[offsets]
            neighbors, weights = neighbors[is_linked], weights[is_linked]
        return offsets, neighbors, None if (weights == 1).all() else weights

    def degrees(self) -> np.ndarray:
        sizes, ends = np.abs(self.weights), (self.sources, self.targets)
        return np.add(
            *(np.bincount(end, sizes, self.n_nodes) for end in ends), dtype=float
        )

    def null_model(self, even_masses: Sequence[np.ndarray] = ()) -> NullModel:
        """Each sign of each layer is a part, with a term for each side of its edges."""
        keys, sizes = 2 * self.layers + (self.weights < 0), np.abs(self.weights)
        totals = np.bincount(keys, sizes)
        used = np.flatnonzero(totals)
        volume = 2 * totals.sum()
        n_sides = len(even_masses) or 1 + self.has_arcs
        shares = np.where(used % 2, -2, 2) * totals[used] / volume / n_sides
        shares = shares.repeat(n_sides)
        if even_masses:
            sides = np.column_stack(
                [each * volume / each.sum() for each in even_masses]
            )
            table: np.ndarray | sparse.csr_array = np.tile(sides, len(used))
        else:
            terms = (np.cumsum(totals > 0, dtype=np.int32) - 1)[keys] * n_sides
            table = self._masses(sizes, terms, len(shares))
            scales = (volume * n_sides / 2 / totals[used]).repeat(n_sides)
            if isinstance(table, np.ndarray):
                table *= scales
            else:
                table.data *= scales[table.indices]
        partners = np.arange(len(shares)) ^ (n_sides - 1)
        # The resolution acts on the positive edges alone, so that larger means finer.
        negative = -shares.clip(max=0).sum()
        return NullModel(table, volume, partners, shares, shares > 0, negative)

    def _masses(
        self, sizes: np.ndarray, terms: np.ndarray, width: int
    ) -> np.ndarray | sparse.csr_array:
        """Return each node's degree in each term."""
        ends = (self.sources, terms), (self.targets, terms + self.has_arcs)
        n_cells = self.n_nodes * width
        if width <= FEW_TERMS:
            cells = (nodes.astype(np.intp) * width + own for nodes, own in ends)
            sums = (np.bincount(each, sizes, n_cells) for each in cells)
            return np.add(*sums).reshape(-1, width)
        sent, received = (
            sparse.csr_array((sizes, end), (self.n_nodes, width)) for end in ends
        )
        table = sent + received
        return table if table.nnz < SPARSE_SHARE * n_cells else table.toarray()
