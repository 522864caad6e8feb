cimport cython
from libc.stdint cimport int64_t

from mocd._core.typedefs cimport node_t
from mocd._pricing.state cimport State
from mocd._pricing.steps cimport Steps, Sweep


@cython.final
cdef class Tabu:
    cdef State state
    cdef Steps steps
    cdef int max_steps, tenure, losing_period
    cdef node_t n_movers, n_columns
    cdef double[::1] table, row, attachments, volumes, duals
    cdef node_t[::1] mover_of, best_labels
    cdef int64_t[::1] forbidden_until

    cpdef Sweep sweep(self) noexcept nogil
