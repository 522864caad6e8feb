cimport cython

from mocd._core.accumulator cimport Accumulator
from mocd._core.multilevel.level cimport Level
from mocd._core.multilevel.team cimport Team
from mocd._core.typedefs cimport node_t, offset_t


@cython.final
cdef class Contractor:
    cdef Team team
    cdef Accumulator tally
    cdef int n_shares
    cdef node_t[::1] starts, members, share_starts
    cdef offset_t[::1] share_offsets

    cdef int contract(self, Level level, node_t n_groups) except -1 nogil
