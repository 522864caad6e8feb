"""The default search, whose operators move whole groups of nodes."""

from __future__ import annotations

import numpy as np

from mocd._core import (
    make_connected,
    modularities,
)
from mocd._front import resolution_ranges
from mocd._hpmocd.nsga2 import Evolution, GeneticSettings
from mocd._hpmocd.recombination import Recombination
from mocd._search import (
    Run,
    binary_tournament,
)

MEMBERS_PER_CHILD = 8  # a multilevel child costs far more than a published one
SMALL_GRAPH = 2000  # nodes; up to here time is no object, and a generation is full
NEIGHBORHOOD = 16  # the members that may mate at a resolution


class MultilevelEvolution(Evolution):
    """Each child is bred for one resolution, from the members that do best there."""

    def __init__(self, run: Run, settings: GeneticSettings) -> None:
        share = np.clip(SMALL_GRAPH / run.graph.n_nodes, 0, 1) ** 2
        n_children = settings.population_size * max(share, 1 / MEMBERS_PER_CHILD)
        super().__init__(run, settings, max(2, int(n_children)))
        self.operators = Recombination(
            *run.kernel_arguments, settings.crossover_rate, settings.mutation_rate
        )
        self._seed(self.operators)

    def _prepare(self, seeds: np.ndarray) -> None:
        if self.run.graph.null_model.is_signed:
            return  # a split may lose
        if not self.run.random_start:
            seeds = seeds[len(self.ladder) + 2 :]  # the ladder's are connected
        make_connected(self.run.graph, seeds, self.run.n_threads)

    def _breed(self, children: np.ndarray, generation: int) -> np.ndarray:
        resolutions = self._aim(len(children), generation)
        ranking = np.argsort(
            -modularities(self.objectives, resolutions).T, kind="stable"
        )
        neighborhood = -np.arange(min(NEIGHBORHOOD, len(self.rows)))
        shape = len(children), self.settings.n_parents
        places = binary_tournament(self.run.rng, neighborhood, shape)
        places[:, 0] = 0
        parents = self.rows[np.take_along_axis(ranking, places, axis=1)]
        return self.operators.breed(
            self.pool, parents, children, resolutions, generation
        )

    def _aim(self, count: int, generation: int) -> np.ndarray:
        """Spread resolutions over the ladder, densest where the best cut changes most.

        Between two resolutions that were searched, the front falls short by about the
        change of f1 times the step in log resolution: this density evens that out.
        """
        octaves = np.log2(self.ladder[::-1])
        best = modularities(self.objectives, self.ladder[::-1]).argmax(axis=0)
        change = np.abs(np.diff(self.objectives[best, 0])) + 1e-3
        need = np.sqrt(change * np.diff(octaves)) / (1 + (octaves[1:] / 5) ** 2)
        # A better partition that is still missing would gain most where two members
        # tie. Only a large generation can afford to look there.
        ties = resolution_ranges(self.objectives)[:, 0]
        ties = self.run.rng.permutation(ties[(ties > 0) & (ties < self.ladder[0])])
        ties = ties[: max(count // 2 - len(self.ladder) // 2, 0)]
        n_spread = count - len(ties) - 1  # one child is always bred for resolution 1
        # Steps of the golden ratio fill the gaps that earlier generations left.
        shares = (np.arange(n_spread) + generation * 0.618034 % 1) / n_spread
        spread = np.interp(shares * need.sum(), np.append(0, need.cumsum()), octaves)
        return np.concatenate([ties, 2.0 ** spread[::-1], [1]])

    def _fittest_first(self, objectives: np.ndarray) -> np.ndarray:
        distinct = np.unique(objectives.round(13), axis=0, return_index=True)[1]
        objectives = objectives[distinct]
        # On plain f2 the few coarsest partitions would take every place.
        f1, f2 = objectives.T
        least = f2[f2 > 0].min(initial=1) / 2  # two-mode singletons expect nothing
        spread = np.column_stack([f1, np.log(np.maximum(f2, least))])
        crowding, ranks = self._rank_and_crowding(objectives, spread)
        # Crowding alone could drop the best partition of a resolution: those go first.
        tier = np.where(np.isnan(resolution_ranges(objectives)[:, 0]), 3, 2)
        tier[modularities(objectives, self.ladder).argmax(axis=0)] = 1
        tier[objectives.argmin(axis=0)] = 1
        tier[modularities(objectives, 1.0).argmax()] = 0
        return distinct[np.lexsort((crowding, ranks, tier))]
