"""The default swarm, whose best particles climb with the multilevel engine."""

from __future__ import annotations

import numpy as np

from mocd._core import Effort, LocalSearch, align_labels, make_connected, modularities
from mocd._prism.particles import ParticleMover
from mocd._prism.swarm import CLIMB_EVERY, N_CLIMBERS, PrismSwarm


class MultilevelSwarm(PrismSwarm):
    def _make_operators(self) -> None:
        run = self.run
        self.mover = ParticleMover(
            run.graph, run.deadline, run.seed, run.n_threads, run.graph, True
        )
        self.local_search = LocalSearch(
            run.graph, run.deadline, run.seed, run.n_threads
        )

    def _prepare(self, population: np.ndarray) -> None:
        align_labels(self.run.graph, population)

    def _is_time_to_climb(self, generation: int) -> bool:
        return generation % CLIMB_EVERY == 1

    def _climb(self, generation: int) -> tuple[np.ndarray, np.ndarray]:
        """The best climb at each resolution in turn, and the last one in between."""
        given, graph = self.resolutions, self.run.graph
        affordable = Effort.of(graph).n_climbs
        count = max(len(given), min(affordable, N_CLIMBERS - 1))
        between = self.run.rng.uniform(given.min(), given.max())
        resolutions = np.append(
            np.resize(self.run.rng.permutation(given), count), between
        )
        resolutions = resolutions[: len(self.positions)]
        scores = modularities(self.f1_f2, resolutions, self.run.n_threads)
        rows = []
        for column in range(len(resolutions)):
            rows.append(scores[:, column].argmax())
            scores[rows[-1]] = -np.inf
        climbed = self.positions[rows]
        self.local_search.improve(climbed, resolutions, generation)
        self._prepare(climbed)
        return np.array(rows), climbed

    def finish(self) -> np.ndarray:
        """Give the best member at each resolution a final climb."""
        best = self.archive.labels[self.archive.slots[self.objectives.argmin(axis=0)]]
        self.local_search.improve(best, self.resolutions, 0)
        self._offer(best)
        members = super().finish()
        make_connected(self.run.graph, members, self.run.n_threads)
        return members
