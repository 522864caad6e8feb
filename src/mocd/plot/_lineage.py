"""Which community of one scale is which of the next."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from scipy import sparse

from mocd._labels import overlap_table
from mocd._utils import largest_in_rows
from mocd.plot._palette import PALETTE, spread_colors


class Lineage:
    """Partitions from coarse to fine, each numbered from its largest community down.

    Two communities of adjacent scales are one, and share a colour, if each is the
    other's largest overlap. The anchor's communities take the colours in turn.
    """

    def __init__(self, partitions: np.ndarray, anchor: int) -> None:
        self.sizes = [np.bincount(labels) for labels in partitions]
        self.flows = [overlap_table(*pair) for pair in pairwise(partitions)]
        self.colors = [np.arange(len(sizes)) % len(PALETTE) for sizes in self.sizes]
        for scale in range(anchor + 1, len(partitions)):
            self._inherit(scale, scale - 1, self.flows[scale - 1].T)
        for scale in reversed(range(anchor)):
            self._inherit(scale, scale + 1, self.flows[scale])

    def _inherit(self, scale: int, known: int, overlaps: sparse.sparray) -> None:
        partners = largest_in_rows(overlaps)
        is_same = largest_in_rows(overlaps.T)[partners] == np.arange(len(partners))
        inherited = np.where(is_same, self.colors[known][partners], -1)
        self.colors[scale] = spread_colors(self.sizes[scale][None], inherited)

    def places(self) -> list[np.ndarray]:
        """Return each community's place in an order that keeps it under its parent."""
        places = [np.arange(len(self.sizes[0]))]
        for flows in self.flows:
            parents = places[-1][largest_in_rows(flows.T)]
            places.append(np.argsort(np.argsort(parents, kind="stable")))
        return places
