"""NSGA-II on (f1, f2), without its operators: seeding, and survival."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from mocd._core import (
    LocalSearch,
    crowding_distance,
    fill_from_ladder,
    ladder_resolutions,
    modularities,
    non_dominated_sort,
    population_objectives,
)
from mocd._search import Run, Search


@dataclass(frozen=True)
class GeneticSettings:
    population_size: int
    n_parents: int
    crossover_rate: float
    mutation_rate: float


class Evolution(Search):
    """Parents and children share one array, so that survival copies no labels.

    ``rows`` are the survivors' places in it, the fittest first.
    """

    operators: Any

    def __init__(self, run: Run, settings: GeneticSettings, n_children: int) -> None:
        self.run = run
        self.settings = settings
        self.n_children = n_children
        self.ladder = ladder_resolutions(run.graph)
        # Progress is judged between the rungs too, where most of it is made.
        self.probes = np.geomspace(self.ladder[0], 1 / 8, 4 * len(self.ladder))

    def _seed(self, local_search: LocalSearch) -> None:
        run, size = self.run, self.settings.population_size
        n_own = size if self.run.random_start else len(self.ladder) + 2
        n_seeds = n_own + len(run.warm_start)
        self.pool = run.empty(max(n_seeds, size + self.n_children))
        if self.run.random_start:
            run.randomise(self.pool[:n_own])
        else:
            fill_from_ladder(self.pool[:n_own], self.ladder, local_search)
        self.pool[n_own:n_seeds] = run.warm_start
        self._prepare(self.pool[:n_seeds])
        # Rungs often repeat the one before, and to see that costs less than a score.
        pairs = pairwise(self.pool[:n_seeds])
        is_new = np.array([True, *(not np.array_equal(*pair) for pair in pairs)])
        rows = np.flatnonzero(is_new)
        scores = population_objectives(run.graph, self.pool, run.n_threads, rows)
        self._survive(np.arange(n_seeds, dtype=np.intp), scores[is_new.cumsum() - 1])

    def step(self, generation: int) -> None:
        free = np.setdiff1d(
            np.arange(len(self.pool), dtype=np.intp), self.rows, assume_unique=True
        )
        children = free[: self.n_children]
        objectives = self._breed(children, generation)
        born = np.flatnonzero(~np.isnan(objectives[:, 0]))
        if not len(born):
            return
        self._survive(
            np.append(self.rows, children[born]),
            np.vstack([self.objectives, objectives[born]]),
        )

    def _survive(self, rows: np.ndarray, objectives: np.ndarray) -> None:
        fittest = self._fittest_first(objectives)[: self.settings.population_size]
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
        """Fill these rows of the pool, or the first ones; return their objectives."""

    @abstractmethod
    def _fittest_first(self, objectives: np.ndarray) -> np.ndarray:
        """Order the candidates for survival."""
