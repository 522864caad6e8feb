from mocd._core.csr cimport CSRGraph
from mocd._core.threads cimport Watch


cdef class Climbers:
    cdef readonly CSRGraph graph
    cdef Watch watch
    cdef tuple engines
    cdef int n_threads
    cdef unsigned long long seed
