"""Strictly nested levels: those of a few scales, and more until every cluster fits."""

from __future__ import annotations

from contextlib import suppress
from itertools import compress
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from mocd._core import CSRGraph, Deadline, Engine, split_where_it_gains
from mocd._front.merit import Merits
from mocd._front.scales import SAME, shortlist
from mocd._graph import Nodes, largest_first
from mocd._utils import largest_in_rows
from mocd._views import Constraints, Grouped, View, constrained, numbered

if TYPE_CHECKING:
    import pandas as pd

# Between the finest scale and the final clusters, each level is this many times finer.
BRANCHING = 8


def levels_of(merits: Merits, n_scales: int, max_size: int | None) -> list[np.ndarray]:
    """Return nested partitions of all nodes, from coarse to fine."""
    main, scales = merits.main, shortlist(merits, n_scales)
    rows = sorted(row for row in scales if scales[row])
    if max_size is not None:
        is_kept = [
            row <= merits.pick
            or _leaves_room(main.labels[row], merits.steadiness[row], max_size)
            for row in rows
        ]
        rows = list(compress(rows, is_kept))
    resolutions = main.resolutions_of(rows)
    nesting = Nesting(main.whole.searched, main.constraints, main.n_threads)
    levels = nesting.of_scales(main.labels[rows], resolutions, rows.index(merits.pick))
    return levels + (nesting.down_to(levels[-1], max_size) if max_size else [])


def _leaves_room(labels: np.ndarray, steadiness: float, max_size: int) -> bool:
    """A scale that nearly fits would leave only crumbs, once it is cut again."""
    sizes = np.bincount(labels)[labels]
    room = 1 if steadiness >= SAME else BRANCHING  # a plain level is worth its crumbs
    return (
        sizes.max() <= max_size
        or np.quantile(sizes, 0.1) > max_size
        and np.median(sizes) > room * max_size
    )


class Nesting:
    """Makes partitions of one graph nest in each other."""

    def __init__(
        self, graph: CSRGraph, constraints: Constraints, n_threads: int
    ) -> None:
        self.graph, self.constraints, self.n_threads = graph, constraints, n_threads

    def of_scales(
        self, members: np.ndarray, resolutions: np.ndarray, anchor: int
    ) -> list[np.ndarray]:
        """Keep the anchor; make coarser members of it, and finer ones in it."""
        levels = [self._connected(members[anchor])]
        for member in members[:anchor][::-1]:
            overlaps = sparse.csr_array((np.ones(len(member)), (levels[0], member)))
            joined = self._connected(largest_in_rows(overlaps)[levels[0]])
            levels[:0] = [joined] if self.constraints.allow_joining(joined) else []
        for row in range(anchor + 1, len(members)):
            levels.append(self._inside(levels[-1], members[row], resolutions[row]))
        return levels

    def _inside(
        self, parents: np.ndarray, member: np.ndarray, resolution: float
    ) -> np.ndarray:
        pieces = _intersection(parents, member)
        if self.constraints.are_given:  # cuts keep them all, but for the smallest size
            is_small = np.bincount(pieces)[pieces] < (self.constraints.smallest or 1)
            return _intersection(parents, member * ~np.isin(parents, parents[is_small]))
        if pieces.max() > member.max():  # the cuts left slivers
            moved = self._improved(View(self.graph.within(parents)), pieces, resolution)
            pieces = _intersection(parents, moved)
        return self._connected(pieces)

    def down_to(self, parents: np.ndarray, max_size: int) -> list[np.ndarray]:
        """Cut the parents that are too large into leaves, and group those in steps."""
        sizes = np.bincount(parents)[parents]
        fixed = self.constraints.fixed
        levels: list[np.ndarray] = []
        if fixed is not None and (most := np.bincount(fixed + 1)[1:].max()) > max_size:
            raise ValueError(f"{most} nodes are fixed to one label: raise max_size.")
        # Nodes of a parent that fits have no edge here, and cost nothing.
        singletons = np.arange(len(parents), dtype=np.int32)
        inside = self.graph.within(np.where(sizes > max_size, parents, ~singletons))
        limit, level = max_size, singletons
        while limit < sizes.max():
            view = constrained(View(inside), Constraints(fixed, None, limit))
            if levels:
                view = Grouped.of(view, level)
            elif smallest := self.constraints.smallest:
                with suppress(ValueError):  # where both cannot hold, max_size does
                    view = constrained(
                        View(inside), Constraints(fixed, smallest, limit)
                    )
            found = self._improved(view, singletons, 1.0)
            level = _intersection(parents, np.where(sizes > limit, found, 0))
            levels.insert(0, level)
            limit *= BRANCHING
        return levels

    def _improved(
        self, view: View, labels: np.ndarray, resolution: float
    ) -> np.ndarray:
        labels, deadline = view.from_nodes(labels).copy(), Deadline()
        engine = Engine(view.graph, deadline, n_threads=self.n_threads)
        engine.run(labels, resolution, 0)
        engine.make_connected(labels, resolution)
        deadline.check()
        return view.to_nodes(labels)

    def _connected(self, labels: np.ndarray) -> np.ndarray:
        labels = np.array([labels], dtype=np.int32)
        if not self.constraints.are_given:  # which may hold scattered nodes together
            split_where_it_gains(self.graph, labels)
        return numbered(labels[0])


def _intersection(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return numbered(one.astype(np.int64) * len(one) + other)


def as_table(levels: list[np.ndarray], nodes: Nodes) -> pd.DataFrame:
    """List each cluster once, however many levels it stays the same in."""
    import pandas as pd

    size, n_clusters = len(nodes), 0
    clusters, depths = np.full(size, -1), np.full(size, -1)
    old_sizes, rows = np.full(size, size + 1), []
    for level in map(largest_first, levels):
        sizes = np.bincount(level)[level]
        split = np.flatnonzero(sizes < old_sizes)
        split = split[np.argsort(level[split], kind="stable")]
        parents, own = clusters[split], numbered(level[split]) + n_clusters
        clusters[split], depths[split] = own, depths[split] + 1
        rows.append(np.array([split, own, parents, depths[split]]))
        old_sizes, n_clusters = sizes, own.max(initial=n_clusters - 1) + 1
    table = np.hstack(rows)
    dtype = object if len(set(map(type, nodes))) > 1 else None  # or 1 becomes 1.0
    places, own, parents, depths = table[:, np.argsort(table[3], kind="stable")]
    return pd.DataFrame(
        {
            "node": pd.Index(nodes, dtype, tupleize_cols=False).take(places),
            "cluster": own,
            "parent_cluster": parents,
            "level": depths,
            "is_final_cluster": own == clusters[places],
        }
    )
