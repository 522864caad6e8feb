"""The rules that pick a member by one figure. Each returns the member's position."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mocd._front.geometry import resolution_ranges

SAME_SCALE = 1.1  # members whose f2 are within this factor count as one
COARSEST_RESOLUTION = 2.0**-6


@dataclass
class Candidates:
    """The (f1, f2) and the description-length saving of the members to pick from."""

    objectives: np.ndarray
    savings: np.ndarray

    def by_modularity(self) -> int:
        return first_best(-self.objectives.sum(axis=1))

    def by_description_length(self) -> int:
        return first_best(self.savings)

    def by_persistence(self) -> int:
        if self.savings.max() <= 0:
            return self.by_modularity()
        competes = self.savings >= self.savings.max() / 2
        octaves = np.where(competes, self.octaves(), -1)
        # Of the members that count as one, the description length picks.
        alike = self._alike()[first_best(octaves)]
        return first_best(np.where(alike, self.savings, -np.inf))

    def _alike(self) -> np.ndarray:
        f2 = self.objectives[:, 1]
        return (f2 <= SAME_SCALE * f2[:, None]) & (f2[:, None] <= SAME_SCALE * f2)

    def octaves(self) -> np.ndarray:
        """Return how long each member, or one like it, stays the best."""
        low, high = resolution_ranges(self.objectives).T
        # The outermost ranges are endless, which says nothing about the data.
        high = np.where(np.isinf(high), low, high)
        low, high = np.maximum([low, high], COARSEST_RESOLUTION)
        return self._alike() @ np.nan_to_num(np.log2(high / low))


RULES = {
    "description_length": Candidates.by_description_length,
    "persistence": Candidates.by_persistence,
}


def first_best(scores: np.ndarray) -> int:
    """Return the first of the highest scores, so that rounding decides no tie."""
    return int(np.argmax(np.isclose(scores, scores.max(), rtol=1e-12, atol=1e-12)))
