"""Curved bands between two rows of bars, as wide as the nodes that they share."""

from __future__ import annotations

import numpy as np
from scipy import sparse


def starts_of(sizes: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Return where each bar starts, when they lie in a row in these places."""
    in_order = sizes[np.argsort(places)]
    return np.asarray((in_order.cumsum() - in_order)[places])


def bands(
    flows: sparse.coo_array,
    first_starts: np.ndarray,
    second_starts: np.ndarray,
    first_at: float,
    second_at: float,
) -> np.ndarray:
    """Return each flow's outline, as points along the bars and across them."""
    ends = band_ends(flows, first_starts, second_starts)
    steps = np.linspace(0, 1, 16)
    eased = (3 - 2 * steps) * steps**2
    edge = ends[0][:, None] + (ends[1] - ends[0])[:, None] * eased
    along = np.hstack([edge, (edge + flows.data[:, None])[:, ::-1]])
    across = first_at + (second_at - first_at) * np.append(steps, steps[::-1])
    return np.stack([along, np.broadcast_to(across, along.shape)], axis=2)


def band_ends(
    flows: sparse.coo_array, first_starts: np.ndarray, second_starts: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return where each flow starts in its first bar, and in its second."""
    first, second = first_starts[flows.row], second_starts[flows.col]
    return _inside(flows.data, first, second), _inside(flows.data, second, first)


def _inside(widths: np.ndarray, own: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Inside a bar, bands lie in the order of their other ends, so that few cross."""
    order = np.lexsort([other, own])
    before = widths[order].cumsum() - widths[order]
    starts = np.empty(len(widths))
    starts[order] = (
        own[order] + before - before[np.searchsorted(own[order], own[order])]
    )
    return starts
