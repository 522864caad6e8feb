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
    counts = [n_picked]
    rows: list[int] = []
    for row in np.lexsort((-high / np.maximum(low, 1e-300), -octaves.round(9))):
        own = front.n_clusters[row]
        is_new = abs(np.log(np.divide(counts, own))).min() > APART
        if is_worthy[row] and is_new and len(rows) < count:
            counts.append(own)
            rows.append(int(row))
    return sorted(rows)


def rows_around(front: ParetoFront, picked: np.ndarray, count: int) -> list[int]:
    """Return members of about twice, half, four times (and so on) the communities.

    Each is the one that stays best longest at its scale. They go from coarse to fine.
    """
    main = main_part_of(front)
    octaves = np.nan_to_num(np.diff(main.octave_ranges, axis=0)[0])
    counts = main.n_clusters  # tiny components would make all counts look alike
    steps = np.log2(counts / (main.own_labels(picked).max() + 1)).round()
    is_open = (octaves > 0) & (steps != 0) & (counts > 1) & (counts < len(main.nodes))
    nearest = sorted(set(steps[is_open]), key=lambda step: (abs(step), -step))[:count]
    return sorted(int(np.argmax(octaves * (is_open & (steps == s)))) for s in nearest)
