"""A few members that stand for all scales, and the one most like known labels."""

from __future__ import annotations

import numpy as np

from mocd._core import adjusted_rand
from mocd._front.merit import Merits
from mocd._front.selection import first_best
from mocd._labels import UNKNOWN

# Merit weighs as much as this many known labels, so that a few cannot mislead.
MERIT_IN_LABELS = 3
LEAST_MERIT = 1e-6
SAME, AKIN = 0.9, 0.6  # agreements between members
LEAST_GAIN = 0.02  # of coverage; a member that adds less is only a half-way stage


def shortlist(merits: Merits, count: int) -> dict[int, bool]:
    """Return the pick, and then each time the member that best covers the others.

    A member is covered by the chosen one that it agrees with most, and counts by its
    range and its merit. If little is left to cover and no finer scale is chosen yet, a
    finer plateau goes first, since its merit is low however plain it is. With each row
    comes whether it is a scale in its own right.
    """
    main, pick = merits.main, merits.pick
    octaves = np.nan_to_num(merits.high - merits.low)
    weights = octaves * merits.values**2
    rows = np.union1d(np.flatnonzero(weights > 0), [pick]).astype(np.intp)
    if count == 1 or len(rows) == 1:
        return {pick: True}
    weights, n_clusters = weights[rows] / weights.sum(), main.n_clusters[rows]
    agreements = main.agreement.between(rows[:, None], rows)
    first = int(np.argmax(rows == pick))
    is_plateau = _finer_plateaus(agreements, octaves[rows], first)
    is_plateau &= main.savings[rows] > 0  # or it is only how cliques happen to break
    chosen = {pick: True}
    covered = agreements[first]  # each member's best agreement with a chosen one
    is_open = n_clusters != n_clusters[first]  # no two chosen ones have the same count
    while len(chosen) < count and is_open.any():
        gains = np.where(is_open, (agreements - covered).clip(0) @ weights, -1)
        best = first_best(gains)
        plateaus = is_open & is_plateau & (covered < AKIN)
        if gains[best] < LEAST_GAIN and plateaus.any():
            # Take the member that lasts longest on the plateau that gains most.
            middle = first_best(np.where(plateaus, gains, -1))
            best = first_best(octaves[rows] * (is_open & (agreements[middle] >= SAME)))
        chosen[int(rows[best])] = bool(gains[best] >= LEAST_GAIN or plateaus.any())
        # Once a scale is chosen that is clearly finer than the pick, plateaus wait.
        is_plateau &= best < first or agreements[best, first] >= AKIN
        covered = np.maximum(covered, agreements[best])
        is_open &= n_clusters != n_clusters[best]
    return chosen


def _finer_plateaus(
    agreements: np.ndarray, octaves: np.ndarray, pick: int
) -> np.ndarray:
    """Mark those that last longer than their kin, and twice as long as one before."""
    lasts = (agreements >= SAME) @ octaves
    is_peak = lasts >= ((agreements >= AKIN) * lasts).max(axis=1)
    is_peak[pick:] &= lasts[pick:] >= 2 * np.minimum.accumulate(lasts[pick:])
    is_peak[:pick] = False
    return is_peak


def other_scales(merits: Merits, picked: np.ndarray, count: int) -> list[int]:
    """Return the shortlist beside any partition, from coarse to fine."""
    rows = shortlist(merits, count + 1)
    others = [row for row in rows if merits.main.labels[row].max() != picked.max()]
    return sorted(others[:count])


def most_like(merits: Merits, rows: np.ndarray, known: np.ndarray) -> int:
    """Return the position among these rows of the one to pick, given some labels."""
    nodes = np.flatnonzero(known != UNKNOWN)
    if not len(nodes):
        raise ValueError("like holds no label.")
    members = merits.main.labels.take(nodes, axis=1)[rows]
    agreements = agreements_with(known[nodes], members)
    priors = np.log(merits.values[rows].clip(LEAST_MERIT))
    return first_best(agreements + MERIT_IN_LABELS / len(nodes) * priors)


def agreements_with(labels: np.ndarray, members: np.ndarray) -> np.ndarray:
    """Return the adjusted Rand index between the labels and each member."""
    others = 1 + np.arange(len(members))
    return adjusted_rand(np.vstack([labels, members]), np.zeros_like(others), others)
