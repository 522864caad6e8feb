"""MOCD-PSO's archive."""

from __future__ import annotations

import numpy as np

from mocd._search import Archive


class QueueArchive(Archive):
    """The oldest leaves, unless it is the best of an objective.

    A member that is as good as one of the ``floor`` points stays too, so that the
    archive never falls behind them.
    """

    def __init__(self, capacity: int, n_nodes: int, n_objectives: int) -> None:
        super().__init__(capacity, n_nodes, n_objectives)
        self.floor = self.losses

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
        claims = np.zeros(len(losses))
        covers = np.asarray((losses <= self.floor[:, None]).all(axis=2))
        claims[covers.argmax(axis=1)[covers.any(axis=1)]] = 1
        claims[losses.argmin(axis=0)] = 2
        return int(np.argmin(claims))
