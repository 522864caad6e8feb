"""The points nearest to a block of queries: exactly, or approximately by Faiss.

Faiss was chosen over hnswlib and PyNNDescent since it was the fastest of the three to
give the same neighbours in every run.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from mocd._utils import libraries_on_one_thread, map_on_threads, progress, warn

EUCLIDEAN = "euclidean", "l2", "minkowski", "sqeuclidean", "cosine"
EXACT_BLOCK, APPROXIMATE_BLOCK = 512, 4096  # Faiss uses BLAS only for many queries
TREE_COLUMNS = 15  # in more, a tree is slower than comparing all pairs
FEW_COLUMNS = 8  # in so few, a tree is as fast as an approximate search
SLOW_FROM = 100_000  # rows, for which the exact search takes a minute
PROBES = 24  # of the cells nearest to a row, which are searched for its neighbours
# Distances from dot products are noise below this share of a point's length.
RESOLVED = 1e-6

Found = tuple[np.ndarray, np.ndarray]  # the distances and the points, nearest first


class Search(NamedTuple):
    nearest_to: Callable[[Any, int], Found]
    block: int  # queries for one thread; the same on any number of threads


def in_blocks(
    search: Search, queries: Any, count: int, n_threads: int, title: str | None
) -> Found:
    starts = range(0, queries.shape[0], search.block)

    def search_block(start: int) -> Found:
        block = queries[start : start + search.block]
        distances, points = search.nearest_to(block, count)
        return distances, points.astype(np.int32)

    with progress(title, len(starts), "block of neighbours") as advance:
        blocks = map_on_threads(search_block, starts, n_threads, advance)
    distances, points = map(np.vstack, zip(*blocks, strict=True))
    return distances, points


def exact_index(points: Any, metric: Any) -> Any:
    from sklearn.neighbors import NearestNeighbors

    if metric not in EUCLIDEAN:
        return NearestNeighbors(n_neighbors=1, metric=metric).fit(points)
    algorithm = "kd_tree" if _suits_tree(points) else "brute"
    return NearestNeighbors(algorithm=algorithm, metric="euclidean").fit(points)


def _suits_tree(points: Any) -> bool:
    return not sparse.issparse(points) and points.shape[1] <= TREE_COLUMNS


def exact_search(index: Any, points: Any) -> Search:
    """``points`` are those of the index. Without them, its answers go unchecked."""
    from sklearn.utils.extmath import row_norms

    uses_products = points is not None and (index.algorithm, index.metric) == (
        "brute",
        "euclidean",
    )

    def search(queries: Any, count: int) -> Found:
        distances, nearest = index.kneighbors(queries, count)
        if uses_products:
            lengths = row_norms(queries.astype(float))
            for row in np.flatnonzero(distances[:, -1] < RESOLVED * lengths):
                exact = _distances_by_differences(points, queries[[row]])
                nearest[row] = np.argsort(exact, kind="stable")[:count]
                distances[row] = exact[nearest[row]]
        return distances, nearest

    return Search(search, EXACT_BLOCK)


def _distances_by_differences(points: Any, query: Any) -> np.ndarray:
    """Slow, but right for points that lie close together and far from the origin."""
    from scipy.spatial.distance import cdist
    from sklearn.utils.extmath import row_norms

    if sparse.issparse(points):
        return row_norms(
            points - query[np.zeros(points.shape[0], np.intp)].astype(float)
        )
    return cdist(query, points)[0]


def can_approximate(points: Any, metric: Any) -> bool:
    """Whether it is possible and pays. It warns if only the library is missing."""
    n_points, n_columns = points.shape
    if sparse.issparse(points) or n_columns <= FEW_COLUMNS or metric not in EUCLIDEAN:
        return False
    if (is_missing := find_spec("faiss") is None) and n_points >= SLOW_FROM:
        warn(
            f"The exact neighbours of {n_points:,} rows take long to find. mocd's "
            "'neighbors' extra finds them approximately, and far sooner."
        )
    return not is_missing


def approximate_search(points: np.ndarray, n_threads: int) -> Search:
    """Sort the points into cells by k-means, whose seed is fixed; search near cells."""
    import faiss
    from faiss.contrib.ivf_tools import add_preassigned

    # Faiss has single precision, which a far origin or one far value must not use up.
    sample = points[:: 1 + len(points) // 1000]
    centre = np.median(sample, axis=0)
    unit = np.median(np.abs(sample - centre).max(axis=1)) or 1

    def narrowed(rows: np.ndarray) -> np.ndarray:
        return np.ascontiguousarray(((rows - centre) / unit).clip(-1e15, 1e15), "f4")

    n_cells = min(int(4 * math.sqrt(len(points))), len(points) // 40) + 1
    index: Any = faiss.index_factory(points.shape[1], f"IVF{n_cells},Flat")
    index.cp.niter, index.cp.max_points_per_centroid, index.nprobe = 8, 40, PROBES
    index.cp.min_points_per_centroid = 1
    narrow = narrowed(points)
    with libraries_on_one_thread():
        index.train(narrow)
        nearest_cell = Search(index.quantizer.search, APPROXIMATE_BLOCK)
        cells = in_blocks(nearest_cell, narrow, 1, n_threads, None)[1]
        add_preassigned(index, narrow, cells.ravel().astype(np.int64))
    return Search(
        lambda queries, count: index.search(narrowed(queries), count), APPROXIMATE_BLOCK
    )
