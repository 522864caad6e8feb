cimport cython
from libc.stdint cimport uint8_t

from mocd._core.streams cimport Stream
from mocd._core.deadline cimport Deadline
from mocd._core.typedefs cimport node_t
from mocd._pricing.state cimport State


@cython.final
cdef class Steps:
    cdef State state
    cdef Deadline deadline
    cdef Stream stream
    cdef node_t[::1] order, starts, members
    cdef double[::1] keys
    cdef uint8_t[::1] flags

    cpdef void descend(self) noexcept nogil
    cpdef void merge(self) noexcept nogil
    cpdef bint split(self) noexcept nogil
    cpdef void shake(self, node_t count) noexcept nogil
    cdef void perturb(self, node_t count) noexcept nogil
    cdef void order_lowest_keys(self, node_t count) noexcept nogil
