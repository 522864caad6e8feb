"""Threads that take whole tasks first, and then help with the tasks that are left.

A `prange` hands out the tasks, such as rungs or children. A thread that finds none
waits at the end of that loop, where OpenMP gives it the parts that a task shares. The
task never waits for a helper that has not started, so a busy core costs little.
"""

cimport cython

from mocd._core.threads cimport scratch_of


cdef extern from *:
    """
    #if defined(_OPENMP) && _OPENMP >= 201107
    #include <omp.h>
    static int mocd_fetch_add(int* counter, int step) {
        int before;
        #pragma omp atomic capture
        { before = *counter; *counter += step; }
        return before;
    }
    static void mocd_call_helpers(void (*work)(void*, int), void* order, int count) {
        for (; count > 0; count--) {
            #pragma omp task firstprivate(work, order)
            work(order, omp_get_thread_num());
        }
        work(order, omp_get_thread_num());
        #pragma omp taskwait
    }
    #else
    /* Without tasks nobody helps, so every thread counts as busy. */
    #define mocd_fetch_add(counter, step) INT_MAX
    #define mocd_call_helpers(work, order, count) ((void) (work))
    #endif
    """
    int fetch_add "mocd_fetch_add" (int* counter, int step) noexcept nogil
    void call_helpers "mocd_call_helpers" (
        void (*work)(void*, int) noexcept nogil, void* order, int count
    ) noexcept nogil


cdef struct Order:
    void* team
    Job job
    void* context
    int n_parts
    int next_part


@cython.final
cdef class Team:
    """`size` threads, each with a tally for a graph of `n_nodes`."""

    def __init__(self, int size, n_nodes):
        self.size = size
        self.tallies = tuple([Accumulator(n_nodes) for _ in range(size)])

    cdef int begin(self, int n_tasks) noexcept nogil:
        """Call before the loop over the tasks; return its number of threads."""
        self.n_unfinished = n_tasks
        return self.size

    cdef void finish_task(self) noexcept nogil:
        fetch_add(&self.n_unfinished, -1)

    cdef int n_idle(self) noexcept nogil:
        """Return how many threads have no task. No result may depend on it."""
        cdef int n_busy = fetch_add(&self.n_unfinished, 0)
        return max(self.size - n_busy, 0) if n_busy > 0 else 0

    cdef void share(
        self, Job job, void* context, int n_parts, Accumulator tally
    ) noexcept nogil:
        """Run each part of the job once, here with `tally` or on an idle thread."""
        cdef int part, n_helpers = min(self.n_idle(), n_parts - 1)
        cdef Order order = Order(<void*>self, job, context, n_parts, 0)
        if n_helpers > 0:
            call_helpers(take_parts, &order, n_helpers)
            return
        for part in range(n_parts):
            job(context, part, tally)


cdef void take_parts(void* address, int thread) noexcept nogil:
    cdef Order* order = <Order*>address
    cdef void* tally = scratch_of((<Team>order.team).tallies, thread)
    cdef int part = fetch_add(&order.next_part, 1)
    while part < order.n_parts:
        order.job(order.context, part, <Accumulator>tally)
        part = fetch_add(&order.next_part, 1)
