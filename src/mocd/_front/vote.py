"""The default pick: the members vote, and the one that most resembles the vote wins.

Any one extreme value, of saving or of range, jumps between scales from one graph to
the next. A weighted mean of agreement does not. ``doc/front.rst`` gives the reasons
for each factor of the weights.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mocd._core import adjusted_rand, modularities
from mocd._front.fixed_nodes import worth_given_fixed
from mocd._front.main_part import MainPart
from mocd._front.selection import first_best

FAINT_OCTAVE, FAINT_WORTH = -4, 1 / 8  # below it, a few edges decide a long range
NEGLIGIBLE = 1e-3  # of the largest weight
SAMPLED_NODES = 4096


def by_vote(main: MainPart, rows: np.ndarray) -> int:
    """Return the position, among these rows, of the winner. All members vote."""
    low, high = main.octave_ranges
    if main.graph.null_model.is_signed:
        # Negative edges split communities as a resolution does, even where that is 0.
        share = main.graph.null_model.negative_share
        low, high = np.log2(np.exp2([low, high]) + share / max(1 - share, 1e-9))
    weights = _weights(main, low, high)
    if not weights.any():
        return first_best(modularities(main.objectives[rows], 1.0))
    if (fixed := main.constraints.fixed) is not None:
        voters = np.flatnonzero(weights)
        weights[voters] *= worth_given_fixed(main, fixed >= 0, voters)
    agreement = _Agreement(main)
    steadiness, wide_steadiness = _steadiness(weights > 0, low, high, agreement)
    weights *= steadiness**8 * wide_steadiness**2
    voters = np.flatnonzero(weights > NEGLIGIBLE * weights.max())
    standing = np.flatnonzero(np.isin(rows, voters))
    if len(standing):
        merits = steadiness[rows[standing]]
    else:
        standing, merits = np.arange(len(rows)), np.ones(len(rows))
    scores = merits * (agreement(rows[standing, None], voters) @ weights[voters])
    return int(standing[first_best(scores / weights.sum())])


def _weights(main: MainPart, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Weigh each member by all but its steadiness."""
    faint = np.minimum(high, FAINT_OCTAVE) - np.minimum(low, FAINT_OCTAVE)
    octaves = np.nan_to_num(high - low - (1 - FAINT_WORTH) * faint).clip(0)
    modularity = modularities(main.objectives, 1.0).round(12).clip(0)
    weights = octaves * modularity**2 * np.cbrt(main.objectives[:, 1])
    supported = weights * np.sqrt(main.evidence)
    return supported if supported.any() else weights


def _steadiness(
    is_wanted: np.ndarray, low: np.ndarray, high: np.ndarray, agreement: _Agreement
) -> Iterator[np.ndarray]:
    """Yield mean agreements with the best members within half an octave, then one."""
    middle = (low + high)[:, None] / 2
    own, near = np.nonzero(
        (low < middle + 1) & (high > middle - 1) & is_wanted[:, None]
    )
    agreements, centre = agreement(own, near), middle[own, 0]
    for reach in 0.5, 1:
        start, end = np.clip([low[near], high[near]], centre - reach, centre + reach)
        shares = agreements * (end - start) / (2 * reach)
        yield np.bincount(own, shares, minlength=len(low)).clip(1e-6)


class _Agreement:
    """The adjusted Rand index between members, on a fixed sample of the nodes."""

    def __init__(self, main: MainPart) -> None:
        nodes = main.nodes
        # The sample grows with the graph, so that small communities keep some pairs.
        size = SAMPLED_NODES + len(nodes) // 64
        if size < len(nodes):
            nodes = np.sort(np.random.default_rng(0).choice(nodes, size, replace=False))
        self._sample = main.labels.take(nodes, axis=1)
        self._n_threads = main.n_threads

    def __call__(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        count = len(self._sample)
        keys = np.minimum(first, second) * count + np.maximum(first, second)
        pairs, places = np.unique(keys.ravel(), return_inverse=True)
        values = adjusted_rand(self._sample, *np.divmod(pairs, count), self._n_threads)
        return values[places].reshape(keys.shape)
