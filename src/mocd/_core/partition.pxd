from mocd._core.csr cimport CSRGraph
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
