"""Features become edges: each node is joined to those whose features are nearest."""

from __future__ import annotations

import math

import numpy as np
from scipy import sparse

from mocd._core import Effort
from mocd._features.sharing import shared_part
from mocd._neighbors import join_nearest

MOST_STEPS = 4  # of smoothing; beyond them, little of a node's own features is left
# Noise spreads over all directions. Smoothing ends once the variance is in this share.
CONCENTRATED = 0.4
# If no column's correlation reaches this, all are still mostly noise after one step.
FAINT, FAINT_STEPS = 0.25, 3
MANY_COLUMNS = 8  # from which the direction of a row says more than its length
JITTER = 1e-3  # so that equal rows choose their neighbours at random


def smoothed(
    columns: np.ndarray, correlations: np.ndarray, links: sparse.csr_array
) -> np.ndarray:
    """Add to each row its mean over ever longer walks, until the noise is gone."""
    step = shared_part(columns, correlations)
    has_many = step.shape[1] >= MANY_COLUMNS
    step = _of_length_one(step) if has_many else step
    lazy = links + sparse.eye_array(len(step))
    walk = sparse.csr_array(sparse.diags_array(1 / lazy.sum(axis=1)) @ lazy, dtype="f4")
    total = step.copy()
    n_fewest = FAINT_STEPS if correlations.max() < FAINT else 1
    for n_steps in range(1, MOST_STEPS + 1):
        total += (step := walk @ step)
        rows = _of_length_one(total) if has_many else total
        if (
            n_steps >= n_fewest
            and _n_directions(rows) < CONCENTRATED * columns.shape[1]
        ):
            break
    return _jittered(rows)


def _jittered(rows: np.ndarray) -> np.ndarray:
    """Equal features with equal surroundings are the best reason to join two nodes."""
    noise = np.random.default_rng(0).standard_normal(rows.shape, np.float32)
    return rows + JITTER * rows.std() * noise * rows.any(axis=1, keepdims=True)


def _of_length_one(rows: np.ndarray) -> np.ndarray:
    return rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-12)


def _n_directions(rows: np.ndarray) -> float:
    """Return over how many directions the variance is spread, were they all equal."""
    covariance = np.atleast_2d(np.cov(rows[:: 1 + len(rows) // 50_000].T))
    return float(covariance.trace() ** 2 / (np.square(covariance).sum() or 1))


def nearest_layer(
    rows: np.ndarray, n_neighbors: int, n_threads: int, title: str | None
) -> sparse.csr_array:
    """A node of which nothing is known gets no neighbour."""
    size, known = len(rows), np.flatnonzero(rows.any(axis=1))
    # After smoothing, the nearest rows are often a node's neighbours in the graph. It
    # takes as many again to reach beyond them, where that is affordable.
    wanted = n_neighbors * (2 if size < Effort.NARROW_LAYER_FROM else 1)
    count = min(wanted, math.isqrt(len(known)), len(known) - 1)
    if count < 1:
        return sparse.csr_array((size, size))
    arcs = join_nearest(
        rows[known],
        count,
        approximate_from=Effort.APPROXIMATE_FROM,
        n_threads=n_threads,
        title=title,
    ).links.tocoo()
    ends = known[arcs.row], known[arcs.col]
    links = sparse.csr_array((arcs.data, ends), (size, size))
    return sparse.csr_array(links.maximum(links.T))
