"""PRISM's edge weights, from the neighbours that an edge's ends share."""

from cython.parallel cimport prange, threadid
from libc.stdint cimport uint8_t

import numpy as np

from mocd._core.csr cimport CSRGraph, entry_of, n_neighbors
from mocd._core.deadline cimport Deadline
from mocd._core.typedefs cimport node_t, offset_t


def overlaps(CSRGraph graph, Deadline deadline, int n_threads=1):
    """Return max(0.001, (t + 2) / (d_u + d_v - t)) for each entry of the graph."""
    cdef double[::1] factors = np.ones(graph.neighbors.shape[0])
    cdef uint8_t[:, ::1] marks = np.zeros((n_threads, graph.n_nodes), dtype=np.uint8)
    cdef node_t block, node
    for block in prange(
        graph.n_nodes // 64 + 1, nogil=True, num_threads=n_threads, schedule="dynamic"
    ):
        if not deadline.expired():
            for node in range(64 * block, min(64 * block + 64, graph.n_nodes)):
                weigh_edges(graph, node, &marks[threadid(), 0], factors)
    return np.asarray(factors)


cdef void weigh_edges(
    CSRGraph graph, node_t node, uint8_t* marks, double[::1] factors
) noexcept nogil:
    """Weigh the edges to smaller neighbours, so that no edge rereads a hub's row."""
    cdef offset_t edge, far, start = graph.offsets[node], end = graph.offsets[node + 1]
    cdef node_t other, shared, size, degree = n_neighbors(graph, node)
    for edge in range(start, end):
        marks[graph.neighbors[edge]] = 1
    for edge in range(start, end):
        other = graph.neighbors[edge]
        size = n_neighbors(graph, other)
        if size > degree or (size == degree and other > node):
            continue
        shared = 0
        for far in range(graph.offsets[other], graph.offsets[other + 1]):
            shared += marks[graph.neighbors[far]]
        factors[edge] = max(0.001, (shared + 2.0) / (<double>degree + size - shared))
        factors[entry_of(graph, other, node)] = factors[edge]
    for edge in range(start, end):
        marks[graph.neighbors[edge]] = 0
