"""The search beyond memory: contract until the graph fits, search it, and go back.

In each round, a random quarter of the nodes moves at once, at a high resolution. The
communities become the nodes of a smaller graph, and that is repeated at a quarter of
the resolution until the graph, or a sample of its edges, fits in memory. The best
member of each octave there goes back through the levels, and nodes move again on each.
"""

from __future__ import annotations

import math
import warnings

import numpy as np
from scipy import sparse

from mocd._core import (
    Deadline,
    LocalSearch,
    ladder_resolutions,
    modularities,
)
from mocd._dask.level import Level, Sweeps
from mocd._front import ParetoFront
from mocd._graph import Graph, Rows, kernel_form, one_if_equal

STEP = 4  # of the resolution, from level to level
# A first level's communities would break even at about this many times its resolution.
FIRST_SIZE = 16
LOWEST_OCTAVE = -4
ENOUGH_EDGES = 32  # for each node, and a sample of the edges stands for all
WORTH_CONTRACTING = 0.9
CLUSTERING = Sweeps(most=10, tolerance=4e-3)
POLISHING = Sweeps(most=3, tolerance=4e-4)


def graph_of(
    level: Level, n_edges: int, seed: int, loops: np.ndarray | None = None
) -> Graph:
    """Fetch a level. Without `loops`, they make up what is missing of each degree."""
    sources, targets, weights = level.edges(n_edges, seed)
    half = sparse.csr_array((weights, (sources, targets)), (level.n_nodes,) * 2)
    matrix = half + half.T
    offsets, neighbors = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32)
    with warnings.catch_warnings():
        if loops is None:
            loops = ((level.degrees - matrix.sum(axis=1)) / 2).clip(0)
            warnings.filterwarnings("ignore", "Every node has a self-loop")
        return Graph(Rows(offsets, neighbors, one_if_equal(matrix.data), loops))


class DistributedSearch:
    """Each level is a scale of its own, and the engine finds the coarser ones."""

    def __init__(self, finest: Level, n_edges: int, seed: int) -> None:
        self.finest, self.n_edges = finest, n_edges
        self.rng = np.random.default_rng(seed)
        self.levels = [finest]
        self.groupings: list[np.ndarray] = []  # from each level to the next
        self.resolutions: list[float] = []  # at which each grouping was found

    def coarsest_graph(self) -> Graph:
        """Contract until a level fits in memory, and fetch that."""
        self._contract()
        return graph_of(self.levels.pop(), self.n_edges, int(self.rng.integers(2**63)))

    def projected(self, labels: np.ndarray) -> np.ndarray:
        """Return labels of the coarsest level as labels of the finest."""
        for groups in reversed(self.groupings):
            labels = labels[groups]
        return labels

    def polished(self, labels: np.ndarray) -> np.ndarray:
        """Return labels of the finest level, after its nodes have moved at 1."""
        population = labels[None].copy()
        self.finest.move_nodes(population, np.ones(1), POLISHING, self.rng)
        return population[0]

    def brought_down(
        self, population: np.ndarray, octaves: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Polish these partitions on each finer level, whose groups are one more.

        With each goes the lowest and the highest octave at which it is the best.
        """
        while self.levels:
            groups, level = self.groupings.pop(), self.levels.pop()
            own = np.arange(population.shape[1], dtype=np.int32)
            population = np.vstack([population, own]).take(groups, axis=1)
            octave = np.log2(self.resolutions.pop())
            octaves = np.vstack([octaves, [octave, octave]])
            resolutions = 2 ** octaves.mean(axis=1)
            level.move_nodes(population, resolutions, POLISHING, self.rng)
        return population, octaves

    def _fits(self, level: Level) -> bool:
        """Whether all its edges fit, or enough of a contraction's to stand for all."""
        is_contracted = len(self.levels) > 1
        has_room_for_sample = ENOUGH_EDGES * level.n_nodes <= self.n_edges
        has_room_for_all = level.n_entries <= 2 * self.n_edges
        return has_room_for_all or (is_contracted and has_room_for_sample)

    def _contract(self) -> None:
        level = self.levels[0]
        first = level.n_nodes**2 / level.n_entries / FIRST_SIZE
        resolution = float(max(2.0 ** round(math.log2(first)), STEP))
        labels = None  # a level that has hardly shrunk keeps them for the next try
        while not self._fits(level) and resolution >= 2.0**LOWEST_OCTAVE:
            if labels is None:
                labels = np.arange(level.n_nodes, dtype=np.int32)[None]
            level.move_nodes(labels, np.array([resolution]), CLUSTERING, self.rng)
            is_used = np.bincount(labels[0]) > 0
            if np.count_nonzero(is_used) <= WORTH_CONTRACTING * level.n_nodes:
                groups = (is_used.cumsum(dtype=np.int32) - 1)[labels[0]]
                level, labels = level.contracted(groups), None
                self.levels.append(level)
                self.groupings.append(groups)
                self.resolutions.append(resolution)
            resolution /= STEP

    def best_of_each_octave(
        self, graph: Graph, front: ParetoFront
    ) -> tuple[np.ndarray, np.ndarray]:
        """Keep only each octave's best member, as each costs passes over all edges."""
        top = np.log2(self.resolutions[-1] if self.resolutions else 2**10)
        octaves = np.arange(LOWEST_OCTAVE, max(top, 1))
        # A ladder begins where most edges could join their ends. The pieces of a
        # community that the last level left apart join at far higher resolutions.
        searched, deadline = kernel_form(graph).searched, Deadline()
        above = 2.0 ** octaves[2.0**octaves > ladder_resolutions(searched)[0]]
        finer = np.tile(np.arange(graph.n_nodes, dtype=np.int32), (len(above), 1))
        seed = int(self.rng.integers(2**63))
        LocalSearch(searched, deadline, seed, 1).improve(finer, above, 0)
        deadline.check()
        front = ParetoFront(graph, np.vstack([front.labels, finer]))
        best = modularities(front.objectives, 2.0**octaves).argmax(axis=0)
        rows = np.unique(best[front.n_clusters[best] > 1])
        spans = [octaves[best == row][[0, -1]] for row in rows]
        return front.labels[rows], np.reshape(spans, (-1, 2))
