"""The default search's operators, which move whole groups of nodes."""

cimport cython
from cython.parallel cimport prange, threadid
from libc.stdint cimport uint8_t

import numpy as np

from mocd._core.objectives import finished_objectives

from mocd._core.multilevel.local_search cimport LocalSearch
from mocd._core.csr cimport CSRGraph
from mocd._core.multilevel.engine cimport Engine, cycle_at
from mocd._core.objectives cimport evaluate, modularity_at
from mocd._core.partition cimport copy_labels, intersect, split_disconnected
from mocd._core.streams cimport Stream, make_stream, random_unit
from mocd._core.deadline cimport Deadline
from mocd._core.threads cimport scratch_of
from mocd._core.typedefs cimport node_t

# The share of crossed children that start from the groups, not from their parent.
cdef double REGROUP_RATE = 0.5
# The share of mutants that keep nothing of their parent.
cdef double FRESH_RATE = 0.8


@cython.final
cdef class Recombination(LocalSearch):
    cdef double crossover_rate, mutation_rate
    cdef bint is_thorough
    cdef node_t[:, ::1] groups

    def __init__(
        self,
        CSRGraph graph,
        Deadline deadline,
        seed,
        n_threads,
        crossover_rate,
        mutation_rate,
    ):
        LocalSearch.__init__(self, graph, deadline, seed, n_threads)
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
        bint is_thorough=True,
    ):
        """Fill the rows `children` from the rows `parents`; return their (f1, f2).

        Each child starts from its first parent, and is optimised at its own
        resolution. One that there was no time for gets NaN. Unless the brood
        `is_thorough`, children take one quick step, and may be worse than that parent.
        """
        cdef uint8_t[::1] is_born = np.zeros(children.shape[0], dtype=np.uint8)
        self.is_thorough = is_thorough
        cdef int child, n_children = len(children)
        cdef int n_threads = self.team.begin(n_children)
        for child in prange(
            n_children, nogil=True, num_threads=n_threads, schedule="dynamic"
        ):
            if not self.deadline.expired():
                make_child(
                    self,
                    <Engine>scratch_of(self.engines, threadid()),
                    pool,
                    parents[child],
                    pool[children[child]],
                    self.groups[threadid()],
                    resolutions[child],
                    make_stream(self.seed, generation, child),
                )
                is_born[child] = True
            self.team.finish_task()
        return finished_objectives(self.graph, pool, children, is_born, n_threads)


cdef int make_child(
    Recombination self,
    Engine engine,
    const node_t[:, ::1] pool,
    const Py_ssize_t[::1] parents,
    node_t[::1] child,
    node_t[::1] groups,
    double resolution,
    Stream stream,
) except -1 nogil:
    """Find the groups on which several partitions agree, and move those as wholes."""
    cdef Py_ssize_t parent
    copy_labels(pool[parents[0]], child, self.graph.n_nodes)
    if random_unit(&stream) < self.crossover_rate:
        copy_labels(child, groups, self.graph.n_nodes)
        for parent in range(1, parents.shape[0]):
            intersect(groups, pool[parents[parent]])
        split_disconnected(self.graph, groups, engine.scratch)
        if self.is_thorough:
            dissolve(groups, self.mutation_rate, engine.scratch, &stream)
        if not self.is_thorough or random_unit(&stream) < REGROUP_RATE:
            copy_labels(groups, child, self.graph.n_nodes)
    elif self.is_thorough:
        cross_with_mutant(self, engine, child, groups, resolution, &stream)
    else:
        dissolve(child, self.mutation_rate, engine.scratch, &stream)
        copy_labels(child, groups, self.graph.n_nodes)
    engine.optimise_groups(child, groups, cycle_at(resolution), &stream)
    return engine.connect(child, resolution, &stream)


cdef int cross_with_mutant(
    Recombination self,
    Engine engine,
    node_t[::1] child,
    node_t[::1] groups,
    double resolution,
    Stream* stream,
) except -1 nogil:
    """Dissolve communities and optimise anew; the better of the two is the child."""
    cdef node_t node, n_nodes = self.graph.n_nodes
    cdef bint is_fresh = random_unit(stream) < FRESH_RATE
    cdef double before = modularity_at(
        evaluate(self.graph, child, engine.tally), resolution
    )
    copy_labels(child, groups, n_nodes)
    dissolve(groups, 1 if is_fresh else self.mutation_rate, engine.scratch, stream)
    engine.optimise(groups, cycle_at(resolution), stream)
    if modularity_at(evaluate(self.graph, groups, engine.tally), resolution) > before:
        for node in range(n_nodes):
            child[node], groups[node] = groups[node], child[node]
    intersect(groups, child)
    return split_disconnected(self.graph, groups, engine.scratch)


cdef void dissolve(
    node_t[::1] labels, double rate, node_t[::1] names, Stream* stream
) noexcept nogil:
    """Break each community, at the `rate`, into single nodes."""
    cdef node_t node, label, undecided = -2, dissolved = -1
    names[:] = undecided
    for node in range(labels.shape[0]):
        label = labels[node]
        if names[label] == undecided:
            names[label] = dissolved if random_unit(stream) < rate else node
        labels[node] = node if names[label] == dissolved else names[label]
