cimport cython

from mocd._core.csr cimport CSRGraph
from mocd._core.null_model cimport prefetch_masses
from mocd._core.typedefs cimport node_t, offset_t, prefetch


cdef struct Sizes:  # from which a level is treated otherwise; `Effort` has the reasons
    offset_t shared_from
    offset_t batched_from
    offset_t dense_from
    offset_t narrow_from


@cython.final
cdef class Level(CSRGraph):
    cdef readonly node_t[::1] community
    cdef readonly node_t[::1] group
    cdef readonly Level coarser
    cdef Sizes thresholds
    cdef bint is_dense  # it has nearly as many edges as the level before

    cdef int reserve_coarser(self, node_t n_nodes) except -1 nogil
    cdef int allocate_coarser(self, node_t n_nodes, offset_t n_edges) except -1


cdef inline bint is_large(Level level) noexcept nogil:
    """Whether a pass over the level takes longer than waking other threads."""
    return level.offsets[level.n_nodes] >= level.thresholds.shared_from


cdef inline int n_parts_of(Level level) noexcept nogil:
    """Return into how many parts a pass over the level is worth cutting."""
    return <int>(1 + 2 * level.offsets[level.n_nodes] // level.thresholds.shared_from)


cdef inline node_t part_start(Level level, node_t count, int part) noexcept nogil:
    """Return the first of `count` things that falls to this part."""
    return <node_t>(<offset_t>count * part // n_parts_of(level))


cdef inline void prefetch_weights(Level level, offset_t edge) noexcept nogil:
    if level.is_narrow:
        prefetch(&level.narrow_weights[0] + edge)
    elif level.weighted:
        prefetch(&level.weights[0] + edge)
        prefetch(&level.weights[0] + edge + 8)


cdef inline void prefetch_members(
    Level level, const node_t[::1] members, node_t place
) noexcept nogil:
    """Start to fetch the rows that a walk through `members` will soon read."""
    cdef offset_t edge
    if place + 8 < level.n_nodes and level.neighbors.shape[0] > 0:
        prefetch(&level.offsets[members[place + 8]])
        edge = level.offsets[members[place + 4]]
        prefetch(&level.neighbors[0] + edge)
        prefetch(&level.neighbors[0] + edge + 16)
        prefetch_masses(level.null_model, members[place + 4])
        prefetch_weights(level, edge)
