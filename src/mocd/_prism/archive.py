"""PRISM's archive."""

from __future__ import annotations

import numpy as np

from mocd._core import crowding_distance
from mocd._search import Archive


class CrowdingArchive(Archive):
    """The most crowded member leaves."""

    def _identity(self, labels: np.ndarray, losses: np.ndarray) -> bytes:
        return losses.round(13).tobytes()

    def _leaver(self, losses: np.ndarray) -> int:
        return int(np.argmin(crowding(losses)))


def crowding(losses: np.ndarray) -> np.ndarray:
    """Return the crowding distances of mutually non-dominated points."""
    return crowding_distance(losses, np.zeros(len(losses), dtype=np.intp))
