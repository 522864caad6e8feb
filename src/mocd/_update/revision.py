"""The steps of an update, each of which runs the engine on a part of the graph.

Each changed node may move, then the neighbours of those that moved, and so on. A move
must gain a hundredth of the weight of its edges, so that nodes do not flip over near
ties. A community that has had a change for every tenth node is refined into groups,
which move by the same rule, so it can split or merge.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mocd._core import CSRGraph, Deadline, Engine, community_sizes
from mocd._labels import numbered
from mocd._search import with_n_clusters
from mocd._update.strays import without_strays
from mocd._views import View, with_count

# Whoever has described a community must do so again when it changes. So a move must
# gain this share of the weight of the edges that move.
LEAST_GAIN = 0.01
# A community is reviewed when it has had so many changes for each of its nodes.
REVIEW_SHARE = 0.1


@dataclass
class Revision:
    """Labels and masks are those of ``view.graph``, except in `run`."""

    view: View
    resolution: float
    count: int | None  # of communities, if that is prescribed
    is_tight: bool  # a community that became too small might have none to join
    seed: int
    n_threads: int

    def __post_init__(self) -> None:
        self.graph, self.deadline = self.view.graph, Deadline()
        if self.count is not None:
            self.graph = with_count(self.graph, self.count)
        self.engine = self._engine_for(self.graph, LEAST_GAIN)

    def run(
        self, start: np.ndarray, is_changed: np.ndarray, n_changes: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return the labels of the caller's nodes, from 0, and which were reviewed."""
        labels = self.view.from_nodes(start)
        own = self.view.to_nodes(np.arange(self.graph.n_nodes, dtype=np.int32))
        active = np.zeros(self.graph.n_nodes, dtype=bool)
        changed = own[np.flatnonzero(is_changed)]
        active[changed] = True
        if self.graph.is_limited:
            labels = self._within_largest(labels)
        sizes = community_sizes(labels, own)

        # Nodes that are alone have no place to keep, so for them any gain will do.
        is_alone = np.zeros_like(active)
        is_alone[changed] = sizes[labels[changed]] == 1
        self._regroup(labels, is_alone, least_gain=0, holds_count=False)
        if self.count is not None and len(np.unique(labels)) < self.count:
            is_reviewed = np.ones(len(own), dtype=bool)
            return self._with_more_communities(labels, self.count), is_reviewed
        self._move(labels, active)
        is_due = self._due_for_review(labels, own, n_changes)
        labels = self._connected(self._reviewed(labels, is_due), active)
        self.deadline.check()
        return self.view.to_nodes(labels), self.view.to_nodes(is_due)

    def _move(self, labels: np.ndarray, active: np.ndarray) -> None:
        flags = active.view(np.uint8)
        self.engine.move_active(
            labels, flags, self.resolution, self.seed, self.is_tight
        )

    def _reviewed(self, labels: np.ndarray, is_due: np.ndarray) -> np.ndarray:
        if self.count is None:
            free = labels.copy()
            self._regroup(free, is_due, LEAST_GAIN, holds_count=False)
            if not self.is_tight or self._are_large_enough(free):
                return free
        self._regroup(labels, is_due, LEAST_GAIN, holds_count=True)
        return labels

    def _are_large_enough(self, labels: np.ndarray) -> bool:
        sizes = np.bincount(labels, self.graph.sizes())
        return bool(sizes[sizes > 0].min() >= self.graph.limits["smallest"])

    def _connected(self, labels: np.ndarray, active: np.ndarray) -> np.ndarray:
        if not self.is_tight:
            self.engine.make_connected(labels, self.resolution)
            return labels
        labels = without_strays(self.graph, labels, active)
        self._move(labels, np.zeros_like(active))  # which mends those left too small
        return numbered(labels)

    def _engine_for(self, graph: CSRGraph, least_gain: float) -> Engine:
        # Beside the whole graph's modularity, every gain here is below any tolerance.
        return Engine(
            graph, self.deadline, tol=0, least_gain=least_gain, n_threads=self.n_threads
        )

    def _within_largest(self, labels: np.ndarray) -> np.ndarray:
        """A component that has shrunk to one full node leaves its community."""
        is_full = self.graph.sizes() >= self.graph.limits["largest"]
        return numbered(np.where(is_full, len(labels) + np.arange(len(labels)), labels))

    def _due_for_review(
        self, labels: np.ndarray, own: np.ndarray, n_changes: np.ndarray
    ) -> np.ndarray:
        sizes, changed = community_sizes(labels, own), np.flatnonzero(n_changes)
        changes = np.bincount(labels[own[changed]], n_changes[changed], len(sizes))
        return (changes > REVIEW_SHARE * sizes).take(labels)

    def _regroup(
        self,
        labels: np.ndarray,
        is_open: np.ndarray,
        least_gain: float,
        holds_count: bool,
    ) -> None:
        """Search among the open nodes, with the rest of each community as one node."""
        opened = np.flatnonzero(is_open)
        if not len(opened):
            return
        closed_sizes = community_sizes(labels, np.arange(len(labels), dtype=np.int32))
        closed_sizes -= np.bincount(labels[opened], minlength=len(closed_sizes))
        closed = np.flatnonzero(closed_sizes)
        groups = (np.cumsum(closed_sizes > 0, dtype=np.int32) - 1).take(labels)
        groups[opened] = len(closed) + np.arange(len(opened))
        # To leave out an edge can only keep communities apart, unless it is negative.
        around = None if self.graph.null_model.arrivals_can_repel else is_open
        engine = self._engine_for(self.graph.contracted(groups, around), least_gain)
        local = numbered(np.append(closed, labels[opened]))
        if holds_count:
            engine.run_with_count_held(local, self.seed, self.resolution)
        else:
            engine.run(local, self.resolution, self.seed)
        self.deadline.check()
        labels[:] = local.take(groups)

    def _with_more_communities(self, labels: np.ndarray, count: int) -> np.ndarray:
        members = self.view.to_nodes(numbered(labels))[None]
        return numbered(
            with_n_clusters(self.view, members, count, self.seed, self.n_threads)
        )
