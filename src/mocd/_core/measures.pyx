"""The partition measures, in one pass over the edges."""

cimport cython
from cython.parallel cimport prange, threadid
from libc.math cimport INFINITY, pow
from libc.string cimport memset

import numpy as np

from mocd._core.accumulator cimport add_link, gather, take
from mocd._core.csr cimport n_neighbors
from mocd._core.null_model cimport expected_inside
from mocd._core.schedule cimport scratch_of
from mocd._core.typedefs cimport offset_t

# What a degree has beyond the node's edges is a self-loop, unless it is this small.
cdef double NOISE = 1e-11

_COMMUNITY = np.dtype(
    [(name, float) for name in "size inner cut silhouette score fitness".split()]
)


@cython.final
cdef class Scorer:
    """One thread's scratch for computing `measures`."""

    def __init__(self, CSRGraph graph, measures, resolution=1.0, power=2.0, alpha=1.0):
        self.graph = graph
        self.tally = Accumulator(graph.n_nodes)
        self.communities = np.empty(graph.n_nodes, dtype=_COMMUNITY)
        self.measures = np.array(measures, dtype=np.intc)
        self.resolution, self.power, self.alpha = resolution, power, alpha
        self.with_silhouette = SILHOUETTE in measures
        self.with_score = COMMUNITY_SCORE in measures
        self.with_fitness = COMMUNITY_FITNESS in measures

    cdef void score(self, const node_t[::1] labels, double[::1] values) noexcept nogil:
        cdef node_t node, label, n_labels = 0, n_communities = 0
        cdef Py_ssize_t column
        for node in range(self.graph.n_nodes):
            n_labels = max(n_labels, labels[node] + 1)
        memset(&self.communities[0], 0, n_labels * sizeof(Community))
        for node in range(self.graph.n_nodes):
            self.communities[labels[node]].size += 1
        for node in range(self.graph.n_nodes):
            add_member(self, labels, node)

        values[:] = 0
        for label in range(n_labels):
            if self.communities[label].size > 0:
                n_communities += 1
                for column in range(values.shape[0]):
                    values[column] += term(
                        self, self.measures[column], self.communities[label]
                    )
        for column in range(values.shape[0]):
            if self.measures[column] == SILHOUETTE:
                values[column] /= n_communities


cdef inline node_t tally_others(
    Scorer self, const node_t[::1] labels, node_t node, double* inner
) noexcept nogil:
    """Tally the links to other communities; those to the node's own go to `inner`."""
    cdef node_t index, label, count = 0, n_leaving = 0, own = labels[node]
    cdef offset_t edge
    if self.graph.weighted:
        count = gather(self.tally, 0, self.graph, labels, node)
        inner[0] = take(self.tally, own)
        return count
    # Most edges stay inside, where each addition would wait for the one before it.
    for edge in range(self.graph.offsets[node], self.graph.offsets[node + 1]):
        label = labels[self.graph.neighbors[edge]]
        self.tally.touched[n_leaving] = label
        n_leaving += label != own
    for index in range(n_leaving):
        count = add_link(self.tally, count, self.tally.touched[index], 1.0)
    inner[0] = n_neighbors(self.graph, node) - n_leaving
    return count


cdef inline void add_member(
    Scorer self, const node_t[::1] labels, node_t node
) noexcept nogil:
    cdef Community* own = &self.communities[labels[node]]
    cdef double inner, degree = self.graph.degrees[node]
    cdef node_t index, other, count = tally_others(self, labels, node, &inner)
    cdef double link, cut = 0, cohesion, attraction = 0
    for index in range(count):
        other = self.tally.touched[index]
        link = take(self.tally, other)
        cut += link
        if self.with_silhouette:
            attraction = max(attraction, link / self.communities[other].size)
    if self.with_silhouette and n_neighbors(self.graph, node) > 0:
        cohesion = inner / max(own.size - 1, 1)
        own.silhouette += (cohesion - attraction) / max(cohesion, attraction)

    if degree - cut - inner > NOISE * degree:
        inner = degree - cut
    own.inner += inner
    own.cut += cut
    if self.with_score:
        own.score += pow(inner / own.size, self.power)
    if self.with_fitness and inner > 0:
        own.fitness += inner / pow(degree, self.alpha)


cdef inline double term(Scorer self, int measure, Community community) noexcept nogil:
    """Return what one community adds to a measure."""
    cdef double cut = community.cut, inner = community.inner, size = community.size
    cdef double volume = inner + cut, total = self.graph.volume
    if volume == 0:
        return 0
    if measure == MODULARITY:
        return inner / total - expected_inside(volume, total, self.resolution)
    if measure == MODULARITY_DENSITY:
        return (inner - cut) / size
    if measure == SILHOUETTE:
        return community.silhouette / size
    if measure == COMMUNITY_SCORE:
        return inner * community.score / size
    if measure == COMMUNITY_FITNESS:
        return community.fitness
    if cut == 0:
        return 0
    if measure == MIN_MAX_CUT:
        return cut / inner if inner > 0 else INFINITY
    if measure == CONDUCTANCE:
        return cut / volume
    if measure == EXPANSION:
        return cut / size
    return cut / volume + cut / max(total - volume, cut)


def score_population(tuple scorers, const node_t[:, ::1] population):
    """Return the measures of each row, with one of `scorers` a thread."""
    cdef int n_threads = len(scorers)
    cdef double[:, ::1] values = np.empty(
        (population.shape[0], (<Scorer>scorers[0]).measures.shape[0])
    )
    cdef Py_ssize_t row
    for row in prange(population.shape[0], nogil=True, num_threads=n_threads):
        (<Scorer>scratch_of(scorers, threadid())).score(population[row], values[row])
    return np.asarray(values)
