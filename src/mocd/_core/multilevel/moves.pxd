cimport cython
from libc.stdint cimport int64_t, uint8_t

from mocd._core.deadline cimport Deadline
from mocd._core.multilevel.level cimport Level
from mocd._core.multilevel.sweeps cimport Sweeper
from mocd._core.streams cimport Stream
from mocd._core.typedefs cimport node_t


cdef struct Pass:
    double resolution
    double tolerance  # a sweep that gains less modularity ends the pass
    int max_sweeps
    bint random_neighbor
    bint holds_count  # no community may shrink below the smallest size, or be new
    bint checks_all  # moves again, in order: it costs little where few nodes move
    double least_gain  # of a move, as a share of the mass that it moves
    const uint8_t* active  # 1 for the nodes to begin with; NULL for all


@cython.final
cdef class Mover(Sweeper):
    cdef Deadline deadline
    cdef Pass settings
    cdef bint is_plain
    cdef double[::1] link_gains  # of each node's move, if it is to be checked again
    cdef double rechecked_gain
    cdef int64_t[::1] loads
    cdef node_t n_attractors, next_label
    cdef node_t[::1] attractors
    cdef uint8_t[::1] is_used  # as a label, when last looked at

    cdef double move_nodes(
        self, Level level, Pass settings, Stream* stream
    ) noexcept nogil
