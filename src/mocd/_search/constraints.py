"""The caller's constraints, as a graph with limits that the engine keeps.

Each fixed group becomes one pinned node, so it stays together, and the engine lets no
community hold two pins. A component below the smallest size becomes one node too.
"""

from __future__ import annotations

from collections.abc import Mapping, Set
from dataclasses import dataclass
from typing import Any

import numpy as np

from mocd._core import PIN_LOAD, CSRGraph, symmetric_rows
from mocd._front import components_of
from mocd._graph import Graph, as_labels, in_order, is_instance, n_rows_of
from mocd._utils import check_count

FREE = -1
_NUMBERS = int, float, np.number


def check_sizes(smallest: Any, largest: Any) -> None:
    check_count("min_community_size", smallest, also=[None])
    check_count("max_community_size", largest, also=[None])
    if smallest is not None and largest is not None and smallest > largest:
        raise ValueError(
            f"min_community_size={smallest} is more than max_community_size={largest}."
        )


def fixed_groups(fixed: Any, graph: Graph) -> np.ndarray:
    """Return each node's fixed group, numbered from 0, or FREE."""
    if fixed is None:
        return np.full(graph.n_nodes, FREE)
    if isinstance(fixed, str | Set) or not hasattr(fixed, "__iter__"):
        raise ValueError(
            f"fixed must hold labels, or map nodes to them; got {fixed!r}."
        )
    if is_instance(fixed, "pandas", "Series"):
        fixed = fixed.astype(object).where(fixed.notna(), FREE)
        is_partial = len(fixed) < graph.n_nodes and len(fixed) != n_rows_of(graph)
        nodes = graph.nodes[: len(fixed)]
        fixed = dict(fixed.items()) if is_partial else in_order(fixed, nodes, "fixed")
    if isinstance(fixed, Mapping):
        everyone = dict.fromkeys(graph.nodes, FREE) | dict(fixed)
        fixed = in_order(everyone, graph.nodes, "fixed")
    if isinstance(fixed, np.ndarray) and fixed.dtype.kind in "iuf":
        fixed = fixed.tolist()  # Python's own numbers compare far sooner
    labels = [None if _is_free(label) else label for label in fixed]
    if len(labels) == n_rows_of(graph):
        labels += [None] * (graph.n_nodes - len(labels))
    numbers = as_labels(labels, graph.nodes, "fixed")
    return np.where([label is None for label in labels], FREE, numbers)


def _is_free(label: Any) -> bool:
    if isinstance(label, _NUMBERS):
        return bool(label == FREE or label != label)
    return label is None


@dataclass
class Constrained:
    """``graph`` is to be searched; node i of the caller's is its node ``groups[i]``."""

    graph: CSRGraph
    groups: np.ndarray
    is_fixed: np.ndarray | None = None  # for each of the caller's nodes, if any is

    def inward(self, population: np.ndarray) -> np.ndarray:
        """Give each group the label of its first node."""
        firsts = np.unique(self.groups, return_index=True)[1]
        rows = [np.unique(row[firsts], return_inverse=True)[1] for row in population]
        return np.array(rows, np.int32).reshape(-1, len(firsts))

    def outward(self, population: np.ndarray) -> np.ndarray:
        return population.take(self.groups, axis=-1)

    def with_count(self, count: int) -> Constrained:
        """Return the same, limited to exactly this many communities."""
        limits = self.graph.limits
        if not limits["fewest"] <= count <= limits["most"]:
            raise ValueError(
                f"n_clusters={count} cannot be met: the constraints allow "
                f"{limits['fewest']:,} to {limits['most']:,} communities."
            )
        graph = self.graph.renumbered(np.arange(self.graph.n_nodes, dtype=np.int32))
        graph.limit(np.asarray(graph.loads), limits | {"fewest": count, "most": count})
        return Constrained(graph, self.groups)


def constrain(
    graph: CSRGraph, fixed: np.ndarray, smallest: int | None, largest: int | None
) -> Constrained | None:
    """Return None if nothing is constrained; raise if no partition would do."""
    is_fixed = fixed != FREE
    if not is_fixed.any() and (smallest or 1) == 1 and largest is None:
        return None
    smallest, largest = (
        int(smallest or 1),
        int(largest or max(graph.n_nodes, smallest or 1)),
    )
    keys = np.where(is_fixed, graph.n_nodes + fixed, np.arange(graph.n_nodes))
    groups = _numbered(keys)
    joined = _contracted(graph, groups)
    sizes, pins = np.bincount(groups), np.bincount(groups, is_fixed) > 0
    is_whole = np.zeros(len(sizes), bool)
    if smallest > 1:
        components = components_of(joined)
        stays = (np.bincount(components, sizes) < smallest)[components]
        stays &= (np.bincount(components, pins) < 2)[components]
        wholes = _numbered(
            np.where(stays, len(sizes) + components, np.arange(len(sizes)))
        )
        groups, joined = wholes[groups], _contracted(joined, wholes)
        sizes, is_whole = np.bincount(groups), np.bincount(wholes, stays) > 0
        pins = (np.bincount(wholes, pins) > 0) & ~is_whole
    fewest, most = _counts(sizes[pins], int(sizes[~is_whole].sum()), smallest, largest)
    n_wholes = int(is_whole.sum())
    limits = {"smallest": smallest, "largest": largest}
    limits |= {"fewest": fewest + n_wholes, "most": most + n_wholes}
    # A whole component counts as full, so that nothing joins it.
    joined.limit(
        np.where(is_whole, largest, sizes + PIN_LOAD * pins.astype(np.int64)), limits
    )
    return Constrained(joined, groups, is_fixed if is_fixed.any() else None)


def _numbered(keys: np.ndarray) -> np.ndarray:
    return np.unique(keys, return_inverse=True)[1].astype(np.int32)


def _contracted(graph: CSRGraph, groups: np.ndarray) -> CSRGraph:
    """Return a new graph, with a node for each group."""
    size = int(groups.max()) + 1
    if size == graph.n_nodes:
        return graph.renumbered(np.argsort(groups).astype(np.int32))
    rows, columns, weights = graph.entries()
    ends = groups[rows], groups[columns]
    once = ends[0] < ends[1]
    offsets, neighbors, sums = symmetric_rows(
        ends[0][once], ends[1][once], weights[once], size, 1
    )
    degrees = np.bincount(groups, graph.degrees)
    return CSRGraph(
        offsets, neighbors, sums, degrees, graph.null_model.contracted(groups)
    )


def _counts(
    fixed_sizes: np.ndarray, n_nodes: int, smallest: int, largest: int
) -> tuple[int, int]:
    """Return the fewest and the most communities that these nodes can form."""
    if fixed_sizes.max(initial=0) > largest:
        raise ValueError(
            f"{fixed_sizes.max():,} nodes are fixed to one label, which is more than "
            f"max_community_size={largest}."
        )
    n_spare = n_nodes - int(np.maximum(fixed_sizes, smallest).sum())
    if n_spare < 0:
        raise ValueError(
            f"{n_nodes:,} nodes are too few to give each of {len(fixed_sizes):,} fixed "
            f"labels a community of min_community_size={smallest}."
        )
    fewest = max(len(fixed_sizes), -(-n_nodes // largest))
    most = len(fixed_sizes) + n_spare // smallest
    if fewest > most:
        raise ValueError(
            f"{n_nodes:,} nodes cannot be divided into communities of "
            f"min_community_size={smallest} to max_community_size={largest}"
            + (", with these nodes fixed." if len(fixed_sizes) else ".")
        )
    return fewest, most
