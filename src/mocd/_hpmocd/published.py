"""The published search, whose operators move single nodes."""

from __future__ import annotations

import numpy as np

from mocd._core import align_labels
from mocd._hpmocd.nsga2 import Evolution, GeneticSettings
from mocd._hpmocd.variation import Variation
from mocd._search import Run, binary_tournament


class PublishedEvolution(Evolution):
    """HP-MOCD as Santos et al. describe it."""

    def __init__(self, run: Run, settings: GeneticSettings) -> None:
        if run.graph.null_model.arrivals_can_repel:
            raise ValueError(
                "The published operators cannot weigh negative edges: a signed graph "
                "needs local_search=True."
            )
        if run.graph.is_limited:
            raise ValueError(
                "The published operators cannot keep constraints: fixed nodes and "
                "community sizes need local_search=True."
            )
        super().__init__(run, settings, n_children=settings.population_size)
        self.operators = Variation(
            run.graph,
            run.deadline,
            run.seed,
            run.n_threads,
            settings.crossover_rate,
            settings.mutation_rate,
        )

    def _prepare(self, rungs: np.ndarray, others: np.ndarray) -> np.ndarray:
        if not self.run.random_start:
            for row in np.append(rungs, others):
                align_labels(self.run.graph, self.pool[row, None])
        return others

    def _breed(self, children: np.ndarray, generation: int) -> np.ndarray:
        shape = len(children), self.settings.n_parents
        winners = binary_tournament(self.run.rng, -np.arange(len(self.rows)), shape)
        return self.operators.breed(self.pool, self.rows[winners], children, generation)

    def finish(self) -> np.ndarray:
        del self.operators  # frees their scratch before the survivors are copied
        return super().finish()

    def _fittest_first(self, objectives: np.ndarray) -> np.ndarray:
        return np.lexsort(self._rank_and_crowding(objectives, objectives))
