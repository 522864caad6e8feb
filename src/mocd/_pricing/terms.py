"""W as the kernels read it: sparse rows, a diagonal, and two vectors."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mocd._core import CSRGraph
from mocd._pricing.problem import PricingProblem


class Rows(NamedTuple):
    """Plain arrays: on a small graph, scipy's checks would outlast the search."""

    offsets: np.ndarray
    neighbors: np.ndarray
    weights: np.ndarray

    def where(self, is_kept: np.ndarray) -> Rows:
        if is_kept.all():
            return self
        kept = np.flatnonzero(is_kept)
        offsets = kept.searchsorted(self.offsets).astype(np.int64, copy=False)
        return Rows(offsets, self.neighbors[kept], self.weights[kept])


class Terms:
    """``rows`` is the part of W that is not of low rank, without its diagonal."""

    def __init__(self, problem: PricingProblem) -> None:
        self.degrees, self.node_duals = problem.degrees, problem.node_duals
        pairs = problem.shares
        if problem.pair_duals.nnz:
            pairs = pairs - problem.pair_duals
        pairs.sort_indices()
        self.diagonal = pairs.diagonal() - self.degrees**2 - self.node_duals
        neighbors = pairs.indices.astype(np.int32, copy=False)
        nodes = np.arange(problem.n_nodes, dtype=np.int32).repeat(np.diff(pairs.indptr))
        rows = Rows(pairs.indptr.astype(np.int64), neighbors, pairs.data)
        self.rows = rows.where((nodes != neighbors) & (pairs.data != 0))

    def attracting_part(self) -> CSRGraph:
        rows = self.rows.where(self.rows.weights > 0)
        return CSRGraph(*rows, np.maximum(self.degrees, 0))
