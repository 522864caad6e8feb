"""A partition for each resolution: drafted by annealing, and then crossed."""

from __future__ import annotations

import numpy as np

from mocd._core.multilevel.local_search import LocalSearch

# Neighbouring octaves come from different chains, so that crossing them gains.
N_CHAINS = 2
COARSE_RESOLUTION = 0.2  # rungs below it cut too few edges to gain by crossing
CROSSED_IN_TURN = 4  # rungs of one task: more would leave threads idle, and gain little
# Drafts at resolution 1 or below have few communities, so their crossing takes one more
# from this many octaves above, which leaves it smaller groups to arrange.
FINER_PARENT = 4


class Rungs:
    """``labels`` has a row for each of the falling resolutions."""

    def __init__(
        self, labels: np.ndarray, resolutions: np.ndarray, search: LocalSearch
    ) -> None:
        self.labels, self.resolutions, self.search = labels, resolutions, search
        self.octaves = np.flatnonzero(np.log2(resolutions).round(6) % 1 == 0)
        self.is_filled = np.zeros(len(resolutions), dtype=bool)
        self.sources = np.arange(len(resolutions))  # the row that holds each draft

    def climb_down(self, first: int) -> None:
        """Draft the whole octaves from this row on, and cross all but the coarsest."""
        is_coarse = self.resolutions <= COARSE_RESOLUTION
        self.draft(self.octaves[self.octaves >= first], are_final=is_coarse)
        self.cross(np.flatnonzero(~is_coarse)[first:])

    def draft(self, rows: np.ndarray, are_final: np.ndarray) -> None:
        """Fill these rows, except one at which nothing merged after the one before."""
        is_new, is_rough = self.search.anneal(
            self.labels, self.resolutions, rows, N_CHAINS
        )
        for earlier, row in zip(rows, rows[N_CHAINS:], strict=False):
            if not is_new[row]:
                self.sources[row] = self.sources[earlier]
        rows = rows[is_new[rows]]
        self.search.polish(self.labels, self.resolutions, rows, is_rough, are_final)
        self.is_filled[rows] = True

    def cross(self, rows: np.ndarray) -> None:
        """Replace these rows, each from the drafts around it."""
        nearest = np.searchsorted(self.octaves, rows, side="right") - 1
        finer = nearest - FINER_PARENT * (self.resolutions[rows] <= 1)
        octaves = np.column_stack([nearest - 1, nearest, nearest + 1, finer])
        sources = self.sources[self.octaves.take(octaves, mode="clip")]
        used, parents = np.unique(sources, return_inverse=True)
        self.search.cross(
            self.labels,
            self.resolutions,
            rows,
            self.labels[used],
            parents.reshape(sources.shape),
            CROSSED_IN_TURN,
        )
        self.is_filled[rows] = True
