"""Features as weights: an edge counts more, the more alike its two ends are."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from mocd._features.sharing import sampled_edges
from mocd._graph import Layers


def reweighted(
    layers: Layers, columns: np.ndarray, links: sparse.csr_array, weight: float
) -> Layers:
    """Multiply each edge by the chance that a pair so far apart is an edge at all.

    That chance is learnt from the edges and as many random pairs. It is the same at
    all distances if the features say nothing, so noise can do no harm. Negative edges
    and self-loops keep their weight beside the mean of the others.
    """
    from sklearn.isotonic import IsotonicRegression

    if not columns.shape[1]:
        return layers
    (ones, others), shares = sampled_edges(links)
    strangers = np.random.default_rng(0).permutation(others)
    distances = _distances(columns, np.tile(ones, 2), np.append(others, strangers))
    is_edge = np.repeat([1.0, 0.0], len(ones))
    curve = IsotonicRegression(increasing=False, out_of_bounds="clip")
    curve.fit(distances, is_edge, sample_weight=np.tile(shares, 2))
    chances = curve.predict(distances[: len(ones)])
    # Edges that were not drawn may lie where no drawn one does, and must not vanish.
    least, mean = chances[chances > 0].min(), shares @ chances

    def of_layer(matrix: sparse.csr_array) -> sparse.coo_array:
        edges = matrix.tocoo(copy=True)
        pulls = (edges.data > 0) & (edges.row != edges.col)
        if pulls.any():
            own = curve.predict(_distances(columns, edges.row[pulls], edges.col[pulls]))
            edges.data[pulls] *= (own.clip(least) / mean) ** (weight / (1 - weight))
        return edges

    return layers.each(of_layer)


def _distances(columns: np.ndarray, ones: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Return the squares, a column at a time, since there may be many edges."""
    squares = np.zeros(len(ones))
    for column in columns.T:
        column = np.ascontiguousarray(column)
        squares += np.square(column[ones] - column[others])
    return squares
