from libc.stdint cimport int64_t

from mocd._core.typedefs cimport node_t, offset_t


cdef extern from "Python.h":
    # Picks a thread's scratch object out of a tuple without touching its refcount.
    void* scratch_of "PyTuple_GET_ITEM" (tuple pool, Py_ssize_t thread) noexcept nogil


cdef enum:
    PARTS_PER_THREAD = 3  # parts differ in cost, so a thread that is done takes another
    MOST_PARTS = 512
    NODES_PER_ENTRY = 8  # to read an entry of a row costs as much as to copy so many


cdef struct Threads:
    int count
    offset_t least_work  # that is worth a part of its own, in entries


cdef struct Cut:  # range(count), in parts
    node_t count
    int n_parts
    int n_threads
    const offset_t* offsets  # of the rows, by which parts are balanced; or NULL
    offset_t end  # of the last row


cdef struct Part:
    node_t begin, end
    int index
    int thread
    bint is_shared  # other threads run beside it


# A job may take its own types for the two pointers, and is then cast to this one.
ctypedef int64_t (*Job)(void* owner, void* data, Part part) noexcept nogil


cdef Threads threads_of(int count) except *
cdef int64_t run_job(Cut cut, Job job, void* owner, void* data) noexcept nogil
cdef int64_t prefix_sums(int64_t* counts, int length) noexcept nogil


cdef inline Threads one_thread() noexcept nogil:
    return Threads(1, 1)


cdef inline Cut cut_evenly(Threads threads, node_t count, offset_t work) noexcept nogil:
    """Cut a loop that takes about as long as to read `work` entries."""
    cdef offset_t most = min(<offset_t>PARTS_PER_THREAD * threads.count, MOST_PARTS)
    cdef offset_t n_parts = work // threads.least_work
    if threads.count == 1 or min(n_parts, count) <= 1:
        return Cut(count, 1, 1, NULL, 0)
    n_parts = min(max(n_parts, threads.count), most, count)  # all are woken anyway
    return Cut(count, <int>n_parts, threads.count, NULL, 0)


cdef inline Cut cut_nodes(Threads threads, node_t count) noexcept nogil:
    """Cut a loop that does little for each node."""
    return cut_evenly(threads, count, count // NODES_PER_ENTRY)


cdef inline Cut in_order(Cut cut) noexcept nogil:
    """Return the same parts, for one thread to run from first to last."""
    cut.n_threads = 1
    return cut
