"""Exactly k communities, from a front that may have no such member, or a poor one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mocd._core import (
    CSRGraph,
    Deadline,
    Effort,
    Engine,
    components_of,
    make_connected,
    merge_greedily,
    modularities,
    population_objectives,
)
from mocd._front import first_best, main_nodes
from mocd._labels import numbered
from mocd._utils import spelled, warn
from mocd._views import View, with_count

# A partition that is easier to read may give up this much modularity.
CLOSE_ENOUGH = 0.003
MOST_DOUBLINGS = 32


def with_n_clusters(
    view: View, members: np.ndarray, count: int, seed: int, n_threads: int
) -> np.ndarray:
    """Return labels of ``count`` communities, as good as these members allow.

    The choices are, in the order of preference: the best member of that count; finer
    members whose neighbouring communities were merged; and those whose communities were
    merged at will. The first that is close to the best is taken.
    """
    graph = with_count(view.graph, count)
    search = _HeldCount(graph, count, seed, n_threads)
    members = view.from_nodes(members)
    own = members[members.max(axis=1) + 1 == count]
    starts = [*own, *search.finer_starts(members)]
    choices = [search.best_of(own)] if len(own) else []
    choices += search.choices(starts)
    values = search.modularities(choices)
    labels = choices[int(np.argmax(values >= values.max() - CLOSE_ENOUGH))]
    _warn_if_components_join(search.components, labels, own)
    return view.to_nodes(labels)


@dataclass
class _HeldCount:
    """Merges and moves on a graph whose limits allow only ``count`` communities."""

    graph: CSRGraph
    count: int
    seed: int
    n_threads: int

    def __post_init__(self) -> None:
        self.deadline = Deadline()  # the count is met whatever the time
        self.engine = Engine(self.graph, self.deadline, n_threads=self.n_threads)
        self.components = components_of(self.graph)
        self.effort = Effort.of(self.graph)

    def modularities(self, choices: list[np.ndarray] | np.ndarray) -> np.ndarray:
        objectives = population_objectives(
            self.graph, np.array(choices), self.n_threads
        )
        return modularities(objectives, 1.0)

    def best_of(self, choices: list[np.ndarray] | np.ndarray) -> np.ndarray:
        return choices[first_best(self.modularities(choices))]

    def finer_starts(self, members: np.ndarray) -> list[np.ndarray]:
        """Return members with more communities, at an even spread of scales."""
        counts, n_nodes = members.max(axis=1) + 1, members.shape[1]
        rows = np.flatnonzero((counts > self.count) & (counts < n_nodes))
        rng, n_orders = np.random.default_rng(self.seed), self.effort.n_merged_orders
        singletons = [numbered(rng.permutation(n_nodes)) for _ in range(n_orders)]
        if not len(rows):
            return [self._split_further(), *singletons]
        # The members of high modularity come first, as they lose least by merging.
        rows = rows[np.argsort(-self.modularities(members[rows]), kind="stable")]
        n_starts = self.effort.n_merged_members
        spread = np.geomspace(1, len(rows), n_starts, endpoint=False)
        places = np.maximum(spread.astype(np.intp) - 1, np.arange(n_starts))
        return [*members[rows[places[places < len(rows)]]], *singletons]

    def _split_further(self) -> np.ndarray:
        """Raise the resolution until there are enough communities."""
        singletons = np.arange(self.graph.n_nodes, dtype=np.int32)
        for octave in range(MOST_DOUBLINGS):
            labels = singletons.copy()
            self.engine.run(labels, 2.0**octave, self.seed)
            self.deadline.check()
            if (labels := numbered(labels)).max() + 1 >= self.count:
                return labels
        return singletons

    def choices(self, starts: list[np.ndarray]) -> Iterator[np.ndarray]:
        """Yield the best of each way to merge, the easiest to read first."""
        lumped = list(map(self._with_tiny_components_as_one, starts))
        if not self.graph.null_model.splits_can_lose:
            yield self.best_of([self._connected(each) for each in lumped])
        has_lumps = any(a is not b for a, b in zip(lumped, starts, strict=True))
        for family in [lumped, starts] if has_lumps else [starts]:
            merged = [self._merged(each, strangers_too=True) for each in family]
            yield self.best_of([self._moved(each) for each in merged])

    def _with_tiny_components_as_one(self, labels: np.ndarray) -> np.ndarray:
        """Or else they use up the count, or are strewn among the communities."""
        is_tiny = np.ones(len(labels), bool)
        is_tiny[main_nodes(self.components)] = False
        is_tiny = np.isin(labels, labels[is_tiny])
        if not is_tiny.any() or not self.graph.has_room_for(np.flatnonzero(is_tiny)):
            return labels
        lumped = numbered(np.where(is_tiny, -1, labels))
        return lumped if self.count <= lumped.max() + 1 <= labels.max() else labels

    def _connected(self, labels: np.ndarray) -> np.ndarray:
        """Merge neighbours and move nodes; join what that cuts off to a neighbour."""
        moved = self._moved(self._merged(labels, strangers_too=False))
        pieces = moved[None].copy()
        make_connected(self.graph, pieces)
        mended = self._merged(self._with_tiny_components_as_one(pieces[0]), False)
        return mended if self._is_within_limits(mended) else moved

    def _merged(self, labels: np.ndarray, strangers_too: bool) -> np.ndarray:
        """Where no neighbours are left to merge, strangers do in any case."""
        for scatters in strangers_too, True:
            if labels.max() < self.count:
                break
            communities = self.graph.contracted(labels)
            joined = merge_greedily(communities, self.deadline, strangers_too=scatters)
            labels = joined[labels]
        return labels

    def _moved(self, labels: np.ndarray) -> np.ndarray:
        labels = labels.copy()
        for attempt in range(2):
            self.engine.run_with_count_held(labels, self.seed + attempt)
            self.deadline.check()
        return numbered(labels)

    def _is_within_limits(self, labels: np.ndarray) -> bool:
        sizes = np.bincount(labels, self.graph.sizes())
        are_large_enough = bool(sizes.min() >= self.graph.limits["smallest"])
        return len(sizes) == self.count and are_large_enough


def _warn_if_components_join(
    components: np.ndarray, labels: np.ndarray, members: np.ndarray
) -> None:
    """The search itself joins them only for a reason: common enemies, or sizes."""
    count, n_components = labels.max() + 1, components.max() + 1
    n_pieces = len(np.unique(labels.astype(np.int64) * n_components + components))
    if n_pieces > count and not any((labels == each).all() for each in members):
        warn(
            f"The graph has {n_components:,} components, and the best partition that "
            f"was found for {spelled('n_clusters', count)} puts nodes of several in "
            "one community."
        )
