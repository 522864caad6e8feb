cimport cython

from mocd._core.typedefs cimport node_t
from mocd._pricing.gains cimport Gains
from mocd._pricing.state cimport State
from mocd._pricing.steps cimport Sweep


@cython.final
cdef class PublishedTabu:
    cdef State state
    cdef Gains gains
    cdef int max_steps, tenure, losing_period
    cdef node_t n_recent
    cdef node_t[::1] recent_nodes, recent_sources, best_labels

    cpdef Sweep sweep(self) noexcept nogil
