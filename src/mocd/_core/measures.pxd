cimport cython

from mocd._core.accumulator cimport Accumulator
from mocd._core.csr cimport CSRGraph
from mocd._core.typedefs cimport node_t


cpdef enum Measure:
    MODULARITY
    MODULARITY_DENSITY
    MIN_MAX_CUT
    SILHOUETTE
    CONDUCTANCE
    EXPANSION
    NORMALIZED_CUT
    COMMUNITY_SCORE
    COMMUNITY_FITNESS


cdef struct Community:
    double size
    double inner  # twice the weight inside
    double cut
    double silhouette  # this and the rest are sums over the members
    double score
    double fitness


@cython.final
cdef class Scorer:
    cdef CSRGraph graph
    cdef Accumulator tally
    cdef Community[::1] communities
    cdef const int[::1] measures
    cdef double resolution, power, alpha
    cdef bint with_silhouette, with_score, with_fitness

    cdef void score(self, const node_t[::1] labels, double[::1] values) noexcept nogil
