from libc.stdint cimport int64_t

from mocd._core.null_model cimport NullModel
from mocd._core.intrinsics cimport prefetch
from mocd._core.schedule cimport Cut, Threads, cut_evenly
from mocd._core.typedefs cimport node_t, offset_t


# A node's load is how many of the caller's nodes it stands for, plus PINNED if they are
# a fixed group. Loads add up, and a community may hold one pin.
cdef extern from *:
    """
    #define MOCD_PINNED (1LL << 32)
    """
    const int64_t PINNED "MOCD_PINNED"


cdef struct Limits:
    node_t smallest  # the sizes of communities
    node_t largest
    node_t fewest  # and their number
    node_t most


cdef class CSRGraph:
    cdef readonly node_t n_nodes
    cdef readonly bint weighted
    cdef readonly double volume
    cdef readonly offset_t n_entries
    cdef readonly offset_t[::1] offsets
    cdef readonly offset_t[::1] ends  # of the rows; only a contraction has gaps
    cdef readonly node_t[::1] neighbors
    cdef readonly double[::1] weights
    cdef readonly bint is_narrow  # only in a contraction: it keeps `narrow_weights`
    cdef readonly float[::1] narrow_weights
    cdef readonly double[::1] degrees
    cdef readonly NullModel null_model
    cdef readonly bint is_limited
    cdef readonly Limits limits
    cdef readonly int64_t[::1] loads


cdef inline node_t n_neighbors(CSRGraph graph, node_t node) noexcept nogil:
    return <node_t>(graph.ends[node] - graph.offsets[node])


cdef inline Cut cut_rows(Threads threads, CSRGraph graph, int share) noexcept nogil:
    """Cut a loop over the nodes that reads one in `share` of their entries."""
    cdef offset_t work = (graph.n_entries + graph.n_nodes) // share
    cdef Cut cut = cut_evenly(threads, graph.n_nodes, work)
    cut.offsets, cut.end = &graph.offsets[0], graph.ends[graph.n_nodes - 1]
    return cut


cdef inline double weight_at(CSRGraph graph, offset_t edge) noexcept nogil:
    if graph.is_narrow:
        return graph.narrow_weights[edge]
    return graph.weights[edge] if graph.weighted else 1.0


cdef inline offset_t entry_of(CSRGraph graph, node_t row, node_t column) noexcept nogil:
    """Bisect a sorted row for a neighbour that it holds."""
    cdef offset_t half, entry = graph.offsets[row], length = n_neighbors(graph, row)
    while length > 1:
        half = length // 2
        entry += half * (graph.neighbors[entry + half] <= column)
        length -= half
    return entry


cdef inline void prefetch_queue(
    CSRGraph graph, const node_t[::1] queue, node_t head, node_t tail
) noexcept nogil:
    """Start to fetch the rows that a walk through the queue will soon read."""
    cdef offset_t edge
    if head + 8 < tail:
        prefetch(&graph.offsets[queue[head + 8]])
    if head + 3 < tail and graph.neighbors.shape[0] > 0:
        edge = graph.offsets[queue[head + 3]]
        prefetch(&graph.neighbors[0] + edge)
        prefetch(&graph.neighbors[0] + edge + 16)
