"""The reference's climb: Louvain's moves of single nodes, which never merge."""

from cython.parallel cimport prange, threadid

import numpy as np

from mocd._core.accumulator cimport Accumulator, gather, take
from mocd._core.csr cimport CSRGraph
from mocd._core.deadline cimport Deadline
from mocd._core.schedule cimport scratch_of
from mocd._core.typedefs cimport node_t


def climb(
    CSRGraph graph,
    node_t[:, ::1] population,
    int n_sweeps,
    Deadline deadline,
    int n_threads=1,
):
    """Raise each row's modularity in place, in at most this many sweeps."""
    cdef tuple tallies = tuple([Accumulator(graph.n_nodes) for _ in range(n_threads)])
    cdef double[:, ::1] totals = np.empty((n_threads, graph.n_nodes))
    cdef Py_ssize_t row
    cdef int _sweep, thread
    for row in prange(
        population.shape[0], nogil=True, num_threads=n_threads, schedule="dynamic"
    ):
        thread = threadid()
        for _sweep in range(n_sweeps):
            if deadline.expired() or not sweep(
                graph,
                population[row],
                totals[thread],
                <Accumulator>scratch_of(tallies, thread),
            ):
                break


cdef bint sweep(
    CSRGraph graph, node_t[::1] labels, double[::1] totals, Accumulator tally
) noexcept nogil:
    """Give each node its best community in turn; return whether any moved."""
    cdef node_t node, own
    cdef bint has_moved = False
    for node in range(graph.n_nodes):
        totals[node] = 0
    for node in range(graph.n_nodes):
        totals[labels[node]] += graph.degrees[node]
    for node in range(graph.n_nodes):
        own = labels[node]
        totals[own] -= graph.degrees[node]
        labels[node] = best_community(graph, labels, node, totals, tally)
        totals[labels[node]] += graph.degrees[node]
        has_moved |= labels[node] != own
    return has_moved


cdef inline node_t best_community(
    CSRGraph graph,
    const node_t[::1] labels,
    node_t node,
    const double[::1] totals,
    Accumulator tally,
) noexcept nogil:
    """Gains are times the volume, so that they are exact without weights."""
    cdef node_t index, label, best = labels[node]
    cdef node_t count = gather(tally, 0, graph, labels, node)
    cdef double gain, degree = graph.degrees[node]
    cdef double most = graph.volume * tally.links[best] - degree * totals[best]
    for index in range(count):
        label = tally.touched[index]
        gain = graph.volume * take(tally, label) - degree * totals[label]
        if gain > most:
            best, most = label, gain
    return best
