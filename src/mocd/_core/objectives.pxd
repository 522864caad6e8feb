from mocd._core.accumulator cimport Accumulator
from mocd._core.csr cimport CSRGraph
from mocd._core.typedefs cimport node_t


cdef struct Objectives:
    double f1  # the share of edge weight between communities
    double f2  # the share that the null model expects inside them


cdef inline double modularity_at(Objectives value, double resolution) noexcept nogil:
    return 1 - value.f1 - resolution * value.f2


cdef Objectives evaluate(
    CSRGraph graph, const node_t[::1] labels, Accumulator tally
) noexcept nogil
cdef Objectives objectives_of_cut(
    CSRGraph graph, const node_t[::1] labels, double[::1] scratch, double cut
) noexcept nogil
cdef void cut_weights(
    CSRGraph graph, const node_t* table, node_t begin, node_t end, double* cuts
) noexcept nogil
