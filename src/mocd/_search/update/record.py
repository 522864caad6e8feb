"""What a model remembers from one update to the next, beside its labels."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mocd._graph import UNKNOWN, Graph, kinds_of
from mocd._search.update.checksums import checksums_of
from mocd._search.update.succession import Succession
from mocd._views import Constraints, numbered


class Record(NamedTuple):
    """It is stored as a dict, since pickles may name no private class."""

    resolution: float
    kinds: list[str] | None = (
        None  # None, as the checksums, in an old pickle of Louvain
    )
    checksums: np.ndarray | None = None
    fixed: np.ndarray | None = None
    smallest: int | None = None
    largest: int | None = None
    n_changes: np.ndarray | None = None  # of each node, since its community's review
    n_numbers: int = 0  # that updates have used up

    @classmethod
    def of_fit(
        cls,
        resolution: float,
        graph: Graph,
        judged: Graph,
        constraints: Constraints,
        n_threads: int | None,
    ) -> Record:
        checksums = checksums_of(judged, n_threads)
        return cls(resolution, kinds_of(graph), checksums, *constraints)

    def constraints(self, succession: Succession) -> Constraints:
        """New nodes are free, and a fixed group ends with its last node."""
        fixed = None
        if self.fixed is not None:
            groups = succession.carried(self.fixed, UNKNOWN)
            if (groups != UNKNOWN).any():
                fixed = numbered(np.append(groups, UNKNOWN))[:-1] + UNKNOWN
        return Constraints(fixed, self.smallest, self.largest)
