from mocd._core.csr cimport CSRGraph
from mocd._core.deadline cimport Deadline


cdef class LocalSearch:
    cdef readonly CSRGraph graph
    cdef Deadline deadline
    cdef tuple engines
    cdef int n_threads
    cdef unsigned long long seed
