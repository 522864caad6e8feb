"""What the two particle swarms share: positions, personal bests and an archive."""

from __future__ import annotations

import numpy as np

from mocd._core import Effort
from mocd._search.archive import Archive
from mocd._search.search import Run, Search


class Swarm(Search):
    """Row i of each array belongs to particle i."""

    def __init__(
        self, run: Run, archive: Archive, positions: np.ndarray, losses: np.ndarray
    ) -> None:
        self.run = run
        self.archive = archive
        self.positions, self.losses = positions, losses
        self.bests, self.best_losses = positions.copy(), losses.copy()

    @property
    def n_shifts(self) -> int:
        wanted = Effort.of(self.run.graph).n_shifts
        return 1 if self.run.random_start else min(wanted, len(self.positions))

    def _are_resting(self, generation: int) -> np.ndarray:
        return (np.arange(len(self.positions)) + generation) % self.n_shifts > 0

    @property
    def objectives(self) -> np.ndarray:
        return self.archive.losses

    def _record(self, partitions: np.ndarray, losses: np.ndarray) -> None:
        """Take note of new positions, which stand for these partitions."""
        self.losses = losses
        self.archive.add(partitions, losses, self.positions)
        no_worse = (losses <= self.best_losses).all(axis=1)
        better_somewhere = (losses < self.best_losses).any(axis=1)
        coin = self.run.rng.random(len(losses)) < 0.5
        dominates = no_worse & better_somewhere
        is_dominated = ~(no_worse | better_somewhere)
        replaces = dominates | (coin & ~is_dominated)
        for particle in np.flatnonzero(replaces):
            self.bests[particle] = self.positions[particle]
            self.best_losses[particle] = losses[particle]

    def finish(self) -> np.ndarray:
        return self.archive.labels[self.archive.slots]
