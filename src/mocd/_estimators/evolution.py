"""NSGA-II on (f1, f2): as published, and with multilevel operators."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from mocd._core.climbers import Climbers
from mocd._core.objectives import modularities
from mocd._core.pareto import crowding_distance, non_dominated_sort
from mocd._core.partition import align_labels, make_connected
from mocd._estimators.ladder import fill_from_ladder, ladder_resolutions
from mocd._estimators.recombination import Recombination
from mocd._estimators.search import Run, Search, binary_tournament
from mocd._estimators.variation import Variation
from mocd._objective_space import resolution_ranges

MEMBERS_PER_CHILD = 8  # a multilevel child costs far more than a published one
NEIGHBORHOOD = 16  # the members that may mate at a resolution


@dataclass(frozen=True)
class Genetics:
    population_size: int
    n_parents: int
    crossover_rate: float
    mutation_rate: float


class Evolution(Search):
    """Parents and children share one array, so that survival copies no labels.

    ``rows`` are the survivors' places in it, the fittest first.
    """

    operators: Any

    def __init__(self, run: Run, genetics: Genetics, n_children: int) -> None:
        self.run = run
        self.genetics = genetics
        self.n_children = n_children
        self.ladder = ladder_resolutions(run.graph)
        # Progress is judged between the rungs too, where most of it is made.
        self.probes = np.geomspace(self.ladder[0], 1 / 8, 4 * len(self.ladder))

    def _seed(self, climbers: Climbers) -> None:
        run, size = self.run, self.genetics.population_size
        n_own = size if self.run.random_start else len(self.ladder) + 2
        n_seeds = n_own + len(run.warm_start)
        self.pool = run.empty(max(n_seeds, size + self.n_children))
        if self.run.random_start:
            run.randomise(self.pool[:n_own])
        else:
            fill_from_ladder(self.pool[:n_own], self.ladder, climbers)
        self.pool[n_own:n_seeds] = run.warm_start
        self._prepare(self.pool[:n_seeds])
        self._survive(np.arange(n_seeds), run.evaluate(self.pool[:n_seeds]))

    def step(self, generation: int) -> None:
        free = np.setdiff1d(np.arange(len(self.pool)), self.rows, assume_unique=True)
        children = free[: self.n_children]
        objectives = self._breed(children, generation)
        born = ~np.isnan(objectives[:, 0])
        self._survive(
            np.append(self.rows, children[born]),
            np.vstack([self.objectives, objectives[born]]),
        )

    def _survive(self, rows: np.ndarray, objectives: np.ndarray) -> None:
        fittest = self._fittest_first(objectives)[: self.genetics.population_size]
        self.rows, self._objectives = rows[fittest], objectives[fittest]

    @property
    def objectives(self) -> np.ndarray:
        return self._objectives

    def progress(self) -> float:
        return float(modularities(self.objectives, self.probes).max(axis=0).mean())

    def finish(self) -> np.ndarray:
        del self.operators  # frees their scratch before the members are copied
        return self.pool[self.rows[non_dominated_sort(self.objectives) == 0]]

    def _rank_and_crowding(
        self, objectives: np.ndarray, spread: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return NSGA-II's sort keys, the weaker first; crowding is on ``spread``."""
        ranks = non_dominated_sort(objectives, self.run.n_threads)
        return -crowding_distance(spread, ranks, self.run.n_threads), ranks

    @abstractmethod
    def _prepare(self, seeds: np.ndarray) -> None:
        """Bring the seeds into the form that the operators need."""

    @abstractmethod
    def _breed(self, children: np.ndarray, generation: int) -> np.ndarray:
        """Fill these rows of the pool, and return their objectives."""

    @abstractmethod
    def _fittest_first(self, objectives: np.ndarray) -> np.ndarray:
        """Order the candidates for survival."""


class PublishedEvolution(Evolution):
    """HP-MOCD as Santos et al. describe it."""

    def __init__(self, run: Run, genetics: Genetics) -> None:
        super().__init__(run, genetics, n_children=genetics.population_size)
        self.operators = Variation(
            *run.kernel_arguments, genetics.crossover_rate, genetics.mutation_rate
        )
        self._seed(Climbers(*run.kernel_arguments))

    def _prepare(self, seeds: np.ndarray) -> None:
        if not self.run.random_start:
            align_labels(self.run.graph, seeds)

    def _breed(self, children: np.ndarray, generation: int) -> np.ndarray:
        shape = len(children), self.genetics.n_parents
        winners = binary_tournament(self.run.rng, -np.arange(len(self.rows)), shape)
        return self.operators.breed(self.pool, self.rows[winners], children, generation)

    def _fittest_first(self, objectives: np.ndarray) -> np.ndarray:
        return np.lexsort(self._rank_and_crowding(objectives, objectives))


class MultilevelEvolution(Evolution):
    """Each child is bred for one resolution, from the members that do best there."""

    def __init__(self, run: Run, genetics: Genetics) -> None:
        super().__init__(
            run, genetics, max(2, genetics.population_size // MEMBERS_PER_CHILD)
        )
        self.operators = Recombination(
            *run.kernel_arguments, genetics.crossover_rate, genetics.mutation_rate
        )
        self._seed(self.operators)

    def _prepare(self, seeds: np.ndarray) -> None:
        if not self.run.random_start:
            seeds = seeds[len(self.ladder) + 2 :]  # the ladder's are connected
        make_connected(self.run.graph, seeds, self.run.n_threads)

    def _breed(self, children: np.ndarray, generation: int) -> np.ndarray:
        resolutions = self._aim(len(children), generation)
        ranking = np.argsort(
            -modularities(self.objectives, resolutions).T, kind="stable"
        )
        neighborhood = -np.arange(min(NEIGHBORHOOD, len(self.rows)))
        shape = len(children), self.genetics.n_parents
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
        n_spread = count - 1  # the last child is always bred for resolution 1
        # Steps of the golden ratio fill the gaps that earlier generations left.
        shares = (np.arange(n_spread) + generation * 0.618034 % 1) / n_spread
        spread = np.interp(shares * need.sum(), np.append(0, need.cumsum()), octaves)
        return 2.0 ** np.append(spread[::-1], 0)

    def _fittest_first(self, objectives: np.ndarray) -> np.ndarray:
        distinct = np.unique(objectives.round(13), axis=0, return_index=True)[1]
        objectives = objectives[distinct]
        # On plain f2 the few coarsest partitions would take every place.
        spread = np.column_stack([objectives[:, 0], np.log(objectives[:, 1] + 1e-300)])
        crowding, ranks = self._rank_and_crowding(objectives, spread)
        # Crowding alone could drop the best partition of a resolution: those go first.
        tier = np.where(np.isnan(resolution_ranges(objectives)[:, 0]), 3, 2)
        tier[modularities(objectives, self.ladder).argmax(axis=0)] = 1
        tier[objectives.argmin(axis=0)] = 1
        tier[modularities(objectives, 1.0).argmax()] = 0
        return distinct[np.lexsort((crowding, ranks, tier))]
