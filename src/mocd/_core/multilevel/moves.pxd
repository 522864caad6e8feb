cimport cython
from libc.stdint cimport uint8_t

from mocd._core.accumulator cimport Accumulator
from mocd._core.multilevel.level cimport Level
from mocd._core.null_model cimport Totals
from mocd._core.streams cimport Stream
from mocd._core.deadline cimport Deadline
from mocd._core.typedefs cimport node_t


cdef struct Pass:
    double resolution
    double tolerance  # a sweep that gains less modularity ends the pass
    int max_sweeps
    bint random_neighbor


@cython.final
cdef class Mover:
    cdef tuple tallies
    cdef Accumulator tally
    cdef Deadline deadline
    cdef int n_threads
    cdef bint batched
    cdef Totals totals
    cdef bint random_neighbor
    cdef node_t n_vacant, n_havens
    cdef double[::1] link_gains
    cdef node_t[::1] sizes, vacant, blocks, queue, targets, havens
    cdef uint8_t[::1] state

    cdef double move_nodes(
        self, Level level, Pass settings, Stream* stream
    ) noexcept nogil
