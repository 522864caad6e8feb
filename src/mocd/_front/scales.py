"""The few members of a front that are worth showing."""

from __future__ import annotations

import numpy as np

from mocd._front.front import ParetoFront, main_part_of
from mocd._front.selection import Candidates

APART = 0.2  # in the log of the number of communities


def notable_rows(front: ParetoFront, n_picked: int, count: int) -> list[int]:
    """Return the members that stay best longest, each at a scale of its own.

    They go from coarse to fine, and none is at the scale of ``n_picked`` communities.
    """
    main = main_part_of(front)
    low, high = front.resolution_range.T
    octaves = Candidates(main.objectives, main.savings).octaves()
    is_worthy = main.savings >= main.savings.max() / 2
    if main.savings.max() <= 0:
        is_worthy = front.modularity > 0
    is_worthy &= (low > 0) & np.isfinite(high)
    # Tiny components would make all counts look alike.
    n_tiny = front.n_clusters[0] - main.own_labels(front.labels[0]).max() - 1
    counts, rows = [max(n_picked - n_tiny, 1)], []
    for row in np.lexsort((-high / np.maximum(low, 1e-300), -octaves.round(9))):
        own = max(front.n_clusters[row] - n_tiny, 1)
        is_new = abs(np.log(np.divide(counts, own))).min() > APART
        if is_worthy[row] and is_new and len(rows) < count:
            counts.append(own)
            rows.append(int(row))
    return sorted(rows)
