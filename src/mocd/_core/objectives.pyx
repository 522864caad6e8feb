"""f1 and f2, from which modularity at any resolution is 1 - f1 - resolution * f2."""

from cython.parallel cimport prange, threadid

import numpy as np

from mocd._core.null_model cimport Expected
from mocd._core.threads cimport scratch_of
from mocd._core.typedefs cimport offset_t


cdef double cut_weight(CSRGraph graph, const node_t[::1] labels) noexcept nogil:
    """Read each edge once, from its higher end: rows are sorted."""
    cdef node_t node, neighbor, label
    cdef offset_t edge, count = 0
    cdef double weight = 0
    for node in range(graph.n_nodes):
        label = labels[node]
        for edge in range(graph.offsets[node], graph.offsets[node + 1]):
            neighbor = graph.neighbors[edge]
            if neighbor > node:
                break
            if graph.weighted:
                weight += graph.weights[edge] * (labels[neighbor] != label)
            else:
                count += labels[neighbor] != label
    return weight + count


cdef Objectives evaluate(
    CSRGraph graph, const node_t[::1] labels, Accumulator tally
) noexcept nogil:
    return objectives_of_cut(graph, labels, tally, cut_weight(graph, labels))


cdef Objectives objectives_of_cut(
    CSRGraph graph, const node_t[::1] labels, Accumulator tally, double cut
) noexcept nogil:
    cdef Objectives value
    if graph.volume == 0:
        # The one pair of values that gives modularity 0 at every resolution.
        value.f1, value.f2 = 1, 0
        return value
    cdef Expected expected = graph.null_model.expected_shares(labels, tally.links)
    # A negative edge costs when inside, and lowers the cut when it is not.
    value.f1 = 2 * (cut / graph.volume + graph.null_model.negative_share)
    value.f1 -= expected.negative
    value.f2 = expected.positive
    return value


def population_objectives(
    CSRGraph graph, const node_t[:, ::1] population, int n_threads=1
):
    """Return (f1, f2) for each row."""
    cdef tuple tallies = tuple([Accumulator(graph.n_nodes) for _ in range(n_threads)])
    cdef double[:, ::1] values = np.empty((population.shape[0], 2))
    cdef Objectives value
    cdef Py_ssize_t row
    for row in prange(population.shape[0], nogil=True, num_threads=n_threads):
        value = evaluate(
            graph, population[row], <Accumulator>scratch_of(tallies, threadid())
        )
        values[row, 0], values[row, 1] = value.f1, value.f2
    return np.asarray(values)


def modularities(objectives, resolutions):
    """Return Q at each resolution (last axis) for each (f1, f2) row."""
    return np.subtract(
        1 - objectives[:, 0], np.multiply.outer(resolutions, objectives[:, 1])
    ).T
