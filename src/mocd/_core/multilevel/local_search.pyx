"""The multilevel engine on many partitions at once, one engine a thread."""

from cython.parallel cimport prange, threadid
from libc.stdint cimport uint8_t

import numpy as np

from mocd._core.objectives import population_objectives

from mocd._core.multilevel.annealing cimport anneal
from mocd._core.multilevel.engine cimport Engine, cycle_at, pass_at
from mocd._core.partition cimport copy_labels, intersect, number_keys
from mocd._core.streams cimport Stream, make_stream
from mocd._core.threads cimport scratch_of
from mocd._core.typedefs cimport node_t


cdef class LocalSearch:
    """Every partition that these return has connected communities, signs allowing."""

    def __init__(self, CSRGraph graph, Deadline deadline, seed, int n_threads):
        self.graph = graph
        self.deadline = deadline
        self.seed = seed
        self.team = Team(n_threads, graph.n_nodes)
        self.engines = tuple([
            Engine(graph, deadline, team=self.team, thread=thread)
            for thread in range(n_threads)
        ])

    def evaluate(self, population, rows):
        """Return (f1, f2) for each of these rows."""
        return population_objectives(self.graph, population, self.team.size, rows)

    def improve(
        self, node_t[:, ::1] population, const double[::1] resolutions, long generation
    ):
        """Improve each row at its own resolution."""
        cdef int row, count = len(population), n_threads = self.team.begin(count)
        for row in prange(count, nogil=True, num_threads=n_threads, schedule="dynamic"):
            improve_one(
                <Engine>scratch_of(self.engines, threadid()),
                population[row],
                resolutions[row],
                make_stream(self.seed, ~generation, row),
            )
            self.team.finish_task()

    def conform(self, node_t[:, ::1] population, double resolution):
        """Bring each row within the graph's limits, whatever the time."""
        cdef Engine engine = self.engines[0]
        cdef Stream stream = make_stream(self.seed, 0, 0)
        for row in range(len(population)):
            engine.conform(population[row], resolution, &stream)

    def anneal(
        self,
        node_t[:, ::1] rungs,
        const double[::1] resolutions,
        const Py_ssize_t[::1] rows,
        int n_chains,
    ):
        """Draft these rows, whose `resolutions` fall. Chains take them in turns.

        Returns, for all rows, whether a draft is unlike the one before it in its chain.
        """
        cdef uint8_t[::1] is_new = np.zeros(len(rungs), dtype=np.uint8)
        cdef int chain, n_threads = self.team.begin(n_chains)
        for chain in prange(
            n_chains, nogil=True, num_threads=n_threads, schedule="dynamic"
        ):
            anneal(
                <Engine>scratch_of(self.engines, threadid()),
                rungs,
                resolutions,
                rows[chain::n_chains],
                is_new,
                make_stream(self.seed, 0, ~chain),
            )
            self.team.finish_task()
        return np.asarray(is_new).view(bool)

    def polish(
        self,
        node_t[:, ::1] rungs,
        const double[::1] resolutions,
        const Py_ssize_t[::1] rows,
        const uint8_t[::1] is_final,
    ):
        """Let single nodes move in these rows, and connect those that are final."""
        cdef int task, count = len(rows), n_threads = self.team.begin(count)
        for task in prange(
            count, nogil=True, num_threads=n_threads, schedule="dynamic"
        ):
            polish_one(
                <Engine>scratch_of(self.engines, threadid()),
                rungs[rows[task]],
                resolutions[rows[task]],
                is_final[task],
                make_stream(self.seed, 0, rows[task]),
            )
            self.team.finish_task()

    def cross(
        self,
        node_t[:, ::1] rungs,
        const double[::1] resolutions,
        const Py_ssize_t[::1] rows,
        const node_t[:, ::1] drafts,
        const Py_ssize_t[:, ::1] parents,
        int length,
    ):
        """Fill each of these rows from the groups on which several partitions agree.

        Those are its `parents` among the drafts. Within a run of `length` rows, the row
        before takes the first one's place, and so hands on what it has found.
        """
        cdef int task, count = (len(rows) + length - 1) // length
        cdef int n_threads = self.team.begin(count)
        for task in prange(
            count, nogil=True, num_threads=n_threads, schedule="dynamic"
        ):
            cross_in_turn(
                <Engine>scratch_of(self.engines, threadid()),
                rungs,
                resolutions,
                rows[task * length:(task + 1) * length],
                drafts,
                parents[task * length:],
                make_stream(self.seed, 1, ~task),
            )
            self.team.finish_task()


cdef int improve_one(
    Engine engine, node_t[::1] labels, double resolution, Stream stream
) except -1 nogil:
    engine.optimise(labels, cycle_at(resolution), &stream)
    return engine.connect(labels, resolution, &stream)


cdef int polish_one(
    Engine engine, node_t[::1] labels, double resolution, bint is_final, Stream stream
) except -1 nogil:
    engine.move_single_nodes(labels, pass_at(engine, 1, cycle_at(resolution)), &stream)
    return engine.connect(labels, resolution, &stream) if is_final else 0


cdef int cross_in_turn(
    Engine engine,
    node_t[:, ::1] rungs,
    const double[::1] resolutions,
    const Py_ssize_t[::1] rows,
    const node_t[:, ::1] drafts,
    const Py_ssize_t[:, ::1] parents,
    Stream stream,
) except -1 nogil:
    cdef Py_ssize_t place, row, parent
    cdef node_t n_nodes = engine.finest.n_nodes
    for place in range(rows.shape[0]):
        row = rows[place]
        if place:
            copy_labels(rungs[rows[place - 1]], rungs[row], n_nodes)
        else:
            copy_labels(drafts[parents[0, 0]], rungs[row], n_nodes)
        if not engine.deadline.expired():
            for parent in range(1, parents.shape[1]):
                intersect(rungs[row], drafts[parents[place, parent]])
            number_keys(rungs[row], engine.table)
            if engine.repairer is not None:  # keys may collide
                engine.repairer.break_overfull(rungs[row])
            engine.optimise_groups(
                rungs[row], rungs[row], cycle_at(resolutions[row]), &stream
            )
        engine.connect(rungs[row], resolutions[row], &stream)
    return 0
