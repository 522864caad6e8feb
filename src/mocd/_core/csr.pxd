from mocd._core.typedefs cimport node_t, offset_t


cdef class CSRGraph:
    cdef readonly node_t n_nodes
    cdef readonly bint weighted
    cdef readonly double volume
    cdef readonly offset_t[::1] offsets
    cdef readonly node_t[::1] neighbors
    cdef readonly double[::1] weights
    cdef readonly double[::1] degrees


cdef inline node_t n_neighbors(CSRGraph graph, node_t node) noexcept nogil:
    return <node_t>(graph.offsets[node + 1] - graph.offsets[node])


cdef inline offset_t entry_of(CSRGraph graph, node_t row, node_t column) noexcept nogil:
    """Bisect a sorted row for a neighbour that it holds."""
    cdef offset_t half, entry = graph.offsets[row], length = n_neighbors(graph, row)
    while length > 1:
        half = length // 2
        entry += half * (graph.neighbors[entry + half] <= column)
        length -= half
    return entry
