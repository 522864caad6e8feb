cimport cython
from libc.stdint cimport uint8_t

from mocd._core.multilevel.level cimport Level
from mocd._core.multilevel.sweeps cimport Sweeper
from mocd._core.streams cimport Stream
from mocd._core.typedefs cimport node_t


@cython.final
cdef class Refiner(Sweeper):
    cdef uint8_t[::1] is_joined

    cdef node_t refine(
        self, Level level, double resolution, Stream* stream
    ) noexcept nogil
