"""The nodes that coarser partitions need not look at one by one.

A node is settled if several fine partitions all keep it with the neighbours that hold
half of its weight. As long as those stay together, it has next to no reason to leave.
"""

from libc.stdint cimport int64_t

from mocd._core.components cimport split_disconnected
from mocd._core.csr cimport cut_rows, weight_at
from mocd._core.relabelling cimport copy, intersect
from mocd._core.schedule cimport Job, Part, run_job
from mocd._core.typedefs cimport offset_t


cdef node_t find_cores(
    Threads threads,
    Level level,
    const node_t[:, ::1] population,
    const Py_ssize_t[::1] rows,
    node_t[::1] keys,
) noexcept nogil:
    """Fill `level.group` with connected groups of settled nodes; return how many.

    Any other node is a group of its own. `keys` is scratch.
    """
    cdef Py_ssize_t place
    copy(threads, &population[rows[0], 0], &keys[0], level.n_nodes)
    for place in range(1, rows.shape[0]):
        intersect(threads, &keys[0], &population[rows[place], 0], level.n_nodes)
    run_job(cut_rows(threads, level, 1), <Job>keep_settled, &keys[0], <void*>level)
    return split_disconnected(threads, level, &level.group[0], &keys[0])


cdef int64_t keep_settled(const node_t* keys, Level level, Part part) noexcept nogil:
    cdef node_t node
    cdef offset_t edge
    cdef double margin
    cdef double[2] signs  # a table, since a branch here is unpredictable
    signs[0], signs[1] = -1, 1
    for node in range(part.begin, part.end):
        margin = 0
        for edge in range(level.offsets[node], level.ends[node]):
            margin += weight_at(level, edge) * signs[
                keys[level.neighbors[edge]] == keys[node]
            ]
        level.group[node] = keys[node] if margin >= 0 else ~node
    return 0
