cimport cython

from mocd._core.accumulator cimport Accumulator

ctypedef void (*Job)(void* context, int part, Accumulator tally) noexcept nogil


@cython.final
cdef class Team:
    cdef readonly int size
    cdef int n_unfinished
    cdef tuple tallies

    cdef int begin(self, int n_tasks) noexcept nogil
    cdef void finish_task(self) noexcept nogil
    cdef int n_idle(self) noexcept nogil
    cdef void share(
        self, Job job, void* context, int n_parts, Accumulator tally
    ) noexcept nogil
