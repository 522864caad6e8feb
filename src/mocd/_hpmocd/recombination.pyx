"""The default search's operators, which move whole groups of nodes."""

cimport cython
from libc.stdint cimport uint8_t

import numpy as np

from mocd._core.objectives import finished_objectives

from mocd._core.accumulator cimport Accumulator, make_room
from mocd._core.components cimport split_disconnected
from mocd._core.csr cimport CSRGraph
from mocd._core.deadline cimport Deadline
from mocd._core.multilevel.engine cimport Engine, copy_labels, cycle_at
from mocd._core.multilevel.local_search cimport LocalSearch, Tasks
from mocd._core.objectives cimport evaluate, modularity_at
from mocd._core.relabelling cimport intersect
from mocd._core.schedule cimport scratch_of
from mocd._core.streams cimport Stream, make_stream, random_unit
from mocd._core.typedefs cimport node_t

# The share of crossed children that start from the groups, not from their parent.
cdef double REGROUP_RATE = 0.5
# The share of mutants that keep nothing of their parent.
cdef double FRESH_RATE = 0.8


@cython.final
cdef class Recombination(LocalSearch):
    cdef double crossover_rate, mutation_rate
    cdef node_t[:, ::1] groups  # these and the tallies are scratch, one an engine
    cdef tuple tallies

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
        self.groups = np.empty((len(self.engines), graph.n_nodes), dtype=np.int32)
        self.tallies = tuple([Accumulator(graph.n_nodes, 0) for _ in self.engines])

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
        cdef Brood brood = Brood()
        brood.search, brood.pool, brood.parents = self, pool, parents
        brood.children, brood.resolutions = children, resolutions
        brood.generation = generation
        brood.is_born = np.zeros(len(children), dtype=np.uint8)
        self.run(brood, len(children))
        return finished_objectives(
            self.graph, pool, children, brood.is_born, self.n_threads
        )


@cython.final
cdef class Brood(Tasks):
    cdef Recombination search
    cdef node_t[:, ::1] pool
    cdef const Py_ssize_t[:, ::1] parents
    cdef const Py_ssize_t[::1] children
    cdef const double[::1] resolutions
    cdef long generation
    cdef uint8_t[::1] is_born

    cdef int run(self, Engine engine, int thread, int child) except -1 nogil:
        if engine.deadline.expired():
            return 0
        make_child(
            self.search,
            engine,
            thread,
            self.pool,
            self.parents[child],
            self.pool[self.children[child]],
            self.resolutions[child],
            make_stream(self.search.seed, self.generation, child),
        )
        self.is_born[child] = True
        return 0


cdef int make_child(
    Recombination self,
    Engine engine,
    int thread,
    const node_t[:, ::1] pool,
    const Py_ssize_t[::1] parents,
    node_t[::1] child,
    double resolution,
    Stream stream,
) except -1 nogil:
    """Find the groups on which several partitions agree, and move those as wholes."""
    cdef node_t[::1] groups = self.groups[thread]
    cdef Py_ssize_t parent
    copy_labels(engine, pool[parents[0]], child)
    if random_unit(&stream) < self.crossover_rate:
        copy_labels(engine, child, groups)
        for parent in range(1, parents.shape[0]):
            cut_along(engine, groups, pool[parents[parent]])
        split(engine, groups)
        dissolve(groups, self.mutation_rate, engine.scratch, &stream)
        if random_unit(&stream) < REGROUP_RATE:
            copy_labels(engine, groups, child)
    else:
        cross_with_mutant(self, engine, thread, child, resolution, &stream)
    engine.optimise_groups(child, groups, cycle_at(resolution), &stream)
    return engine.connect(child, resolution, &stream)


cdef int cross_with_mutant(
    Recombination self,
    Engine engine,
    int thread,
    node_t[::1] child,
    double resolution,
    Stream* stream,
) except -1 nogil:
    """Dissolve communities and optimise anew; the better of the two is the child."""
    cdef node_t[::1] groups = self.groups[thread]
    cdef node_t node
    cdef bint is_fresh = random_unit(stream) < FRESH_RATE
    cdef double before = modularity_of(self, thread, child, resolution)
    copy_labels(engine, child, groups)
    dissolve(groups, 1 if is_fresh else self.mutation_rate, engine.scratch, stream)
    engine.optimise(groups, cycle_at(resolution), stream)
    if modularity_of(self, thread, groups, resolution) > before:
        for node in range(child.shape[0]):
            child[node], groups[node] = groups[node], child[node]
    cut_along(engine, groups, child)
    return split(engine, groups)


cdef double modularity_of(
    Recombination self, int thread, const node_t[::1] labels, double resolution
) noexcept nogil:
    cdef void* tally = scratch_of(self.tallies, thread)
    make_room(<Accumulator>tally, labels.shape[0], labels.shape[0])
    return modularity_at(evaluate(self.graph, labels, <Accumulator>tally), resolution)


cdef inline void cut_along(
    Engine engine, node_t[::1] groups, const node_t[::1] labels
) noexcept nogil:
    intersect(engine.threads, &groups[0], &labels[0], groups.shape[0])


cdef inline node_t split(Engine engine, node_t[::1] groups) noexcept nogil:
    return split_disconnected(
        engine.threads, engine.finest, &groups[0], &engine.scratch[0]
    )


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
