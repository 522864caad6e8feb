"""The rows of a graph under new numbers, each sorted again."""

cimport cython
from libc.stdint cimport int64_t, uint64_t

import numpy as np

from mocd._core.intrinsics cimport prefetch
from mocd._core.radix_sort cimport Entries, radix_sort
from mocd._core.schedule cimport Cut, Job, Part, cut_evenly, run_job, threads_of
from mocd._core.typedefs cimport node_t, offset_t


cdef enum:
    SHORT_ROW = 128
    ROWS_AHEAD = 4  # are fetched early


def renumbered_rows(graph, order, names, int n_threads):
    """Return the offsets, neighbours and weights in which node `order[i]` is called i.

    `names` is the inverse of the order.
    """
    cdef Renumbering job = Renumbering(graph, order, names, n_threads)
    cdef Cut cut = cut_evenly(threads_of(n_threads), graph.n_nodes, graph.n_entries)
    cut.offsets, cut.end = &job.offsets[0], graph.n_entries
    with nogil:
        run_job(cut, <Job>fill_rows, <void*>job, NULL)
    return job.offsets, job.neighbors, job.weights if graph.weighted else None


@cython.final
cdef class Renumbering:
    cdef const node_t[::1] names, old_neighbors
    cdef const offset_t[::1] old_starts  # in the new order
    cdef const double[::1] old_weights
    cdef offset_t[::1] offsets
    cdef node_t[::1] neighbors
    cdef double[::1] weights
    # Two rows for each thread. A key is an entry's old place, above its new column.
    cdef uint64_t[:, :, ::1] keys
    cdef int n_bits  # of a column

    def __init__(self, graph, order, names, n_threads):
        lengths = np.diff(graph.offsets).take(order)
        self.names, self.old_starts = names, np.take(graph.offsets, order)
        self.old_neighbors, self.old_weights = graph.neighbors, graph.weights
        self.offsets = np.append(0, lengths.cumsum())
        self.neighbors = np.empty_like(graph.neighbors)
        self.weights = np.empty_like(graph.weights)
        self.keys = np.empty((n_threads, 2, lengths.max() + 8), dtype=np.uint64)
        self.n_bits = len(order).bit_length()


cdef int64_t fill_rows(Renumbering self, void* _, Part part) noexcept nogil:
    cdef uint64_t* keys = &self.keys[part.thread, 0, 0]
    cdef uint64_t* spare = &self.keys[part.thread, 1, 0]
    cdef node_t node, place, length
    cdef offset_t old, new, ahead
    for node in range(part.begin, part.end):
        ahead = self.old_starts[min(node + ROWS_AHEAD, part.end - 1)]
        if ahead < self.old_neighbors.shape[0]:
            prefetch(&self.old_neighbors[ahead])
        old, new = self.old_starts[node], self.offsets[node]
        length = <node_t>(self.offsets[node + 1] - new)
        for place in range(length):
            keys[place] = <uint64_t>place << 32
            keys[place] |= self.names[self.old_neighbors[old + place]]
        if length <= SHORT_ROW:
            sort_by_ranks(keys, length)
        else:
            radix_sort(Entries(keys, NULL), Entries(spare, NULL), length, self.n_bits)
        for place in range(length):
            self.neighbors[new + place] = <node_t>keys[place]
            if self.weights.shape[0]:
                self.weights[new + place] = self.old_weights[old + (keys[place] >> 32)]
    return 0


cdef inline void sort_by_ranks(uint64_t* keys, node_t length) noexcept nogil:
    """Put each key behind those of lower columns, which needs no branch."""
    cdef uint64_t[SHORT_ROW] unsorted
    cdef node_t[SHORT_ROW] columns
    cdef node_t place, other, rank
    for place in range(length):
        unsorted[place], columns[place] = keys[place], <node_t>keys[place]
    for place in range(length):
        rank = 0
        for other in range(length):
            rank += columns[other] < columns[place]
        keys[rank] = unsorted[place]
