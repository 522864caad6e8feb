cimport cython


cdef extern from "Python.h":
    # Picks a thread's scratch object out of a tuple without touching its refcount.
    void* scratch_of "PyTuple_GET_ITEM" (tuple pool, Py_ssize_t thread) noexcept nogil


@cython.final
cdef class Watch:
    cdef double deadline, next_poll
    cdef unsigned long owner
    cdef bint interrupted
    cdef object error

    cdef bint expired(self) noexcept nogil
    cdef void poll_signals(self) noexcept with gil
