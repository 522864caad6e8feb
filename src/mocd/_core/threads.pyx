"""What kernels need to run on threads: their number, and a way to be stopped."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.time cimport monotonic
from libc.math cimport INFINITY


cdef extern from "pythread.h":
    unsigned long PyThread_get_thread_ident() noexcept nogil

cdef extern from *:
    """
    #ifdef _OPENMP
    #include <omp.h>
    #else
    #define omp_get_max_threads() 1
    #endif
    """
    int omp_get_max_threads() noexcept nogil

cdef double POLL_SECONDS = 0.05


def openmp_threads():
    """Return the OpenMP runtime's thread limit, or 1 in a build without OpenMP."""
    return omp_get_max_threads()


@cython.final
cdef class Watch:
    """Tells long kernels to wind up, after Ctrl-C or once `seconds` have passed."""

    def __init__(self, seconds=None):
        self.owner = PyThread_get_thread_ident()
        self.next_poll = monotonic() + POLL_SECONDS
        self.deadline = INFINITY if seconds is None else monotonic() + seconds

    cdef bint expired(self) noexcept nogil:
        cdef double now = monotonic()
        if now > self.next_poll and PyThread_get_thread_ident() == self.owner:
            self.next_poll = now + POLL_SECONDS
            self.poll_signals()
        return self.interrupted or now > self.deadline

    cdef void poll_signals(self) noexcept with gil:
        try:
            PyErr_CheckSignals()
        except BaseException as error:
            self.error = error
            self.interrupted = True

    def remaining(self):
        """Return the seconds left."""
        return self.deadline - monotonic()

    def check(self):
        """Raise what interrupted a kernel; else return whether time is up."""
        if self.interrupted:
            raise self.error
        return monotonic() > self.deadline
