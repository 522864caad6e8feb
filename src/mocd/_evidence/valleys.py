"""Whether the density of rows dips between two clusters.

Any cut of a graph of neighbours beats chance, even in one round cloud. So clusters of
rows are real only if there are fewer rows between them than at their centres.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import bdtr

from mocd._evidence.links import NOBODY, nearest_communities
from mocd._labels import Measurements, indicator, numbered
from mocd._utils import libraries_on_one_thread

N_FOLDS = 5
MOST_COLUMNS = 50
FACING_ROWS = 30  # enough to show a gap, and too few to bend
ENOUGH_ROWS = 1000  # of the smaller cluster; more would only take longer


class Cloud:
    """The rows of some or all nodes, with a few dense columns."""

    def __init__(self, measurements: Measurements) -> None:
        self._nodes, self._rows = measurements.nodes, _reduced(measurements.rows)

    def splits(
        self, labels: np.ndarray, between: sparse.csr_array
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return each cluster's nearest, and the p-value of a valley between them."""
        of_cluster = indicator(labels[self._nodes], between.shape[0]).T.tocsr()
        members = np.split(of_cluster.indices, of_cluster.indptr[1:-1])
        nearest = self._nearest(of_cluster, between)
        adjacent = np.split(between.indices, between.indptr[1:-1])
        p_split, known = np.full(len(nearest), np.nan), {}
        with libraries_on_one_thread():
            for own in np.flatnonzero(nearest != NOBODY):
                # By their first rows, so that the clusters' numbers change nothing.
                a, b = sorted((own, nearest[own]), key=lambda c: list(members[c][:1]))
                if (a, b) not in known:
                    shared = np.intersect1d(adjacent[a], adjacent[b])
                    around = [members[c] for c in shared if c not in (a, b)]
                    known[a, b] = self._valley(members[a], members[b], around)
                    if b not in adjacent[a]:
                        gap = self._gap(members[a], members[b])
                        known[a, b] = min(2 * known[a, b], 2 * gap, 1)
                p_split[own] = known[a, b]
        return nearest, p_split

    def lumps(
        self, labels: np.ndarray, between: sparse.csr_array, level: float
    ) -> np.ndarray:
        """Join clusters that no valley parts, and return the lump of each node.

        Only the smaller joins the larger. Otherwise a few rows, in which no valley can
        show, would chain two lumps together.
        """
        from scipy.sparse.csgraph import connected_components

        while True:
            nearest, p_split = self.splits(labels, between)
            ranks = np.argsort(np.argsort(np.bincount(labels), kind="stable"))
            joining = np.flatnonzero((p_split >= level) & (ranks < ranks[nearest]))
            if not len(joining):
                return labels
            ends = joining.astype(np.int32), nearest[joining].astype(np.int32)
            joins = sparse.csr_array((np.ones(len(joining)), ends), between.shape)
            lumps = numbered(connected_components(joins, directed=False)[1])
            labels, members = lumps[labels], indicator(lumps)
            between = sparse.csr_array(members.T @ between @ members)

    def _nearest(
        self, of_cluster: sparse.csr_array, between: sparse.csr_array
    ) -> np.ndarray:
        """A cluster without outer edges is nearest to the one of the nearest centre."""
        from sklearn.neighbors import NearestNeighbors

        nearest, sizes = nearest_communities(between), np.diff(of_cluster.indptr)
        filled = np.flatnonzero(sizes)
        if len(filled) > 1 and (is_apart := nearest[filled] == NOBODY).any():
            centres = (of_cluster @ self._rows)[filled] / sizes[filled, None]
            found = NearestNeighbors(n_neighbors=1).fit(centres).kneighbors()[1][:, 0]
            nearest[filled[is_apart]] = filled[found[is_apart]]
        return nearest

    def _valley(
        self, first: np.ndarray, second: np.ndarray, around: list[np.ndarray]
    ) -> float:
        smaller = min(len(first), len(second))
        if smaller < N_FOLDS:
            return 1.0
        step = max(smaller // ENOUGH_ROWS, 1)
        others = np.sort(np.concatenate([first[:0], *around]))
        return valley(*(self._rows[each[::step]] for each in (first, second, others)))

    def _gap(self, first: np.ndarray, second: np.ndarray) -> float:
        """Test where two unlinked clusters come closest. No line parts two rings."""
        from sklearn.metrics import pairwise_distances_argmin_min

        if min(len(first), len(second)) <= FACING_ROWS:
            return 1.0
        sides = self._rows[first], self._rows[second]
        some, others = (each[:: max(len(each) // ENOUGH_ROWS, 1)] for each in sides)
        nearest, distances = pairwise_distances_argmin_min(some, others)
        ends = some[distances.argmin()], others[nearest[distances.argmin()]]
        one, other = (
            rows[np.square(rows - end).sum(axis=1).argsort(kind="stable")[:FACING_ROWS]]
            for rows, end in zip(sides, ends, strict=True)
        )
        return valley(one, other, one[:0])


def valley(first: np.ndarray, second: np.ndarray, others: np.ndarray) -> float:
    """Return the chance of so few rows midway, if they were as dense as at the ends.

    Two pieces of one cloud would look apart merely because they touch with a narrow
    side. So their own rows far from the axis do not count, and others' near it do.
    """
    rows = np.vstack([first, second, others])
    sides = np.repeat([0, 1, 2], [len(first), len(second), len(others)])
    along, aside = _projected(rows, sides)
    start, end = np.median(along[sides == 0]), np.median(along[sides == 1])
    if not start < end:
        return 1.0
    near, far = np.quantile(aside[sides < 2], [0.5, 0.75])
    is_counted = aside <= np.where(sides < 2, far, near)
    along = (along[is_counted] - start) / (end - start)
    at_start, midway, at_end = np.histogram(along, [-0.25, 0.25, 0.75, 1.25])[0]
    return float(bdtr(midway, midway + min(at_start, at_end), 0.5))


def _projected(rows: np.ndarray, sides: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each row's place on the axis, and its squared distance from it.

    The axis is fitted without the row's fold, or it would part any two sets.
    """
    along, aside = np.zeros((2, len(rows)))
    folds = np.arange(len(rows)) % N_FOLDS
    for fold in range(N_FOLDS):
        is_held = folds == fold
        first, second = (rows[~is_held & (sides == side)] for side in (0, 1))
        origin = first.mean(axis=0)
        axis = second.mean(axis=0) - origin
        residuals = np.vstack([first - origin, second - origin - axis])
        held = rows[is_held] - origin
        along[is_held] = held @ _discriminant(residuals, axis)
        aside[is_held] = np.square(held - np.outer(along[is_held], axis)).sum(axis=1)
    return along, aside


def _discriminant(residuals: np.ndarray, axis: np.ndarray) -> np.ndarray:
    """Return Fisher's, shrunk as if each column had one more row of round noise."""
    if not axis.any():
        return axis
    scatter = residuals.T @ residuals
    ridge = max(np.trace(scatter) / len(residuals), 1e-12 * (axis @ axis))
    direction = np.linalg.solve(scatter + ridge * np.eye(len(axis)), axis)
    return direction / (direction @ axis)


def _reduced(rows: Any) -> np.ndarray:
    """Keep the main axes of many columns. They know no labels, so they bias nothing."""
    from sklearn.decomposition import TruncatedSVD

    rows = rows.astype(float)
    rows /= max(rows.max(), -rows.min()) or 1
    if rows.shape[1] <= MOST_COLUMNS:
        return rows.toarray() if sparse.issparse(rows) else rows
    with np.errstate(invalid="ignore", divide="ignore"):  # of rows that are all equal
        return TruncatedSVD(MOST_COLUMNS, random_state=0).fit_transform(rows)
