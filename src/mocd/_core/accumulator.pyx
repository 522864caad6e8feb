"""Sums of edge weight by label; the operations are inlined from the .pxd."""

cimport cython

import numpy as np


@cython.final
cdef class Accumulator:
    """One thread's scratch for summing weight under labels below `n_labels`."""

    def __init__(self, n_labels):
        self.links = np.full(n_labels, -0.0)
        # One spare entry, since a label is written before it is known to be new.
        self.touched = np.empty(n_labels + 1, dtype=np.int32)
