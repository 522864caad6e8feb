"""Each row's nearest other rows: exactly, or for many rows approximately."""

from __future__ import annotations

import math
from importlib.util import find_spec
from typing import Any

import numpy as np
from scipy import sparse

from mocd._utils.progress import progress
from mocd._utils.threads import thread_limit, usable_threads
from mocd._utils.warning import warn

FEW_COLUMNS = 8  # in so few, a tree finds the exact neighbours as fast
SLOW_FROM = 100_000  # rows, for which the exact search takes a minute
CHUNK = 20_000  # rows between two steps of the progress bar
PROBES = 24  # of the cells nearest to a row, which are searched for its neighbours


def can_approximate(shape: tuple[int, ...]) -> bool:
    """Whether it is possible and pays. It warns if only the library is missing."""
    if shape[1] <= FEW_COLUMNS:
        return False
    if (is_missing := find_spec("faiss") is None) and shape[0] >= SLOW_FROM:
        warn(
            f"The exact neighbours of {shape[0]:,} rows take long to find. mocd's "
            "'neighbors' extra finds them approximately, and far sooner."
        )
    return not is_missing


def nearest_rows(
    rows: Any, count: int, index: Any, n_threads: int | None, title: str | None
) -> sparse.csr_array:
    """Join each row to ``count`` others, by scikit-learn's index or else by our own."""
    size = rows.shape[0]
    with (
        thread_limit(n_threads),
        progress(title, -(-size // CHUNK), "block of neighbours") as advance,
    ):
        search = _approximate(rows, n_threads) if index is None else index.kneighbors
        found = []
        for start in range(0, size, CHUNK):
            found.append(search(rows[start : start + CHUNK], count + 1)[1].astype("i4"))
            advance()
    neighbors = np.vstack(found)
    # Among equal rows, a row's own number may be missing: then its farthest goes.
    is_other = (neighbors != np.arange(size)[:, None]) & (neighbors >= 0)
    is_other &= is_other.cumsum(axis=1, dtype=np.int32) <= count
    offsets = np.append(0, is_other.sum(axis=1).cumsum())
    parts = np.ones(offsets[-1]), neighbors[is_other], offsets
    return sparse.csr_array(parts, shape=(size, size))


def _approximate(rows: np.ndarray, n_threads: int | None) -> Any:
    """Sort the rows into cells by k-means, whose seed is fixed; search near cells."""
    import faiss

    faiss.omp_set_num_threads(usable_threads(n_threads))
    n_cells = min(int(4 * math.sqrt(len(rows))), len(rows) // 40) + 1
    index: Any = faiss.index_factory(rows.shape[1], f"IVF{n_cells},Flat")
    index.cp.niter, index.cp.max_points_per_centroid, index.nprobe = 8, 40, PROBES
    index.cp.min_points_per_centroid = 1
    index.train(rows)
    index.add(rows)
    return index.search
