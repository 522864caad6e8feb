cimport cython

from mocd._core.accumulator cimport Accumulator
from mocd._core.deadline cimport Deadline
from mocd._core.schedule cimport Threads
from mocd._core.typedefs cimport node_t
from mocd._pricing.state cimport State


@cython.final
cdef class Gains:
    cdef State state
    cdef Threads threads
    cdef tuple tallies
    cdef Deadline deadline
    cdef readonly double[::1] gains, attachments
    cdef readonly node_t[::1] targets
    cdef const node_t* starts
    cdef const node_t* members

    cpdef void rate_nodes(self) noexcept nogil
    cpdef void rate_attachments(self) noexcept nogil
    cpdef double score(self) noexcept nogil
    cdef void rate_communities(
        self, const node_t[::1] starts, const node_t[::1] members, node_t count
    ) noexcept nogil
    cdef void rate_node(self, Accumulator tally, node_t node) noexcept nogil
    cdef void rate_community(
        self, Accumulator tally, node_t label, const node_t* members, node_t size
    ) noexcept nogil
