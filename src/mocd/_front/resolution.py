"""The resolution that a partition stands for, as its front tells it."""

from __future__ import annotations

from typing import Any

import numpy as np

from mocd._core import population_objectives
from mocd._front.geometry import resolution_ranges
from mocd._front.main_part import MainPart


def middle_resolutions(main: MainPart, rows: Any) -> np.ndarray:
    """Return the middle of these members' ranges, as resolutions of the whole graph."""
    middles = np.exp2(main.octave_ranges[:, rows].mean(axis=0))
    degrees = np.asarray(main.whole.exact.degrees)
    return middles * degrees.sum() / (degrees[main.nodes].sum() or 1)


def resolution_as_coarse_as(main: MainPart, labels: np.ndarray) -> float:
    """Return one at which the front is about as coarse as a partition of its nodes."""
    low, high = main.octave_ranges
    hull = np.flatnonzero(~np.isnan(low))
    if not len(hull):
        return 1.0
    hull = hull[np.argsort(main.objectives[hull, 1], kind="stable")]
    middles = (np.maximum(low, high - 3) + high)[hull] / 2
    f2 = population_objectives(main.graph, labels[None])[0, 1]
    return float(2 ** np.interp(f2, main.objectives[hull, 1], middles))


def central_resolution(f1_f2: np.ndarray, row: int) -> float:
    """Return the middle of the resolutions at which a member, or its like, is best."""
    ranges, coarseness = resolution_ranges(f1_f2), f1_f2[:, 1]
    hull = np.flatnonzero(~np.isnan(ranges[:, 0]))
    nearest = hull[np.abs(coarseness[hull] - coarseness[row]).argmin()]
    low, high = ranges[nearest]
    if low > 0 and np.isfinite(high):
        return float(np.sqrt(low * high))
    # An endless range has no middle: stay an octave from its end, and near 1.
    return float(np.clip(1, 2 * low, high / 2))
