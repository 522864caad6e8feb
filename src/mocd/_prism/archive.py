"""PRISM's archive."""

from __future__ import annotations

import numpy as np

from mocd._core import crowding_distance
from mocd._search import Archive


class CrowdingArchive(Archive):
    """The most crowded member leaves."""

    def _distinct(self, partitions: list[np.ndarray], losses: np.ndarray) -> list[int]:
        first_of: dict[bytes, int] = {}
        for place, row in enumerate(losses.round(13)):
            first_of.setdefault(row.tobytes(), place)
        return list(first_of.values())

    def _leaver(self, losses: np.ndarray) -> int:
        return int(np.argmin(crowding(losses)))


def crowding(losses: np.ndarray) -> np.ndarray:
    """Return the crowding distances of mutually non-dominated points."""
    return crowding_distance(losses, np.zeros(len(losses), dtype=np.intp))
