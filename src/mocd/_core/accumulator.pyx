"""Sums of edge weight by label; the operations are inlined from the .pxd."""

cimport cython
from cython.view cimport array

import numpy as np


cdef array small_pages(count, itemsize, str format):
    """Return memory of which little will be used. NumPy would ask for huge pages."""
    return array((count,), itemsize, format)


@cython.final
cdef class Accumulator:
    """One thread's scratch for summing weight under labels below `n_labels`."""

    def __init__(self, n_labels, dense_up_to=None):
        """With `dense_up_to`, only the slots that `make_room` asks for take memory."""
        self.dense_up_to = n_labels if dense_up_to is None else dense_up_to
        if self.dense_up_to < n_labels:
            self.links = small_pages(n_labels, sizeof(double), "d")
            self.running = small_pages(n_labels, sizeof(double), "d")
        else:
            self.links, self.running = np.empty(n_labels), np.empty(n_labels)
        # One spare entry, since a label is written before it is known to be new.
        self.touched = small_pages(n_labels + 1, sizeof(node_t), "i")
        self.keys = small_pages(n_labels + 1, sizeof(node_t), "i")
        make_room(self, n_labels if dense_up_to is None else 0, 0)
