cimport cython


@cython.final
cdef class Deadline:
    cdef double end_time, next_poll
    cdef unsigned long owner
    cdef bint interrupted
    cdef object error

    cdef bint expired(self) noexcept nogil
    cdef void poll_signals(self) noexcept with gil
