cimport cython
from libc.stdint cimport uint8_t

from mocd._core.streams cimport Stream
from mocd._core.deadline cimport Deadline
from mocd._core.typedefs cimport node_t
from mocd._pricing.gains cimport Gains
from mocd._pricing.state cimport State


cdef enum Outcome:
    NOT_TRIED
    NOTHING_TO_SPLIT
    NO_GAIN
    APPLIED


cdef struct Split:
    Outcome outcome
    node_t community
    node_t new_size


cdef struct Sweep:
    int n_steps
    int n_moves
    int n_losing


@cython.final
cdef class Steps:
    cdef State state
    cdef Gains gains
    cdef Deadline deadline
    cdef Stream stream
    cdef node_t[::1] order, starts, members
    cdef double[::1] keys
    cdef uint8_t[::1] flags

    cpdef void descend(self) noexcept nogil
    cpdef int merge(self) noexcept nogil
    cpdef Split split(self) noexcept nogil
    cpdef void shake(self, node_t count) noexcept nogil
    cpdef void perturb(self, node_t count, bint may_stay) noexcept nogil
    cdef void order_lowest_keys(self, node_t count) noexcept nogil
