cimport cython
from libc.stdint cimport uint8_t

from mocd._core.streams cimport Stream
from mocd._core.threads cimport Watch
from mocd._core.typedefs cimport node_t
from mocd._pricing.state cimport State


@cython.final
cdef class Steps:
    cdef State state
    cdef Watch watch
    cdef Stream stream
    cdef node_t[::1] order, starts, members
    cdef double[::1] keys
    cdef uint8_t[::1] flags

    cdef void descend(self) noexcept nogil
    cdef void merge(self) noexcept nogil
    cdef bint split(self) noexcept nogil
    cdef void shake(self, node_t count) noexcept nogil
    cdef void perturb(self, node_t count) noexcept nogil
    cdef void order_lowest_keys(self, node_t count) noexcept nogil
