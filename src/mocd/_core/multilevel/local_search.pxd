from mocd._core.csr cimport CSRGraph
from mocd._core.deadline cimport Deadline
from mocd._core.multilevel.team cimport Team


cdef class LocalSearch:
    cdef readonly CSRGraph graph
    cdef Deadline deadline
    cdef tuple engines
    cdef Team team
    cdef unsigned long long seed
