from mocd._core.csr cimport CSRGraph
from mocd._core.schedule cimport Threads
from mocd._core.typedefs cimport node_t


cdef node_t split_disconnected(
    Threads threads, CSRGraph graph, node_t* labels, node_t* scratch
) noexcept nogil
