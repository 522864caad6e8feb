# Limits on communities, as the engine asks about them. Without any, all is allowed.
# `loads` has an entry for each community.

from libc.stdint cimport int64_t

from mocd._core.csr cimport PINNED, CSRGraph
from mocd._core.typedefs cimport node_t


cdef inline node_t size_of(int64_t load) noexcept nogil:
    return <node_t>(load % PINNED)


cdef inline bint fits(CSRGraph graph, int64_t load) noexcept nogil:
    """Whether one community may carry this load."""
    return load < 2 * PINNED and load % PINNED <= graph.limits.largest


cdef inline bint may_join(
    CSRGraph graph, const int64_t[::1] loads, node_t node, node_t community
) noexcept nogil:
    return not graph.is_limited or fits(graph, loads[community] + graph.loads[node])


cdef inline bint may_leave(
    CSRGraph graph, const int64_t[::1] loads, node_t node, node_t own
) noexcept nogil:
    """Only a graph with limits is asked."""
    return size_of(loads[own] - graph.loads[node]) >= graph.limits.smallest


cdef inline void move_load(
    CSRGraph graph, int64_t[::1] loads, node_t node, node_t own, node_t target
) noexcept nogil:
    if graph.is_limited:
        loads[target] += graph.loads[node]
        loads[own] -= graph.loads[node]


cdef inline void sum_loads(
    CSRGraph graph, const node_t[::1] labels, int64_t[::1] loads, node_t n_labels
) noexcept nogil:
    cdef node_t node
    if graph.is_limited:
        loads[:n_labels] = 0
        for node in range(graph.n_nodes):
            loads[labels[node]] += graph.loads[node]
