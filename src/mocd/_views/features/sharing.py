"""How far neighbours share each feature, and whether chance could explain that."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

SAMPLED_EDGES = 100_000
# Standard errors: for all columns together, for the best of many, and for keeping one.
TOGETHER, ALONE, KEPT = 4.0, 4.5, 2.0


class Sharing(NamedTuple):
    correlations: np.ndarray  # across an edge, for each column; 0 where that is chance
    certainty: float  # 0 unless the features as a whole are shared, and at most 1


def sharing_of(columns: np.ndarray, links: sparse.csr_array) -> Sharing:
    """Correlate the two ends of the edges, which is Moran's I."""
    edges = sparse.triu(links, 1, "coo")
    if not edges.nnz or not columns.shape[1]:
        return Sharing(np.zeros(columns.shape[1]), 0.0)
    size = min(edges.nnz, SAMPLED_EDGES)
    drawn = np.random.default_rng(0).choice(edges.nnz, size, replace=False)
    weights = edges.data[drawn] / edges.data[drawn].sum()
    ends = np.stack([columns[edges.row[drawn]], columns[edges.col[drawn]]])
    shares = weights.astype(np.float32) / 2
    ends -= (shares @ ends).sum(axis=0)
    ends /= np.maximum(np.sqrt((shares @ np.square(ends)).sum(axis=0)), 1e-6)
    products = ends[0] * ends[1]
    scores = _scores(products, weights)
    together = _scores(
        products.sum(axis=1, keepdims=True) / np.sqrt(len(scores)), weights
    )
    excess = max(together[0] / TOGETHER, scores.max() / ALONE)
    if excess <= 1:
        return Sharing(np.zeros(len(scores)), 0.0)
    # Columns that differ no more than by chance count alike (James and Stein).
    correlations, trust = weights @ products, 1 - 1 / max(scores.var(), 1)
    correlations, scores = (
        each.mean() + trust * (each - each.mean()) for each in (correlations, scores)
    )
    is_kept = scores >= min(KEPT * np.sqrt(trust), scores.max() / 2)
    return Sharing(correlations * is_kept, float(1 - (2 * excess) ** -2))


def _scores(products: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Return each mean over its standard error.

    That is the larger of the usual one and the measured one, so that neither one edge
    within a rare category, nor the lack of any, looks like evidence.
    """
    means, squares = weights @ products, np.square(weights)
    measured = squares @ np.square(products - means.astype(np.float32))
    return means / np.sqrt(np.maximum(measured, squares.sum()))
