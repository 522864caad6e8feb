"""The published search, whose operators move single nodes."""

from __future__ import annotations

import numpy as np

from mocd._core import (
    LocalSearch,
    align_labels,
)
from mocd._hpmocd.nsga2 import Evolution, GeneticSettings
from mocd._hpmocd.variation import Variation
from mocd._search import (
    Run,
    binary_tournament,
)


class PublishedEvolution(Evolution):
    """HP-MOCD as Santos et al. describe it."""

    def __init__(self, run: Run, settings: GeneticSettings) -> None:
        super().__init__(run, settings, n_children=settings.population_size)
        self.operators = Variation(
            *run.kernel_arguments, settings.crossover_rate, settings.mutation_rate
        )
        self._seed(LocalSearch(*run.kernel_arguments))

    def _prepare(self, seeds: np.ndarray) -> None:
        if not self.run.random_start:
            align_labels(self.run.graph, seeds)

    def _breed(self, children: np.ndarray, generation: int) -> np.ndarray:
        shape = len(children), self.settings.n_parents
        winners = binary_tournament(self.run.rng, -np.arange(len(self.rows)), shape)
        return self.operators.breed(self.pool, self.rows[winners], children, generation)

    def _fittest_first(self, objectives: np.ndarray) -> np.ndarray:
        return np.lexsort(self._rank_and_crowding(objectives, objectives))
