cimport cython
from libc.stdint cimport int64_t, uint8_t

from mocd._core.accumulator cimport Accumulator
from mocd._core.multilevel.level cimport Level, prefetch_weights
from mocd._core.null_model cimport Totals
from mocd._core.streams cimport Stream
from mocd._core.typedefs cimport node_t, offset_t, prefetch


cdef enum:  # the state of a node
    QUEUED = 1
    STALE = 2  # a neighbour has moved since the node's move was proposed
    IN_BATCH = 4


cdef struct Pass:
    double resolution
    double tolerance  # a sweep that gains less modularity ends the pass
    int max_sweeps
    bint random_neighbor
    bint holds_count  # no community may shrink below the smallest size, or be new
    double least_gain  # of a move, as a share of the mass that it moves
    const uint8_t* active  # 1 for the nodes to begin with; NULL for all


@cython.final
cdef class Workspace:
    cdef Accumulator tally
    cdef Totals totals
    cdef bint is_plain, random_neighbor, holds_count
    cdef double least_gain
    cdef int64_t[::1] loads
    cdef node_t n_vacant, n_attractors
    cdef node_t[::1] sizes, vacant, blocks, queue, attractors
    cdef uint8_t[::1] state


cdef void prepare(Workspace self, Level level, Pass settings) noexcept nogil
cdef void shuffle_blocks(Workspace self, Level level, Stream* stream) noexcept nogil
cdef node_t fill_queue(Workspace self, Level level) noexcept nogil


cdef inline void prefetch_rows(
    Workspace self, Level level, node_t place, node_t length
) noexcept nogil:
    cdef offset_t edge
    if place + 8 < length and level.neighbors.shape[0] > 0:
        prefetch(&level.offsets[self.queue[place + 8]])
        edge = level.offsets[self.queue[place + 4]]
        prefetch(&level.neighbors[0] + edge)
        prefetch_weights(level, edge)
