"""How long kernels are stopped: by `max_time`, or by Ctrl-C.

The clock is `perf_counter`, since `monotonic` may tick only every 16 ms on Windows.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.time cimport perf_counter
from libc.math cimport INFINITY


cdef extern from "pythread.h":
    unsigned long PyThread_get_thread_ident() noexcept nogil

cdef double POLL_SECONDS = 0.05


@cython.final
cdef class Deadline:
    """Tells long kernels to wind up, after Ctrl-C or once `seconds` have passed."""

    def __init__(self, seconds=None):
        self.owner = PyThread_get_thread_ident()
        self.next_poll = perf_counter() + POLL_SECONDS
        self.end_time = INFINITY if seconds is None else perf_counter() + seconds

    cdef bint expired(self) noexcept nogil:
        cdef double now = perf_counter()
        if PyThread_get_thread_ident() == self.owner and now > self.next_poll:
            self.next_poll = now + POLL_SECONDS
            self.poll_signals()
        return self.interrupted or now >= self.end_time

    cdef void poll_signals(self) noexcept with gil:
        try:
            PyErr_CheckSignals()
        except BaseException as error:
            self.error = error
            self.interrupted = True

    def remaining(self):
        """Return the seconds left."""
        return self.end_time - perf_counter()

    def check(self):
        """Raise what interrupted a kernel; else return whether time is up."""
        if self.interrupted:
            raise self.error
        return perf_counter() >= self.end_time
