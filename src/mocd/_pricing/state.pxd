cimport cython
from libc.stdint cimport uint8_t

from mocd._core.typedefs cimport node_t, offset_t


cdef struct Totals:  # of a node, or of a community
    double size
    double volume
    double dual


cdef struct Choice:
    node_t target
    double affinity


cdef enum:
    ALONE = -1  # a target: a new community
    SHORTLIST = 64


@cython.final
cdef class State:
    cdef node_t n_nodes
    cdef const offset_t[::1] offsets
    cdef const node_t[::1] neighbors
    cdef const double[::1] weights
    cdef const Totals[::1] nodes
    cdef double noise

    cdef readonly node_t[::1] labels
    cdef readonly double gained
    cdef Totals[::1] communities
    cdef node_t[::1] vacant, touched, scratch
    cdef node_t n_vacant, n_touched, n_shortlisted, n_labels_used
    cdef double[::1] links
    cdef uint8_t[::1] is_touched
    cdef node_t[SHORTLIST] shortlist

    cdef node_t reset(self) noexcept nogil
    cdef void draw_shortlist(self) noexcept nogil
    cdef void gather(self, node_t node) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef double attachment(self, node_t node) noexcept nogil
    cdef Choice best_target(self, Totals mover, node_t own) noexcept nogil
    cdef node_t place(self, node_t node, node_t target) noexcept nogil
    cdef double score(self) noexcept nogil
    cdef node_t move(self, node_t node, node_t target) noexcept nogil


cdef inline double low_rank(Totals one, Totals other) noexcept nogil:
    """Return the part of W between two disjoint sets that needs no edges."""
    cdef double duals = one.dual * other.size + one.size * other.dual
    return -one.volume * other.volume - duals / 2


cdef inline double affinity(State state, Totals mover, node_t label) noexcept nogil:
    """Return the sum of W from what was gathered to a community that it is not in."""
    return state.links[label] + low_rank(mover, state.communities[label])
