cimport cython
from libc.stdint cimport int64_t

from mocd._core.accumulator cimport Accumulator
from mocd._core.csr cimport CSRGraph
from mocd._core.null_model cimport Totals
from mocd._core.typedefs cimport node_t


@cython.final
cdef class Repairer:
    cdef CSRGraph graph
    cdef Accumulator tally
    cdef Totals totals
    cdef node_t n_labels, n_communities
    cdef node_t[::1] starts, members, queue
    cdef int64_t[::1] loads, listed_loads

    cdef void break_overfull(self, node_t[::1] labels) noexcept nogil
    cdef bint merge_small(self, node_t[::1] labels, double resolution) noexcept nogil
    cdef bint force(self, node_t[::1] labels, double resolution) noexcept nogil


cdef node_t survey(Repairer self, node_t[::1] labels, double resolution) noexcept nogil
cdef node_t best_partner(
    Repairer self,
    const node_t[::1] labels,
    node_t label,
    const node_t[::1] strangers,
    double* gain,
) noexcept nogil
