cimport cython
from libc.stdint cimport int64_t, uint8_t

from mocd._core.accumulator cimport Accumulator
from mocd._core.multilevel.level cimport Level
from mocd._core.multilevel.team cimport Team
from mocd._core.null_model cimport Totals
from mocd._core.streams cimport Stream
from mocd._core.deadline cimport Deadline
from mocd._core.typedefs cimport node_t, offset_t


cdef struct Pass:
    double resolution
    double tolerance  # a sweep that gains less modularity ends the pass
    int max_sweeps
    bint random_neighbor
    bint holds_count  # no community may shrink below the smallest size, or be new


cdef enum:
    MAX_WAKES = 12


cdef struct Proposal:  # one cache line
    double link_gain
    int n_wakes  # more than MAX_WAKES where the node's row must be read again
    node_t wakes[MAX_WAKES + 1]  # the neighbours that the move would queue


@cython.final
cdef class Mover:
    cdef Team team
    cdef Accumulator tally
    cdef Deadline deadline
    cdef offset_t batched_from
    cdef Totals totals
    cdef bint random_neighbor, holds_count
    cdef int64_t[::1] loads
    cdef node_t n_vacant, n_havens
    cdef Proposal[::1] proposals
    cdef node_t[::1] sizes, vacant, blocks, queue, targets, havens
    cdef uint8_t[::1] state

    cdef double move_nodes(
        self, Level level, Pass settings, Stream* stream
    ) noexcept nogil
