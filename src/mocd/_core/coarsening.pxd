cimport cython

from mocd._core.level cimport Level
from mocd._core.streams cimport Stream
from mocd._core.typedefs cimport node_t, offset_t


@cython.final
cdef class Coarsener:
    cdef tuple tallies
    cdef int n_threads
    cdef node_t[::1] starts, members, share_starts
    cdef offset_t[::1] share_offsets
    cdef double[::1] volumes

    cdef node_t refine(
        self, Level level, double resolution, Stream* stream
    ) noexcept nogil
    cdef int contract(self, Level level, node_t n_groups) except -1 nogil
