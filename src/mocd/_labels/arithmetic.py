"""Arrays of labels from 0: their numbering, and how two of them overlap."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np
from scipy import sparse

from mocd._core import sort_by_size
from mocd._graph import Nodes


def numbered(keys: np.ndarray) -> np.ndarray:
    """Return each key's rank among the distinct ones."""
    return np.unique(keys, return_inverse=True)[1].astype(np.int32)


def largest_first(labels: np.ndarray) -> np.ndarray:
    """Return a copy whose communities are numbered from the largest down."""
    labels = np.array(labels, dtype=np.int32)
    sort_by_size(labels[None])
    return labels


def intersection(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Return the partition in which nodes are together if they are so in both."""
    width = int(second.max(initial=0)) + 1
    return numbered(first.astype(np.int64) * width + second)


def overlap_table(
    first: np.ndarray, second: np.ndarray, shape: tuple[int, int] | None = None
) -> sparse.csr_array:
    """Count the nodes that each community of the first shares with each of the second.

    The entries are sorted by row, and then by column.
    """
    return sparse.csr_array((np.ones(len(first), np.int64), (first, second)), shape)


def communities_of(labels: np.ndarray, nodes: Nodes) -> list[set[Hashable]]:
    communities: list[set[Hashable]] = [set() for _ in range(labels.max() + 1)]
    for node, label in zip(nodes, labels.tolist(), strict=True):
        communities[label].add(node)
    return communities


def indicator(labels: np.ndarray, count: int | None = None) -> sparse.csr_array:
    """Return a row for each node, with a 1 in the column of its community."""
    size = len(labels)
    shape = size, int(labels.max()) + 1 if count is None else count
    return sparse.csr_array((np.ones(size), labels, np.arange(size + 1)), shape)
