"""MOCD-PSO's archives."""

from __future__ import annotations

import numpy as np

from mocd._search import Archive


class QueueArchive(Archive):
    """The paper's archive: newcomers queue one by one, and the oldest leaves.

    It keeps each member's position, since many encode one partition, and a leader
    encoded afresh would push away even the particle that found it.
    """

    def __init__(self, capacity: int, n_nodes: int, n_objectives: int) -> None:
        super().__init__(capacity, n_nodes, n_objectives)
        self.positions = np.empty_like(self.labels)

    def add(
        self,
        population: np.ndarray,
        losses: np.ndarray,
        positions: np.ndarray | None = None,
    ) -> None:
        if not self._admits_singly(len(losses)):
            super().add(population, losses, positions)
            return
        for row, point in enumerate(losses):
            no_worse = self.losses[(self.losses <= point).all(axis=1)]
            if not (no_worse < point).any():
                one = slice(row, row + 1)
                position = None if positions is None else positions[one]
                super().add(population[one], losses[one], position)

    def _admits_singly(self, n_offered: int) -> bool:
        """The order of arrival matters only if the queue may fill."""
        return len(self.slots) + n_offered > len(self.labels)

    def _store(
        self, slot: int, row: int, population: np.ndarray, positions: np.ndarray | None
    ) -> None:
        super()._store(slot, row, population, positions)
        if positions is not None:
            self.positions[slot] = positions[row]

    def _distinct(self, partitions: list[np.ndarray], losses: np.ndarray) -> list[int]:
        places = []
        with_losses: dict[bytes, list[np.ndarray]] = {}
        for place, labels in enumerate(partitions):
            equals = with_losses.setdefault(losses[place].tobytes(), [])
            if not any(np.array_equal(labels, other) for other in equals):
                equals.append(labels)
                places.append(place)
        return places

    def _leaver(self, losses: np.ndarray) -> int:
        return 0


class RandomArchive(QueueArchive):
    """What the paper compares its queue with: a newcomer replaces a random member."""

    def __init__(
        self, capacity: int, n_nodes: int, n_objectives: int, rng: np.random.Generator
    ) -> None:
        super().__init__(capacity, n_nodes, n_objectives)
        self.rng = rng

    def _leaver(self, losses: np.ndarray) -> int:
        return int(self.rng.integers(len(losses) - 1))


class GuardedArchive(QueueArchive):
    """The oldest leaves, unless it is the best of an objective.

    A member that is as good as one of the ``floor`` points stays too, so that the
    archive never falls behind them.
    """

    def __init__(self, capacity: int, n_nodes: int, n_objectives: int) -> None:
        super().__init__(capacity, n_nodes, n_objectives)
        self.floor = self.losses

    def _admits_singly(self, n_offered: int) -> bool:
        return False

    def _leaver(self, losses: np.ndarray) -> int:
        claims = np.zeros(len(losses))
        covers = np.asarray((losses <= self.floor[:, None]).all(axis=2))
        claims[covers.argmax(axis=1)[covers.any(axis=1)]] = 1
        claims[losses.argmin(axis=0)] = 2
        return int(np.argmin(claims))
