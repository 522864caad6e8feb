"""How far neighbours share each feature, and whether chance could explain that."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

SAMPLED_EDGES = 100_000
# Standard errors: for all columns together, for the best of many, and for keeping one.
TOGETHER, ALONE, KEPT = 4.0, 4.5, 2.0
UNEXPLAINED = 0.1  # of what neighbours share; a few misplaced nodes leave up to so much


class Sharing(NamedTuple):
    correlations: np.ndarray  # across an edge, for each column; 0 where that is chance
    certainty: float  # 0 unless the features as a whole are shared, and at most 1


def sharing_of(columns: np.ndarray, links: sparse.csr_array) -> Sharing:
    """Correlate the two ends of the edges, which is Moran's I."""
    if not links.nnz or not columns.shape[1]:
        return Sharing(np.zeros(columns.shape[1]), 0.0)
    nodes, weights = sampled_edges(links)
    ends = columns[nodes]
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


def shared_part(columns: np.ndarray, correlations: np.ndarray) -> np.ndarray:
    """A column counts by the root of its correlation: the size of its shared part."""
    kept = np.flatnonzero(correlations > 0)
    return columns[:, kept] * np.sqrt(correlations[kept], dtype=np.float32)


def is_shared_within(
    columns: np.ndarray, links: sparse.csr_array, labels: np.ndarray
) -> bool:
    """Whether neighbours are more alike than other members of their community are.

    If not, the communities explain all that neighbours share.
    """
    nodes, weights = sampled_edges(links)
    is_inside, sizes = np.equal(*labels[nodes]), np.bincount(labels)
    if not is_inside.any():
        return True
    means = np.column_stack([np.bincount(labels, each) / sizes for each in columns.T])
    residuals = columns - means.astype(np.float32)[labels]
    # Deviations from their own mean sum to 0, so two at random are a little opposed.
    spreads = np.bincount(labels, np.square(residuals).sum(axis=1))
    by_chance = -spreads / np.maximum(sizes * (sizes - 1.0), 1)
    inner, shares = nodes[:, is_inside], weights[is_inside] / weights[is_inside].sum()
    excess = np.einsum("ij,ij->i", *residuals[inner]) - by_chance[labels[inner[0]]]
    within, overall = shares @ excess, weights @ np.einsum("ij,ij->i", *columns[nodes])
    error = np.sqrt(np.square(shares) @ np.square(excess - within))
    return bool(within - KEPT * error > UNEXPLAINED * overall)


def shared_categories(
    columns: list[np.ndarray], links: sparse.csr_array
) -> list[np.ndarray]:
    """Keep the columns of codes that neighbours share, if any one surely is shared."""
    if not links.nnz:
        return columns
    nodes, weights = sampled_edges(links)
    scores = []
    for codes in columns:
        ends = codes[nodes] + 1
        shares = np.bincount(ends.ravel(), np.tile(weights, 2)) / 2
        chance = min(float(shares @ shares), 1 - 1e-9)
        excess = ((ends[0] == ends[1]) - chance) / np.sqrt(chance * (1 - chance))
        scores.append(_scores(excess[:, None], weights)[0])
    if max(scores) <= ALONE:
        return columns
    return [each for each, score in zip(columns, scores, strict=True) if score > KEPT]


def sampled_edges(links: sparse.csr_array) -> tuple[np.ndarray, np.ndarray]:
    """Return a row for each end of some edges, and their weights, which sum to 1."""
    edges = sparse.triu(links, 1, "coo")
    size = min(edges.nnz, SAMPLED_EDGES)
    drawn = np.random.default_rng(0).choice(edges.nnz, size, replace=False)
    weights = edges.data[drawn] / edges.data[drawn].sum()
    return np.stack([edges.row[drawn], edges.col[drawn]]), weights


def _scores(products: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Return each mean over its standard error.

    That is the larger of the usual one and the measured one, so that neither one edge
    within a rare category, nor the lack of any, looks like evidence.
    """
    means, squares = weights @ products, np.square(weights)
    measured = squares @ np.square(products - means.astype(np.float32))
    return means / np.sqrt(np.maximum(measured, squares.sum()))
