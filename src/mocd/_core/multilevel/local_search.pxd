from mocd._core.csr cimport CSRGraph
from mocd._core.deadline cimport Deadline
from mocd._core.multilevel.engine cimport Engine


cdef class Tasks:
    cdef int run(self, Engine engine, int thread, int task) except -1 nogil


cdef class LocalSearch:
    cdef readonly CSRGraph graph
    cdef readonly int n_threads
    cdef Deadline deadline
    cdef tuple engines
    cdef unsigned long long seed

    cdef int run(self, Tasks tasks, int count) except -1
