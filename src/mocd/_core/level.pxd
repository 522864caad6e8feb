cimport cython

from mocd._core.csr cimport CSRGraph
from mocd._core.typedefs cimport node_t, offset_t


@cython.final
cdef class Level(CSRGraph):
    cdef readonly node_t[::1] community
    cdef readonly node_t[::1] group
    cdef readonly Level coarser

    cdef int reserve_coarser(self, node_t n_nodes) except -1 nogil
    cdef int allocate_coarser(self, node_t n_nodes, offset_t n_edges) except -1


cdef inline bint is_large(Level level) noexcept nogil:
    """Whether a pass over the level is long enough to share between threads."""
    return level.offsets[level.n_nodes] >= 50_000
