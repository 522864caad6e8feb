"""The multilevel engine on many partitions."""

from cython.parallel cimport prange, threadid
from libc.stdint cimport uint8_t, uint64_t

import numpy as np

from mocd._core.effort import Effort

from mocd._core.multilevel.annealing cimport anneal
from mocd._core.multilevel.engine cimport (
    MAX_DEPTH,
    Cycle,
    copy_labels,
    cycle_at,
    pass_at,
)
from mocd._core.relabelling cimport intersect, name_keys
from mocd._core.schedule cimport scratch_of
from mocd._core.streams cimport Stream, make_stream
from mocd._core.typedefs cimport node_t

# If single nodes gain this much after their groups have moved, the groups did not fit
# the resolution, and new ones will gain more.
cdef double MISFIT = 0.003


cdef class Tasks:
    """Work on several partitions, of which none depends on another."""

    cdef int run(self, Engine engine, int thread, int task) except -1 nogil:
        return 0


cdef class LocalSearch:
    """Every partition that these return has connected communities, signs allowing.

    All threads share one engine. Only a graph too small for that gets one a thread.
    """

    def __init__(
        self,
        CSRGraph graph,
        Deadline deadline,
        seed,
        int n_threads,
        tol=None,
        one_by_one=False,
    ):
        self.graph, self.deadline = graph, deadline
        self.seed, self.n_threads = seed, n_threads
        n_engines = Effort.of(graph).n_engines(n_threads)
        settings = {"tol": tol, "one_by_one": one_by_one}
        self.engines = tuple([
            Engine(graph, deadline, n_threads=n_threads // n_engines, **settings)
            for _ in range(n_engines)
        ])

    cdef int run(self, Tasks tasks, int count) except -1:
        cdef int task, n_engines = len(self.engines)
        if n_engines == 1 or count == 1:  # a loop inside another gets no threads
            with nogil:
                for task in range(count):
                    tasks.run(<Engine>scratch_of(self.engines, 0), 0, task)
            return 0
        for task in prange(
            count, nogil=True, num_threads=n_engines, schedule="dynamic"
        ):
            tasks.run(<Engine>scratch_of(self.engines, threadid()), threadid(), task)
        return 0

    def improve(
        self, node_t[:, ::1] population, const double[::1] resolutions, long generation
    ):
        """Improve each row at its own resolution."""
        cdef Improving tasks = Improving(population, resolutions, self.seed)
        tasks.generation = generation
        self.run(tasks, len(population))

    def conform(self, node_t[:, ::1] population, double resolution):
        """Bring each row within the graph's limits, whatever the time."""
        cdef Engine engine = self.engines[0]
        cdef Stream stream = make_stream(self.seed, 0, 0)
        for row in range(len(population)):
            engine.conform(population[row], resolution, &stream)

    def anneal(self, rungs, resolutions, rows, int n_chains):
        """Draft these rows, whose `resolutions` fall. Chains take them in turns.

        Returns which of all rows it filled, since it skips a draft that its chain
        repeats; and in which of them single nodes have yet to move.
        """
        cdef Annealing tasks = Annealing(rungs, resolutions, self.seed, rows)
        marks = np.zeros((2, len(rungs)), dtype=np.uint8)
        tasks.n_chains, (tasks.is_new, tasks.is_rough) = n_chains, marks
        self.run(tasks, n_chains)
        return marks.view(bool)

    def polish(self, rungs, resolutions, rows, is_rough, is_final):
        """Of these rows, let single nodes move in the rough, and connect the final."""
        cdef Polishing tasks = Polishing(rungs, resolutions, self.seed, rows)
        tasks.is_rough = is_rough.view(np.uint8)
        tasks.is_final = is_final.view(np.uint8)
        self.run(tasks, len(rows))

    def cross(
        self, rungs, resolutions, rows, drafts, parents, int length, depth=MAX_DEPTH
    ):
        """Fill each of these rows from the groups on which several partitions agree.

        Those are its `parents` among the drafts. Within a run of `length` rows, the row
        before takes the first one's place, and so hands on what it has found. Groups
        are contracted to at most `depth` levels.
        """
        cdef Crossing tasks = Crossing(rungs, resolutions, self.seed, rows)
        tasks.drafts, tasks.parents, tasks.length = drafts, parents, length
        tasks.max_depth = depth
        self.run(tasks, (len(rows) + length - 1) // length)


cdef class RowTasks(Tasks):
    cdef node_t[:, ::1] population
    cdef const double[::1] resolutions  # one for each row of the population
    cdef const Py_ssize_t[::1] rows
    cdef uint64_t seed

    def __init__(self, population, resolutions, seed, rows=None):
        self.population, self.resolutions = population, resolutions
        self.seed, self.rows = seed, rows


cdef class Improving(RowTasks):
    cdef long generation

    cdef int run(self, Engine engine, int thread, int row) except -1 nogil:
        cdef Stream stream = make_stream(self.seed, ~self.generation, row)
        engine.optimise(self.population[row], cycle_at(self.resolutions[row]), &stream)
        return engine.connect(self.population[row], self.resolutions[row], &stream)


cdef class Annealing(RowTasks):
    cdef int n_chains
    cdef uint8_t[::1] is_new, is_rough

    cdef int run(self, Engine engine, int thread, int chain) except -1 nogil:
        return anneal(
            engine,
            self.population,
            self.resolutions,
            self.rows[chain::self.n_chains],
            self.is_new,
            self.is_rough,
            make_stream(self.seed, 0, ~chain),
        )


cdef class Polishing(RowTasks):
    cdef const uint8_t[::1] is_rough, is_final

    cdef int run(self, Engine engine, int thread, int task) except -1 nogil:
        cdef Py_ssize_t row = self.rows[task]
        cdef double resolution = self.resolutions[row]
        cdef Stream stream = make_stream(self.seed, 0, row)
        if self.is_rough[row]:
            engine.move_single_nodes(
                self.population[row], pass_at(engine, 1, cycle_at(resolution)), &stream
            )
        if self.is_final[row]:
            engine.connect(self.population[row], resolution, &stream)
        return 0


cdef class Crossing(RowTasks):
    cdef const node_t[:, ::1] drafts
    cdef const Py_ssize_t[:, ::1] parents
    cdef int length, max_depth

    cdef int run(self, Engine engine, int thread, int task) except -1 nogil:
        cdef Stream stream = make_stream(self.seed, 1, ~task)
        cdef Py_ssize_t place, first = task * self.length
        cdef const node_t[::1] start = self.drafts[self.parents[first, 0]]
        for place in range(first, min(first + self.length, self.rows.shape[0])):
            cross_row(self, engine, place, start, &stream)
            start = self.population[self.rows[place]]
        return 0


cdef int cross_row(
    Crossing self,
    Engine engine,
    Py_ssize_t place,
    const node_t[::1] start,
    Stream* stream,
) except -1 nogil:
    cdef node_t[::1] labels = self.population[self.rows[place]]
    cdef double resolution = self.resolutions[self.rows[place]]
    cdef node_t n_nodes = labels.shape[0]
    cdef node_t* keys = &engine.scratch[0]
    cdef Py_ssize_t parent
    if engine.deadline.expired():
        copy_labels(engine, start, labels)
        return engine.connect(labels, resolution, stream)
    copy_labels(engine, start, engine.scratch)
    for parent in range(1, self.parents.shape[1]):
        intersect(
            engine.threads, keys, &self.drafts[self.parents[place, parent], 0], n_nodes
        )
    name_keys(engine.threads, keys, &labels[0], n_nodes, &engine.table[0])
    if engine.repairer is not None:  # keys may collide
        engine.repairer.break_overfull(labels)
    cdef Cycle cycle = Cycle(resolution, self.max_depth, False)
    cdef double gain = engine.optimise_groups(labels, labels, cycle, stream)
    if gain > MISFIT and self.max_depth == MAX_DEPTH:
        engine.optimise(labels, cycle, stream)
    return engine.connect(labels, resolution, stream)
