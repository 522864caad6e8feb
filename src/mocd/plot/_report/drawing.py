"""The lines of the report's network: between nodes, or between communities' discs."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mocd._graph import Graph, Ties, added_up, kernel_form
from mocd.plot._layout import between, strongest
from mocd.plot._report.data import Data

MOST_DISCS = 60
N_WIDTHS = 5


class Links(NamedTuple):
    positive: sparse.csr_array
    negative: sparse.csr_array
    arcs: sparse.csr_array | None
    least_share: float = 0  # of the stronger direction, for the other to get a head

    @classmethod
    def of(cls, graph: Graph, ties: Ties) -> Links:
        if not graph.directed:
            return cls(*ties, None)
        matrices = kernel_form(graph).layers.in_proportion()
        return cls(*ties, added_up(list(map(abs, matrices))))

    def between(self, labels: np.ndarray, count: int) -> Links:
        """Some arc goes each way between most communities: only the main way shows."""
        positive, negative = (between(each, labels, count) for each in self[:2])
        arcs = None if self.arcs is None else between(self.arcs, labels, count)
        return Links(positive, negative, arcs, 0.5)

    def lines(self, count: int, places: np.ndarray | None = None) -> Data:
        """Return rows of two ends, a width, a sign, and a bit for each arrowhead."""
        rows, totals = [], []
        for links, sign, most in (
            (self.positive, 1, count),
            (self.negative, -1, count // 4),
        ):
            edges = strongest(links, most)
            totals.append([edges.nnz, sparse.triu(links, 1).nnz])
            if not edges.nnz:
                continue
            ends = np.column_stack([edges.row, edges.col])
            shares = np.sqrt(edges.data / edges.data.max())
            is_even = shares.min() > 0.999
            widths = np.ceil(N_WIDTHS * shares) * (not is_even)
            marks = widths, np.full(edges.nnz, sign), self._heads(ends)
            ends = ends if places is None else places[ends]
            rows += np.column_stack([ends, *marks]).astype(int).tolist()
        return {"lines": rows, "totals": totals}

    def _heads(self, ends: np.ndarray) -> np.ndarray:
        if self.arcs is None:
            return np.zeros(len(ends))
        there, back = (
            self.arcs[ends[:, 0], ends[:, 1]],
            self.arcs[ends[:, 1], ends[:, 0]],
        )
        least = self.least_share * np.maximum(there, back)
        return (there > least) + 2 * (back > least)


def spots_data(spots: np.ndarray, radii: np.ndarray) -> Data:
    values = spots.real, spots.imag, radii
    return {
        key: each.round(4).tolist() for key, each in zip("xyr", values, strict=True)
    }
