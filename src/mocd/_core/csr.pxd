from mocd._core.typedefs cimport node_t, offset_t


cdef class CSRGraph:
    cdef readonly node_t n_nodes
    cdef readonly bint weighted
    cdef readonly double volume
    cdef readonly offset_t[::1] offsets
    cdef readonly node_t[::1] neighbors
    cdef readonly double[::1] weights
    cdef readonly double[::1] degrees


cdef inline double weight_at(CSRGraph graph, offset_t edge) noexcept nogil:
    return graph.weights[edge] if graph.weighted else 1.0


cdef inline node_t n_neighbors(CSRGraph graph, node_t node) noexcept nogil:
    return <node_t>(graph.offsets[node + 1] - graph.offsets[node])
