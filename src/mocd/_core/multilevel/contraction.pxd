cimport cython
from libc.stdint cimport int64_t

from mocd._core.multilevel.level cimport Level
from mocd._core.schedule cimport MOST_PARTS, Threads
from mocd._core.typedefs cimport node_t


@cython.final
cdef class Contractor:
    cdef Threads threads
    cdef tuple tallies
    cdef node_t[::1] starts, members, scratch
    cdef int64_t rooms[MOST_PARTS]  # where each part writes its rows

    cdef int contract(self, Level level, node_t n_groups) except -1 nogil
