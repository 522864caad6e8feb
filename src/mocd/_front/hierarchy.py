"""Strictly nested levels: those of a few scales, and more until every cluster fits."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from mocd._core import CSRGraph, Deadline, Engine, split_where_it_gains
from mocd._front.main_part import as_main_part
from mocd._front.merit import Merits
from mocd._front.resolution import middle_resolutions
from mocd._front.scales import AKIN, SAME, agreements_with, shortlist
from mocd._front.selection import first_best
from mocd._graph import Nodes
from mocd._labels import intersection, largest_first, numbered, overlap_table
from mocd._utils import largest_in_rows, spelled
from mocd._views import Constraints, Grouped, View, constrained

if TYPE_CHECKING:
    import pandas as pd

# Between the finest scale and the final clusters, each level is this many times finer.
BRANCHING = 8


def levels_of(
    merits: Merits, n_scales: int, max_size: int | None, anchor: np.ndarray | None
) -> list[np.ndarray]:
    """Return nested partitions of all nodes, from coarse to fine.

    The pick is one of them, or else the ``anchor``.
    """
    main, scales = as_main_part(merits.main), shortlist(merits, n_scales)
    rows = [row for row, is_own_scale in scales.items() if is_own_scale]
    nesting = Nesting(main.whole.searched, main.constraints, main.n_threads)
    if anchor is None:
        anchor = nesting.connected(main.labels[merits.pick])
        coarser_rows = [row for row in rows if row < merits.pick]
        finer_rows = [row for row in rows if row > merits.pick]
    else:
        rows = _without_like(anchor, rows, main.labels)[: n_scales - 1]
        count = main.own_labels(anchor).max() + 1
        coarser_rows = [row for row in rows if main.n_clusters[row] < count]
        finer_rows = [row for row in rows if main.n_clusters[row] > count]

    levels = [anchor]
    for row in sorted(coarser_rows, reverse=True):
        coarser = nesting.around(levels[0], main.labels[row])
        if main.constraints.allow_joining(coarser):
            levels.insert(0, coarser)
    for row in sorted(finer_rows):
        member = main.labels[row]
        if max_size is None or _leaves_room(member, merits.steadiness[row], max_size):
            resolution = float(middle_resolutions(main, row))
            levels.append(nesting.inside(levels[-1], member, resolution))
    if max_size is not None:
        levels += nesting.down_to(levels[-1], max_size)
    return levels


def _without_like(
    anchor: np.ndarray, rows: list[int], members: np.ndarray
) -> list[int]:
    """A member of the anchor's own scale would only add a level of slivers."""
    agreements = agreements_with(anchor, members[rows])
    nearest = rows[first_best(agreements)] if agreements.max() >= AKIN else None
    return [row for row in rows if row != nearest]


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

    def around(self, children: np.ndarray, member: np.ndarray) -> np.ndarray:
        """Return unions of the children that are like a coarser member."""
        pieces = self.connected(_by_majority(children, member))
        return numbered(_by_majority(children, pieces))  # a child may be in pieces

    def inside(
        self, parents: np.ndarray, member: np.ndarray, resolution: float
    ) -> np.ndarray:
        """Return parts of the parents that are like a finer member."""
        pieces = intersection(parents, member)
        if self.constraints.are_given:  # cuts keep them all, but for the smallest size
            is_small = np.bincount(pieces)[pieces] < (self.constraints.smallest or 1)
            return intersection(parents, member * ~np.isin(parents, parents[is_small]))
        if pieces.max() > member.max():  # the cuts left slivers
            moved = self._improved(View(self.graph.within(parents)), pieces, resolution)
            pieces = intersection(parents, moved)
        return self.connected(pieces)

    def down_to(self, parents: np.ndarray, max_size: int) -> list[np.ndarray]:
        """Cut the parents that are too large into leaves, and group those in steps."""
        sizes = np.bincount(parents)[parents]
        fixed = self.constraints.fixed
        levels: list[np.ndarray] = []
        if fixed is not None and (most := np.bincount(fixed + 1)[1:].max()) > max_size:
            raise ValueError(
                f"{most} nodes are fixed to one label: raise {spelled('max_size')}."
            )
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
            level = intersection(parents, np.where(sizes > limit, found, 0))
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

    def connected(self, labels: np.ndarray) -> np.ndarray:
        labels = np.array([labels], dtype=np.int32)
        if not self.constraints.are_given:  # which may hold scattered nodes together
            split_where_it_gains(self.graph, labels)
        return numbered(labels[0])


def _by_majority(groups: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """Give all nodes of a group the label that most of them have."""
    return largest_in_rows(overlap_table(groups, labels))[groups]


def hierarchy_table(levels: list[np.ndarray], nodes: Nodes) -> pd.DataFrame:
    """List each cluster once, however many levels it stays the same in."""
    import pandas as pd

    n_nodes, n_clusters = len(nodes), 0
    # Of each node: its latest cluster, how deep that is, and how large.
    clusters, depths = np.full(n_nodes, -1), np.full(n_nodes, -1)
    old_sizes = np.full(n_nodes, n_nodes + 1)
    blocks = []
    for level in map(largest_first, levels):
        sizes = np.bincount(level)[level]
        split = np.flatnonzero(sizes < old_sizes)
        split = split[np.argsort(level[split], kind="stable")]
        parents, own = clusters[split], numbered(level[split]) + n_clusters
        clusters[split] = own
        depths[split] += 1
        blocks.append(np.array([split, own, parents, depths[split]]))
        old_sizes, n_clusters = sizes, own.max(initial=n_clusters - 1) + 1
    table = np.hstack(blocks)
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
