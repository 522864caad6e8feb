"""The caller's constraints, as a graph with limits that the engine keeps.

Each fixed group becomes one pinned node, so it stays together, and the engine lets no
community hold two pins. A component below the smallest size becomes one node too.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from mocd._core import PIN_LOAD, CSRGraph, components_of
from mocd._graph import Graph, n_rows_of
from mocd._labels import (
    UNKNOWN,
    Missing,
    as_labels,
    as_partition,
    listed,
    numbered,
    warn_if_index_is_lost,
    without_strangers,
)
from mocd._utils import check_count, spelled, warn
from mocd._views.view import Grouped, View


class Constraints(NamedTuple):
    """Each is None where the caller asks for nothing."""

    fixed: np.ndarray | None = None  # each node's group, or UNKNOWN
    smallest: int | None = None
    largest: int | None = None

    @classmethod
    def read(cls, graph: Graph, fixed: Any, smallest: Any, largest: Any) -> Constraints:
        groups = None if fixed is None else _fixed_groups(fixed, graph)
        return cls(groups, None if smallest == 1 else smallest, largest)

    @property
    def are_given(self) -> bool:
        return any(each is not None for each in self)

    def allow_joining(self, labels: np.ndarray) -> bool:
        """Whether these unions of allowed communities are allowed too."""
        if self.largest is not None and np.bincount(labels).max() > self.largest:
            return False
        is_fixed = [] if self.fixed is None else self.fixed != UNKNOWN
        return self.fixed is None or len(set(labels[is_fixed])) > self.fixed.max()


NO_CONSTRAINTS = Constraints()


def check_sizes(smallest: Any, largest: Any) -> None:
    check_count("min_community_size", smallest, also=[None])
    check_count("max_community_size", largest, also=[None])
    if smallest is not None and largest is not None and smallest > largest:
        raise ValueError(
            f"min_community_size={smallest} is more than max_community_size={largest}."
        )


def _fixed_groups(fixed: Any, graph: Graph) -> np.ndarray | None:
    warn_if_index_is_lost(fixed, graph.nodes, "fixed")
    entries = listed(fixed, graph.nodes, "fixed")
    entries = without_strangers(entries, graph.nodes, "fixed", n_rows_of(graph))
    groups = as_labels(entries, graph.nodes, "fixed", Missing.KEPT, n_rows_of(graph))
    n_fixed = np.count_nonzero(groups != UNKNOWN)
    is_full = len(entries.values) == n_fixed in (graph.n_nodes, n_rows_of(graph))
    if is_full and groups.max() < 2 and as_partition(fixed) is None:
        _check_no_mask(set(entries.values), fixes_all=n_fixed == graph.n_nodes)
    return groups if n_fixed else None


def _check_no_mask(labels: set[Any], *, fixes_all: bool) -> None:
    """Other libraries take a mask, which read as labels glues the free nodes too."""
    message = (
        "fixed looks like a mask, but it takes labels: all nodes that have "
        f"{min(labels, key=str)} are one community. For a mask, pass "
        "np.where(mask, labels, -1); for two fixed groups, name them 'a' and 'b'."
    )
    if fixes_all and all(isinstance(label, bool | np.bool_) for label in labels):
        raise ValueError(message)
    if labels <= {0, 1}:
        warn(message)


def constrained(view: View, constraints: Constraints) -> View:
    """Lay the constraints over a view of all nodes; raise if no partition would do."""
    fixed, smallest, largest = constraints
    if fixed is not None:
        view = Pinned(view, fixed)
    if smallest is not None or largest is not None:
        view = SizeLimited(view, int(smallest or 1), largest)
    return view


class Pinned(Grouped):
    """Each fixed group is one node with a pin, and no community may hold two pins."""

    def __init__(self, below: View, fixed: np.ndarray) -> None:
        n_nodes, is_fixed = len(fixed), fixed != UNKNOWN
        groups = numbered(np.where(is_fixed, n_nodes + fixed, np.arange(n_nodes)))
        sizes, pins = np.bincount(groups), np.bincount(groups, is_fixed) > 0
        limits = _limits(1, n_nodes, int(pins.sum()), len(sizes))
        graph = below.graph.contracted(groups)
        super().__init__(below, groups, graph.limited(_loads(sizes, pins), limits))


class SizeLimited(Grouped):
    """Communities have bounded sizes. A component below the smallest is one node."""

    def __init__(self, below: View, smallest: int, largest: int | None) -> None:
        graph = _with_limits(below.graph)
        sizes, pins = graph.sizes(), np.asarray(graph.loads) >= PIN_LOAD
        largest = int(largest or max(sizes.sum(), smallest))
        check_sizes(smallest, largest)  # or no community could ever be filled
        components, own = components_of(graph), np.arange(graph.n_nodes)
        stays = (np.bincount(components, sizes) < smallest)[components]
        stays &= (np.bincount(components, pins) < 2)[components]
        groups = numbered(np.where(stays, graph.n_nodes + components, own))
        is_whole = np.bincount(groups, stays) > 0
        sizes = np.bincount(groups, sizes).astype(np.int64)
        pins = (np.bincount(groups, pins) > 0) & ~is_whole
        counts = _counts(sizes[pins], int(sizes[~is_whole].sum()), smallest, largest)
        limits = _limits(smallest, largest, *np.add(counts, is_whole.sum()))
        # A whole component counts as full, so that nothing joins it.
        loads = np.where(is_whole, largest, _loads(sizes, pins))
        super().__init__(below, groups, graph.contracted(groups).limited(loads, limits))


def with_count(graph: CSRGraph, count: int) -> CSRGraph:
    """Return the graph, limited to exactly this many communities."""
    graph = _with_limits(graph)
    fewest, most = graph.limits["fewest"], graph.limits["most"]
    if not fewest <= count <= most:
        raise ValueError(
            f"{spelled('n_clusters', count)} cannot be met: the constraints allow "
            f"{fewest:,} to {most:,} communities. A component below min_community_size "
            "is always one."
        )
    limits = graph.limits | {"fewest": count, "most": count}
    return graph.limited(np.asarray(graph.loads), limits)


def _with_limits(graph: CSRGraph) -> CSRGraph:
    """Give a graph that has no limits those that every partition meets."""
    size = graph.n_nodes
    if graph.is_limited:
        return graph
    return graph.limited(np.ones(size, np.int64), _limits(1, size, 1, size))


def _limits(smallest: int, largest: int, fewest: int, most: int) -> dict[str, int]:
    return {"smallest": smallest, "largest": largest, "fewest": fewest, "most": most}


def _loads(sizes: np.ndarray, pins: np.ndarray) -> np.ndarray:
    return sizes + PIN_LOAD * pins.astype(np.int64)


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
