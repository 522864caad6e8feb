"""Steadiness: how far a member agrees with those of nearby resolutions.

Real communities stay much the same when the resolution changes a little, and arbitrary
cuts do not.
"""

from __future__ import annotations

import numpy as np

from mocd._core import Effort, adjusted_rand

# Communities that chance has paired off last for two octaves, since it takes four times
# the weight to join two pairs. Only a plateau that lasts longer counts as fully steady.
SURE_OCTAVES = 3
SAME_PLATEAU = 0.99  # agreement between members


class Agreement:
    """The adjusted Rand index between members, on a fixed sample of some nodes."""

    def __init__(self, labels: np.ndarray, nodes: np.ndarray, n_threads: int) -> None:
        size = Effort(len(nodes), 0).n_sampled_nodes
        if size < len(nodes):
            nodes = np.sort(np.random.default_rng(0).choice(nodes, size, replace=False))
        self._sample, self._n_threads = labels.take(nodes, axis=1), n_threads

    def between(self, firsts: np.ndarray, seconds: np.ndarray) -> np.ndarray:
        """Return it for each pair of rows. A pair that is listed twice costs once."""
        count = len(self._sample)
        keys = np.minimum(firsts, seconds) * count + np.maximum(firsts, seconds)
        pairs, places = np.unique(keys.ravel(), return_inverse=True)
        if not len(pairs):
            return np.empty(keys.shape)
        lower, higher = np.divmod(pairs, count)
        values = adjusted_rand(self._sample, lower, higher, self._n_threads)
        return values[places].reshape(keys.shape)


def steadiness_of_ranges(
    agreement: Agreement, low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    """Return each member's mean agreement with those that are best within an octave.

    Each member is the best from the octave ``low`` to ``high``, or nowhere if NaN.
    """
    middle = (low + high)[:, None] / 2
    starts, ends = np.maximum(low, middle - 1), np.minimum(high, middle + 1)
    own, near = np.nonzero(ends > starts)
    shares = agreement.between(own, near) * (ends - starts)[own, near] / 2
    return np.bincount(own, shares, minlength=len(middle)).clip(0, 1)


def steadiness_of_plateaus(population: np.ndarray, octaves: np.ndarray) -> np.ndarray:
    """Return the steadiness of members that are too few for their ranges to tell it.

    They run from coarse to fine, each with the lowest and the highest octave at which
    it was found.
    """
    count, n_nodes = population.shape
    if count < 2:
        return np.ones(count)
    rows = np.arange(count)
    with_next = Agreement(population, np.arange(n_nodes), 1).between(
        rows[:-1], rows[1:]
    )
    # Members that are all but the same share one plateau. The last reaches further.
    borders = np.flatnonzero(with_next < SAME_PLATEAU)
    firsts, lasts = np.append(0, borders + 1), np.append(borders, count - 1)
    spans = octaves[lasts, 1] - octaves[firsts, 0] + (lasts == count - 1)
    sides = np.pad(with_next[borders], 1, mode="edge") if len(borders) else np.ones(2)
    share_outside = (1 - spans / SURE_OCTAVES).clip(0) / 2
    steadiness = 1 - share_outside * (1 - (sides[:-1] + sides[1:]) / 2)
    return steadiness.clip(0, 1).repeat(lasts - firsts + 1)
