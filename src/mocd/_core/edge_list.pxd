cimport cython

from mocd._core.accumulator cimport Accumulator
from mocd._core.csr cimport CSRGraph
from mocd._core.objectives cimport Objectives
from mocd._core.typedefs cimport node_t


@cython.final
cdef class EdgeList:
    cdef CSRGraph graph
    cdef node_t[::1] sources, targets
    cdef double[::1] weights

    cdef Objectives evaluate(
        self, const node_t[::1] labels, Accumulator tally
    ) noexcept nogil
