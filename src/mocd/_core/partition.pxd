from libc.string cimport memcmp

from mocd._core.csr cimport CSRGraph
from mocd._core.relabelling cimport number, sort_by_label
from mocd._core.schedule cimport one_thread
from mocd._core.typedefs cimport node_t


cdef inline void copy_labels(
    const node_t[::1] source, node_t[::1] target, node_t n_nodes
) noexcept nogil:
    cdef node_t node
    for node in range(n_nodes):
        target[node] = source[node]


cdef inline void make_singletons(node_t[::1] labels, node_t n_nodes) noexcept nogil:
    cdef node_t node
    for node in range(n_nodes):
        labels[node] = node


cdef inline bint is_same(const node_t[::1] one, const node_t[::1] other) noexcept nogil:
    return memcmp(&one[0], &other[0], one.shape[0] * sizeof(node_t)) == 0


cdef inline node_t root_of(node_t[::1] parents, node_t node) noexcept nogil:
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = parents[node]
    return node


cdef inline node_t compact(
    node_t[::1] labels, node_t n_nodes, node_t[::1] scratch
) noexcept nogil:
    """Number communities from 0 in order of their first node; return how many."""
    return number(one_thread(), &labels[0], n_nodes, &scratch[0])


cdef inline void list_members(
    const node_t[::1] labels,
    node_t n_nodes,
    node_t n_labels,
    node_t[::1] starts,
    node_t[::1] members,
) noexcept nogil:
    """Sort nodes by label: community c is `members[starts[c]:starts[c + 1]]`."""
    sort_by_label(
        one_thread(), &labels[0], n_nodes, n_labels, &starts[0], &members[0], NULL
    )


cdef void name_after_hubs(
    CSRGraph graph, node_t[::1] labels, node_t[::1] scratch
) noexcept nogil
