"""The default search, whose operators move whole groups of nodes."""

from __future__ import annotations

import numpy as np

from mocd._core import (
    Effort,
    modularities,
    split_where_it_gains,
)
from mocd._front import resolution_ranges
from mocd._hpmocd.nsga2 import Evolution, GeneticSettings
from mocd._hpmocd.recombination import Recombination
from mocd._search import (
    Run,
    binary_tournament,
)

# So few children go only where this much may be gained, and below this resolution.
FEW_CHILDREN, NARROW_GAP, FINEST_GAP = 4, 2e-3, 20
# A search that goes on past these generations gets a growing brood, up to this share.
FIRST_GENERATIONS, LATER_SHARE = 3, 0.125
REMEMBERED_TIES = 200
NEIGHBORHOOD = 16  # the members that may mate at a resolution
# Under constraints, a large brood makes small gains for twice as many generations, when
# the front is already well ahead of a single run. They count this much as progress.
LIMITED_WORTH = 1 / 3


def _interest(octaves: np.ndarray) -> np.ndarray:
    """Resolutions far from 1 are rarely asked for, or picked."""
    return 1 / (1 + (octaves / 5) ** 2)


class MultilevelEvolution(Evolution):
    """Each child is bred for one resolution, from the members that do best there."""

    def __init__(self, run: Run, settings: GeneticSettings) -> None:
        size, affordable = settings.population_size, Effort.of(run.graph).n_children
        self.is_thrifty = affordable < FEW_CHILDREN
        self.n_first_children = max(min(max(affordable, FEW_CHILDREN), size), 2)
        n_children = max(self.n_first_children, int(size * LATER_SHARE))
        super().__init__(run, settings, n_children)
        self.tried, self.children_gain = np.empty(0), True
        self.operators = Recombination(
            *run.kernel_arguments, settings.crossover_rate, settings.mutation_rate
        )
        self._seed(self.operators)

    def progress(self) -> float:
        has_large_brood = self.n_first_children > FEW_CHILDREN
        is_damped = has_large_brood and self.run.graph.is_limited
        return super().progress() * (LIMITED_WORTH if is_damped else 1)

    def _prepare(self, seeds: np.ndarray) -> None:
        """The ladder's rungs are ready. Other seeds must be connected, and allowed."""
        if self.run.graph.is_limited:
            has_rungs = not (self.run.random_start or self.run.deadline.check())
            self.operators.conform(seeds[len(self.ladder) * has_rungs :], 1.0)
        else:
            first = 0 if self.run.random_start else len(self.ladder) + 2
            split_where_it_gains(self.run.graph, seeds[first:], self.run.n_threads)

    def _breed(self, children: np.ndarray, generation: int) -> np.ndarray:
        """Give each child a resolution, the best member there, and mates from nearby.

        The brood grows while the search goes on. A large graph's first are quick, and
        only where a gap is wide, and for as long as they close such gaps.
        """
        growth = max(generation - FIRST_GENERATIONS, 0)
        count = min(self.n_first_children + growth, len(children))
        is_thorough = not self.is_thrifty or growth > 0 or count == len(children)
        if not is_thorough and not self.children_gain:
            return np.empty((0, 2))
        resolutions = self._aim(count, generation, is_thorough)
        if not len(resolutions):
            self.children_gain = False
            return np.empty((0, 2))
        children = children[: len(resolutions)]
        # Of two members that tie the finer leads, since its communities can merge.
        values = modularities(self.objectives, resolutions * (1 + 1e-9))
        ranking = np.argsort(-values.T, kind="stable")
        neighborhood = -np.arange(min(NEIGHBORHOOD, len(self.rows)))
        shape = len(children), self.settings.n_parents
        places = binary_tournament(self.run.rng, neighborhood, shape)
        places[:, 0] = 0
        parents = self.rows[np.take_along_axis(ranking, places, axis=1)]
        objectives = self.operators.breed(
            self.pool, parents, children, resolutions, generation, is_thorough
        )
        gains = (
            1 - objectives[:, 0] - resolutions * objectives[:, 1] - values.max(axis=0)
        )
        self.children_gain = bool((gains > NARROW_GAP / 2).any())
        return objectives

    def _aim(self, count: int, generation: int, is_thorough: bool) -> np.ndarray:
        """Spread resolutions over the ladder, densest where the best cut changes most.

        Between two resolutions that were searched, the front falls short by about the
        change of f1 times the step in log resolution: this density evens that out.
        """
        octaves = np.log2(self.ladder[::-1])
        best = modularities(self.objectives, self.ladder[::-1]).argmax(axis=0)
        change = np.abs(np.diff(self.objectives[best, 0])) + 1e-3
        need = np.sqrt(change * np.diff(octaves)) * _interest(octaves[1:])
        ties, gaps = self._widest_gaps()
        if is_thorough:
            ties = ties[: max(count // 2 - len(self.ladder) // 2, min(count - 1, 3))]
        else:
            ties = ties[(gaps > NARROW_GAP) & (ties < FINEST_GAP)][:count]
            count = len(ties)
        self.tried = np.append(self.tried, ties)[-REMEMBERED_TIES:]
        n_spread = max(count - len(ties) - 1, 0)  # one child is bred for resolution 1
        # Steps of the golden ratio fill the gaps that earlier generations left.
        shares = (np.arange(n_spread) + generation * 0.618034 % 1) / max(n_spread, 1)
        spread = np.interp(shares * need.sum(), np.append(0, need.cumsum()), octaves)
        return np.concatenate([ties, 2.0 ** spread[::-1], [1]])[:count]

    def _widest_gaps(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the resolutions at which two members tie, the most promising first.

        A partition that is still missing would gain most there. The best modularity is
        convex in the resolution, so the searches on either side bound that gain.
        """
        ties = resolution_ranges(self.objectives)[:, 0]
        # A child may fail: a tie that has outlasted one gets a second.
        tried, counts = np.unique(self.tried, return_counts=True)
        searched = np.union1d(self.ladder, tried[(counts > 1) | ~np.isin(tried, ties)])
        ties = self.run.rng.permutation(
            ties[(ties > searched[0]) & (ties < searched[-1])]
        )
        found = modularities(self.objectives, searched).max(axis=0)
        gaps = np.interp(ties, searched, found) - modularities(
            self.objectives, ties
        ).max(axis=0)
        worth = gaps.round(9) * _interest(np.log2(ties)) ** 2
        order = np.argsort(-worth, kind="stable")
        return ties[order], gaps[order]

    def _fittest_first(self, objectives: np.ndarray) -> np.ndarray:
        """NSGA-II's order, without repeats, and each resolution's best in front."""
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
