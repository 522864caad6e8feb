cimport cython

from mocd._core.csr cimport CSRGraph
from mocd._core.intrinsics cimport prefetch
from mocd._core.typedefs cimport node_t, offset_t


cdef struct Sizes:  # from which a level is treated otherwise; `Effort` has the reasons
    offset_t large_from
    offset_t dense_from
    offset_t narrow_from
    node_t uncached_from


@cython.final
cdef class Level(CSRGraph):
    cdef readonly node_t[::1] community
    cdef readonly node_t[::1] group
    cdef readonly Level coarser
    cdef Sizes thresholds
    cdef bint is_dense  # it has nearly as many edges as the level before

    cdef int reserve_coarser(self, node_t n_nodes) except -1 nogil
    cdef int allocate_coarser(self, node_t n_nodes, offset_t n_edges) except -1


cdef inline void prefetch_rows(
    Level level, const node_t* labels, const node_t* nodes, node_t place, node_t end
) noexcept nogil:
    """Start to fetch the rows and labels that a walk through `nodes` will soon read."""
    cdef offset_t edge
    cdef node_t node
    if place + 8 < end and level.n_entries > 0:
        prefetch(&level.offsets[nodes[place + 8]])
        prefetch(&level.ends[nodes[place + 8]])
        edge = level.offsets[nodes[place + 4]]
        prefetch(&level.neighbors[0] + edge)
        prefetch(&level.neighbors[0] + edge + 16)
        if level.is_narrow:
            prefetch(&level.narrow_weights[0] + edge)
        elif level.weighted:
            prefetch(&level.weights[0] + edge)
            prefetch(&level.weights[0] + edge + 8)
        if level.n_nodes >= level.thresholds.uncached_from:
            node = nodes[place + 2]
            for edge in range(level.offsets[node], level.ends[node]):
                prefetch(labels + level.neighbors[edge])
