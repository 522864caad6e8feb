"""What fixed nodes say about the right scale.

Fixed groups can never merge, so a member made of nothing else stays the best down to
resolution 0 without merit. And a large community that has no fixed node, though many of
its neighbours are fixed, is a piece of some fixed group that lost its share of them.
"""

from __future__ import annotations

import numpy as np

from mocd._front.main_part import MainPart

BLOCKED_WORTH = 1 / 4  # of the range of a member that only has fixed groups
FEWEST_MISSING = 2  # fixed nodes that a community must lack, to count as a piece
TOLERATED_PIECES = 0.05  # the share of nodes in pieces that costs a factor of e


def worth_given_fixed(
    main: MainPart, is_fixed: np.ndarray, rows: np.ndarray
) -> np.ndarray:
    """Return a factor for the weight of each of these members."""
    is_fixed = is_fixed[main.nodes]
    share, worth = is_fixed.mean(), np.ones(len(rows))
    sources, targets, weights = main.graph.entries()
    weights = weights.clip(0)
    strengths = np.bincount(sources, weights, len(is_fixed))
    to_fixed = np.bincount(sources, weights * is_fixed[targets], len(is_fixed))
    usual = to_fixed.sum() / (strengths.sum() or 1)
    # Positive where a node has over half the usual share of its weight to fixed nodes.
    nearness, fixed = to_fixed - usual / 2 * strengths, np.flatnonzero(is_fixed)
    for place, row in enumerate(rows):
        labels = main.labels[row, main.nodes]
        sizes = np.bincount(labels)
        is_free = sizes > 0
        is_free[labels[fixed]] = False
        is_near = np.bincount(labels, nearness) > 0
        is_piece = is_free & is_near & (share * sizes > FEWEST_MISSING)
        worth[place] = np.exp(-sizes[is_piece].sum() / len(labels) / TOLERATED_PIECES)
        worth[place] *= 1 if is_free.any() else BLOCKED_WORTH
    return worth
