"""How a loop is cut into parts for threads, and run.

The parts depend on the number of threads, so no job's result may depend on them. Jobs
add up only what is exact in any order, and read nothing that another part writes.
"""

from cython.parallel cimport prange, threadid

from mocd._core.effort import Effort


cdef extern from *:
    """
    /* Cython declares a loop's variable both firstprivate and lastprivate, for which
       all threads must meet once more before they start. Ours needs no first value. */
    #define firstprivate(variable)
    """


cdef enum:
    ENTRIES_PER_ROW = 4  # a row costs so many entries more than it has


cdef Threads threads_of(int count) except *:
    return Threads(count, Effort.LEAST_PART)


cdef int64_t run_job(Cut cut, Job job, void* owner, void* data) noexcept nogil:
    """Run the job on each part; return the sum of what it returns."""
    cdef int64_t total = 0
    cdef int index
    if cut.n_threads == 1:  # even for one thread, OpenMP makes a system call
        for index in range(cut.n_parts):
            total += job(owner, data, part_of(cut, index, 0))
        return total
    # Always all threads: GNU OpenMP ends those that a loop leaves out.
    for index in prange(cut.n_parts, num_threads=cut.n_threads, schedule="dynamic"):
        total += job(owner, data, part_of(cut, index, threadid()))
    return total


cdef inline Part part_of(Cut cut, int index, int thread) noexcept nogil:
    return Part(
        start_of(cut, index), start_of(cut, index + 1), index, thread, cut.n_threads > 1
    )


cdef inline node_t start_of(Cut cut, int index) noexcept nogil:
    if cut.offsets == NULL or index == 0 or index == cut.n_parts:
        return <node_t>(<offset_t>cut.count * index // cut.n_parts)
    cdef offset_t middle, low = 0, high = cut.count
    cdef offset_t wanted = (cut.end + ENTRIES_PER_ROW * high) * index // cut.n_parts
    while low < high:
        middle = (low + high) // 2
        if cut.offsets[middle] + ENTRIES_PER_ROW * middle < wanted:
            low = middle + 1
        else:
            high = middle
    return <node_t>low


cdef int64_t prefix_sums(int64_t* counts, int length) noexcept nogil:
    """Replace each count by the sum of those before it; return the sum of all."""
    cdef int64_t total = 0
    cdef int index
    for index in range(length):
        counts[index], total = total, total + counts[index]
    return total
