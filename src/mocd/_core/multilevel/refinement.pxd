cimport cython
from libc.stdint cimport uint8_t

from mocd._core.accumulator cimport Accumulator
from mocd._core.multilevel.level cimport Level
from mocd._core.multilevel.team cimport Team
from mocd._core.null_model cimport Totals
from mocd._core.streams cimport Stream
from mocd._core.typedefs cimport node_t


@cython.final
cdef class Refiner:
    cdef Team team
    cdef Accumulator tally
    cdef Totals totals
    cdef node_t[::1] starts, members, founders
    cdef uint8_t[::1] is_joined

    cdef node_t refine(
        self, Level level, double resolution, Stream* stream
    ) noexcept nogil
