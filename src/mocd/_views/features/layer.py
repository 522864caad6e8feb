"""Features become edges: each node is joined to those whose features are nearest."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from mocd._core import Effort
from mocd._graph import Graph, added_up, kernel_form, n_rows_of
from mocd._utils import (
    can_approximate,
    nearest_rows,
    positive_part,
    progress,
    thread_limit,
    warn,
)
from mocd._views.features.encoding import encoded
from mocd._views.features.sharing import sharing_of

MOST_STEPS = 4  # of smoothing; beyond them, little of a node's own features is left
# Noise spreads over all directions. Smoothing ends once the variance is in this share.
CONCENTRATED = 0.4
# If no column's correlation reaches this, all are still mostly noise after one step.
FAINT, FAINT_STEPS = 0.25, 3
MANY_COLUMNS = 8  # from which the direction of a row says more than its length
JITTER = 1e-3  # so that equal rows choose their neighbours at random


class Featured(NamedTuple):
    graph: Graph  # to search, on the caller's nodes
    weight: float


def with_features(
    graph: Graph, features: Any, settings: Any, title: str | None
) -> Featured:
    """``settings`` is the estimator, with feature_weight, n_neighbors and n_threads."""
    if n_rows_of(graph) is not None:
        raise ValueError(
            "features cannot describe two kinds of node, and the graph is two-mode."
        )
    with (
        thread_limit(settings.n_threads),
        progress(title, 3, "step with features") as advance,
    ):
        columns, links = encoded(features, graph), _attractions(graph)
        advance()
        correlations, certainty = sharing_of(columns, links)
        weight = settings.feature_weight
        if weight == "auto":
            # Two sources count the same, as far as the second is certain.
            weight = certainty / 2 if links.nnz else 1.0
        if not columns.shape[1] or weight == 0:
            if settings.feature_weight != 0:
                warn(
                    "Neighbours share no feature more than chance would, so the "
                    "features are not used."
                )
            return Featured(graph, 0.0)
        rows = (
            _smoothed(columns, correlations, links)
            if correlations.max() > 0
            else columns
        )
        advance()
        layer = _nearest(rows, settings, title)
    layers = kernel_form(graph).layers
    shares = [(1 - weight) * share for share in layers.weights or (1.0,)]
    both = layers._replace(
        matrices=(*layers.matrices, layer), weights=(*shares, weight)
    )
    return Featured(Graph(both, nodes=graph.nodes), float(weight))


def _attractions(graph: Graph) -> sparse.csr_array:
    """Return the positive edges of all layers, undirected, and of mean weight 1."""
    links = positive_part(added_up(kernel_form(graph).layers.in_proportion()))
    links = links / (links.data.max(initial=0) or 1)
    links = sparse.triu(links + links.T, 1, "csr")
    return sparse.csr_array(links + links.T) * (links.nnz / (links.sum() or 1))


def _smoothed(
    columns: np.ndarray, correlations: np.ndarray, links: sparse.csr_array
) -> np.ndarray:
    """Add to each row its mean over ever longer walks, until the noise is gone.

    A column counts by the root of its correlation: the size of its shared part.
    """
    kept = np.flatnonzero(correlations > 0)
    has_many = len(kept) >= MANY_COLUMNS
    step = columns[:, kept] * np.sqrt(correlations[kept], dtype=np.float32)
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
    return rows


def _of_length_one(rows: np.ndarray) -> np.ndarray:
    return rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-12)


def _n_directions(rows: np.ndarray) -> float:
    """Return over how many directions the variance is spread, were they all equal."""
    covariance = np.atleast_2d(np.cov(rows[:: 1 + len(rows) // 50_000].T))
    return float(covariance.trace() ** 2 / (np.square(covariance).sum() or 1))


def _nearest(rows: np.ndarray, settings: Any, title: str | None) -> sparse.csr_array:
    """A node of which nothing is known gets no neighbour."""
    from sklearn.neighbors import NearestNeighbors

    size, known = len(rows), np.flatnonzero(rows.any(axis=1))
    noise = np.random.default_rng(0).standard_normal(rows[known].shape, np.float32)
    rows = np.ascontiguousarray(rows[known] + JITTER * rows.std() * noise, np.float32)
    # After smoothing, the nearest rows are often a node's neighbours in the graph. It
    # takes as many again to reach beyond them, where that is affordable.
    wanted = settings.n_neighbors * (2 if size < Effort.NARROW_LAYER_FROM else 1)
    count = min(wanted, math.isqrt(len(rows)), len(rows) - 1)
    if count < 1:
        return sparse.csr_array((size, size))
    is_approximate = len(rows) >= Effort.APPROXIMATE_FROM and can_approximate(
        rows.shape
    )
    index = None if is_approximate else NearestNeighbors().fit(rows)
    arcs = nearest_rows(rows, count, index, settings.n_threads, title).tocoo()
    links = sparse.csr_array(
        (arcs.data, (known[arcs.row], known[arcs.col])), (size,) * 2
    )
    return sparse.csr_array(links + links.T).sign()
