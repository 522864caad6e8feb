"""Sums of edge weight by label; the operations are inlined from the .pxd."""

cimport cython

import numpy as np


@cython.final
cdef class Accumulator:
    """One thread's scratch for summing weight under labels below `n_labels`."""

    def __init__(self, n_labels, dense_up_to=None):
        """With `dense_up_to`, only the slots that `make_room` asks for take memory."""
        self.links, self.weights = np.empty(n_labels), np.empty(n_labels + 1)
        # One spare entry, since a label is written before it is known to be new.
        self.touched, self.keys = np.empty((2, n_labels + 1), dtype=np.int32)
        self.dense_up_to = n_labels if dense_up_to is None else dense_up_to
        make_room(self, n_labels if dense_up_to is None else 0, 0)
