"""The default search's operators, which move whole groups of nodes."""

cimport cython
from cython.parallel cimport prange, threadid
from libc.stdint cimport uint32_t, uint64_t

import numpy as np

from mocd._core.climbers cimport Climbers
from mocd._core.csr cimport CSRGraph
from mocd._core.multilevel cimport Engine
from mocd._core.objectives cimport Objectives, evaluate, modularity_at
from mocd._core.partition cimport copy_labels, make_singletons, split_disconnected
from mocd._core.streams cimport Stream, make_stream, random_bits, random_unit, scramble
from mocd._core.threads cimport Watch, scratch_of
from mocd._core.typedefs cimport node_t


@cython.final
cdef class Recombination(Climbers):
    cdef double crossover_rate, mutation_rate
    cdef node_t[:, ::1] groups
    cdef public double fresh, regroup

    def __init__(
        self, CSRGraph graph, Watch watch, seed, n_threads, crossover_rate, mutation_rate
    ):
        Climbers.__init__(self, graph, watch, seed, n_threads)
        self.crossover_rate = crossover_rate
        self.mutation_rate = mutation_rate
        self.groups = np.empty((n_threads, graph.n_nodes), dtype=np.int32)

    def breed(
        self,
        node_t[:, ::1] pool,
        const Py_ssize_t[:, ::1] parents,
        const Py_ssize_t[::1] children,
        const double[::1] resolutions,
        long generation,
    ):
        """Fill the rows `children` from the rows `parents`; return their (f1, f2).

        Each child starts from its first parent, and is optimised at its own
        resolution. One that there was no time for gets NaN.
        """
        cdef double[:, ::1] values = np.full((children.shape[0], 2), np.nan)
        cdef Py_ssize_t child
        for child in prange(
            children.shape[0], nogil=True, num_threads=self.n_threads, schedule="dynamic"
        ):
            if not self.watch.expired():
                make_child(
                    self,
                    <Engine>scratch_of(self.engines, threadid()),
                    pool,
                    parents[child],
                    pool[children[child]],
                    self.groups[threadid()],
                    resolutions[child],
                    make_stream(self.seed, generation, child),
                    values[child],
                )
        return np.asarray(values)


cdef int make_child(
    Recombination self,
    Engine engine,
    const node_t[:, ::1] pool,
    const Py_ssize_t[::1] parents,
    node_t[::1] child,
    node_t[::1] groups,
    double resolution,
    Stream stream,
    double[::1] values,
) except -1 nogil:
    cdef Py_ssize_t parent
    cdef node_t n_nodes = self.graph.n_nodes
    cdef double rate = self.mutation_rate
    copy_labels(pool[parents[0]], child, n_nodes)
    if random_unit(&stream) < self.crossover_rate:
        copy_labels(child, groups, n_nodes)
        for parent in range(1, parents.shape[0]):
            intersect(groups, pool[parents[parent]])
        split_disconnected(self.graph, groups, engine.scratch)
        if random_unit(&stream) < self.regroup:
            dissolve(child, groups, 1, engine.scratch, &stream)
        engine.optimise_groups(child, groups, resolution, &stream)
    else:
        if random_unit(&stream) < self.fresh:
            rate = 1
        make_singletons(groups, n_nodes)
        dissolve(child, groups, rate, engine.scratch, &stream)
        engine.optimise(child, resolution, &stream)
        copy_labels(child, groups, n_nodes)
        intersect(groups, pool[parents[0]])
        split_disconnected(self.graph, groups, engine.scratch)
        if modularity_at(evaluate(self.graph, child, engine.tally), resolution) < modularity_at(evaluate(self.graph, pool[parents[0]], engine.tally), resolution):
            copy_labels(pool[parents[0]], child, n_nodes)
        engine.optimise_groups(child, groups, resolution, &stream)
    split_disconnected(self.graph, child, engine.scratch)
    cdef Objectives value = evaluate(self.graph, child, engine.tally)
    values[0], values[1] = value.f1, value.f2
    return 0


cdef void intersect(node_t[::1] keys, const node_t[::1] labels) noexcept nogil:
    """Hash the labels into the keys. A rare collision only joins two groups."""
    cdef node_t node
    for node in range(keys.shape[0]):
        keys[node] = <node_t>(scramble(<uint64_t>keys[node] << 32 | labels[node]) >> 33)


cdef void dissolve(
    node_t[::1] labels,
    const node_t[::1] groups,
    double rate,
    node_t[::1] names,
    Stream* stream,
) noexcept nogil:
    """Break each community, at the `rate`, into the `groups` that it is made of."""
    cdef node_t node, label
    names[:] = -2
    for node in range(labels.shape[0]):
        label = labels[node]
        if names[label] == -2:
            names[label] = -1 if random_unit(stream) < rate else groups[node]
        labels[node] = groups[node] if names[label] < 0 else names[label]
