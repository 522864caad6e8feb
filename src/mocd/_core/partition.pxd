from libc.stdint cimport uint64_t
from libc.string cimport memcmp

from mocd._core.csr cimport CSRGraph
from mocd._core.streams cimport scramble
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


cdef inline void intersect(node_t[::1] keys, const node_t[::1] labels) noexcept nogil:
    """Hash the labels into the keys. A rare collision only joins two groups."""
    cdef node_t node
    for node in range(keys.shape[0]):
        keys[node] = <node_t>(scramble(<uint64_t>keys[node] << 32 | labels[node]) >> 33)


cdef inline node_t root_of(node_t[::1] parents, node_t node) noexcept nogil:
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = parents[node]
    return node


cdef node_t compact(
    node_t[::1] labels, node_t n_nodes, node_t[::1] scratch
) noexcept nogil
cdef node_t split_disconnected(
    CSRGraph graph, node_t[::1] labels, node_t[::1] scratch
) noexcept nogil
cdef void name_after_hubs(
    CSRGraph graph, node_t[::1] labels, node_t[::1] scratch
) noexcept nogil
cdef void list_members(
    const node_t[::1] labels,
    node_t n_nodes,
    node_t n_labels,
    node_t[::1] starts,
    node_t[::1] members,
) noexcept nogil
cdef node_t number_keys(node_t[::1] keys, node_t[::1] table) noexcept nogil
cdef node_t split_on_threads(
    CSRGraph graph, node_t[::1] labels, node_t[::1] scratch, int n_threads
) except -1
