"""The search beyond memory: contract until the graph fits, search it, and go back."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from mocd._core import (
    Deadline,
    Effort,
    LocalSearch,
    adjusted_rand,
    ladder_resolutions,
    modularities,
)
from mocd._dask.level import Level
from mocd._front import ParetoFront
from mocd._graph import Graph, Rows, kernel_form, one_if_equal

STEP = 4  # of the resolution, from level to level
# A first level's communities would break even at about this many times its resolution.
FIRST_SIZE = 16
LOWEST_OCTAVE = -4
ENOUGH_EDGES = 32  # for each node, and a sample of the edges stands for all
WORTH_CONTRACTING = 0.9
# Communities that chance has paired off last for two octaves, since it takes four times
# the weight to join two pairs. Only a member that lasts longer counts as fully steady.
SURE_OCTAVES = 3
SAME = 0.99  # agreement between members
# The most sweeps, and the gain in modularity below which they end.
CLUSTERING, POLISHING = (10, 4e-3), (3, 4e-4)


class Members(NamedTuple):
    labels: np.ndarray
    steadiness: np.ndarray


def graph_of(
    level: Level, n_edges: int, seed: int, loops: np.ndarray | None = None
) -> Graph:
    """Fetch a level. Without `loops`, they make up what is missing of each degree."""
    sources, targets, weights = level.edges(n_edges, seed)
    half = sparse.csr_array((weights, (sources, targets)), (level.n_nodes,) * 2)
    matrix = half + half.T
    rows = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32)
    with warnings.catch_warnings():
        if loops is None:
            loops = ((level.degrees - matrix.sum(axis=1)) / 2).clip(0)
            warnings.filterwarnings("ignore", "Every node has a self-loop")
        return Graph(Rows(*rows, one_if_equal(matrix.data), loops))


class DistributedSearch:
    """Each level is a scale of its own, and the engine finds the coarser ones."""

    def __init__(self, finest: Level, n_edges: int, seed: int) -> None:
        self.levels, self.groupings = [finest], list[np.ndarray]()
        self.n_edges, self.rng = n_edges, np.random.default_rng(seed)
        self.resolutions: list[float] = []  # at which each grouping was found

    def members(self, fit: Callable[[Graph], ParetoFront]) -> Members:
        """Return partitions of the finest level. `fit` searches a graph in memory."""
        self._contract()
        graph = graph_of(self.levels.pop(), self.n_edges, int(self.rng.integers(2**63)))
        population, octaves = self._chosen(graph, fit(graph))
        del graph
        while self.levels:
            groups, level = self.groupings.pop(), self.levels.pop()
            own = np.arange(population.shape[1], dtype=np.int32)
            population = np.vstack([population, own]).take(groups, axis=1)
            octave = np.log2(self.resolutions.pop())
            octaves = np.vstack([octaves, [octave, octave]])
            resolutions = 2 ** octaves.mean(axis=1)
            level.move_nodes(population, resolutions, *POLISHING, self.rng)
        return Members(population, _steadiness(population, octaves))

    def _fits(self, level: Level) -> bool:
        is_thick = ENOUGH_EDGES * level.n_nodes <= self.n_edges
        return level.n_entries <= 2 * self.n_edges or is_thick and len(self.levels) > 1

    def _contract(self) -> None:
        level = self.levels[0]
        first = level.n_nodes**2 / level.n_entries / FIRST_SIZE
        resolution, labels = float(max(2.0 ** round(math.log2(first)), STEP)), None
        while not self._fits(level) and resolution >= 2.0**LOWEST_OCTAVE:
            if labels is None:
                labels = np.arange(level.n_nodes, dtype=np.int32)[None]
            level.move_nodes(labels, np.array([resolution]), *CLUSTERING, self.rng)
            is_used = np.bincount(labels[0]) > 0
            if np.count_nonzero(is_used) <= WORTH_CONTRACTING * level.n_nodes:
                groups = (is_used.cumsum(dtype=np.int32) - 1)[labels[0]]
                level, labels = level.contracted(groups), None
                self.levels.append(level)
                self.groupings.append(groups)
                self.resolutions.append(resolution)
            resolution /= STEP

    def _chosen(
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


def _steadiness(population: np.ndarray, octaves: np.ndarray) -> np.ndarray:
    """Return how far each member agrees with those that were found an octave away.

    A front judges that by its own ranges, but among so few members all are wide. The
    members run from coarse to fine, each with its lowest and its highest octave.
    """
    count, n_nodes = population.shape
    if count < 2:
        return np.ones(count)
    size = min(Effort(n_nodes, 0).n_sampled_nodes, n_nodes)
    sample = np.random.default_rng(0).choice(n_nodes, size, replace=False)
    rows = np.arange(count)
    agreements = adjusted_rand(population.take(sample, axis=1), rows[:-1], rows[1:])
    # Members that are all but the same share one plateau. The last reaches further.
    borders = np.flatnonzero(agreements < SAME)
    firsts, lasts = np.append(0, borders + 1), np.append(borders, count - 1)
    spans = octaves[lasts, 1] - octaves[firsts, 0] + (lasts == count - 1)
    sides = np.pad(agreements[borders], 1, mode="edge") if len(borders) else np.ones(2)
    share_outside = (1 - spans / SURE_OCTAVES).clip(0) / 2
    steadiness = 1 - share_outside * (1 - (sides[:-1] + sides[1:]) / 2)
    return steadiness.clip(0, 1).repeat(lasts - firsts + 1)
