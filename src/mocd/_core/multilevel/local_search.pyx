"""The multilevel engine on many partitions at once, one engine a thread."""

from cython.parallel cimport prange, threadid

from mocd._core.objectives import population_objectives

from mocd._core.multilevel.engine cimport IF_NODES_MOVED, Cycle, Engine, cycle_at
from mocd._core.partition cimport (
    compact,
    copy_labels,
    intersect,
    is_same,
    make_singletons,
    split_disconnected,
)
from mocd._core.streams cimport Stream, make_stream
from mocd._core.threads cimport scratch_of
from mocd._core.typedefs cimport node_t

# Below this resolution so few edges are cut that refinement finds nothing.
cdef double MERGING_BELOW = 0.2
# Limits block the merges that a descent lives on, so these rungs start from singletons.
cdef double AFRESH_FROM = 0.5, AFRESH_TO = 1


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

    def descend_ladder(
        self,
        node_t[:, ::1] rungs,
        const double[::1] resolutions,
        const Py_ssize_t[::1] rows,
        int n_chains,
    ):
        """Fill these rows, whose `resolutions` fall, starting from singletons.

        Each starts from the one `n_chains` before it, which costs half as much as a
        fresh start and ends better.
        """
        cdef int chain, n_threads = self.team.begin(n_chains)
        for chain in prange(
            n_chains, nogil=True, num_threads=n_threads, schedule="dynamic"
        ):
            descend_chain(self, rungs, resolutions, rows, chain, n_chains, threadid())
            self.team.finish_task()

    def fill_between(
        self,
        node_t[:, ::1] rungs,
        const double[::1] resolutions,
        const Py_ssize_t[::1] rows,
    ):
        """Fill each of these rows from the groups on which its two neighbours agree."""
        cdef int task, count = len(rows), n_threads = self.team.begin(count)
        for task in prange(
            count, nogil=True, num_threads=n_threads, schedule="dynamic"
        ):
            cross_neighbors(
                <Engine>scratch_of(self.engines, threadid()),
                rungs,
                rows[task],
                resolutions[rows[task]],
                make_stream(self.seed, 0, rows[task]),
            )
            self.team.finish_task()


cdef int improve_one(
    Engine engine, node_t[::1] labels, double resolution, Stream stream
) except -1 nogil:
    engine.optimise(labels, cycle_at(resolution), &stream)
    return engine.connect(labels, resolution, &stream)


cdef int descend_chain(
    LocalSearch self,
    node_t[:, ::1] rungs,
    const double[::1] resolutions,
    const Py_ssize_t[::1] rows,
    int place,
    int step,
    int thread,
) except -1 nogil:
    cdef Py_ssize_t row
    cdef bint is_whole = False
    while place < rows.shape[0]:
        row = rows[place]
        if place < step:
            make_singletons(rungs[row], self.graph.n_nodes)
        else:
            copy_labels(rungs[rows[place - step]], rungs[row], self.graph.n_nodes)
        if not is_whole:
            is_whole = descend(
                <Engine>scratch_of(self.engines, thread),
                rungs[row],
                resolutions[row],
                make_stream(self.seed, 0, row),
            )
        place += step
    return 0


cdef int descend(
    Engine engine, node_t[::1] labels, double resolution, Stream stream
) except -1 nogil:
    """Return whether a single community is left, after which nothing changes."""
    if engine.deadline.expired():
        return False
    cdef double gain
    cdef bint can_merge = not engine.finest.is_limited
    if not can_merge and AFRESH_FROM <= resolution <= AFRESH_TO:
        make_singletons(labels, engine.finest.n_nodes)
        gain = engine.optimise(labels, cycle_at(resolution), &stream)
        gain += engine.optimise(labels, cycle_at(resolution), &stream)
    elif resolution < MERGING_BELOW:
        gain = engine.optimise_groups(labels, labels, cycle_at(resolution), &stream)
    else:
        gain = engine.optimise(
            labels, Cycle(resolution, IF_NODES_MOVED, False), &stream
        )
    if gain == 0 and can_merge:
        return compact(labels, engine.finest.n_nodes, engine.scratch) == 1
    return engine.connect(labels, resolution, &stream) == 1


cdef int cross_neighbors(
    Engine engine,
    node_t[:, ::1] rungs,
    Py_ssize_t row,
    double resolution,
    Stream stream,
) except -1 nogil:
    cdef node_t n_nodes = engine.finest.n_nodes
    copy_labels(rungs[row - 1], rungs[row], n_nodes)
    if engine.deadline.expired() or is_same(rungs[row - 1], rungs[row + 1]):
        return 0
    intersect(rungs[row], rungs[row + 1])
    split_disconnected(engine.finest, rungs[row], engine.scratch)
    engine.optimise_groups(rungs[row], rungs[row], cycle_at(resolution), &stream)
    return engine.connect(rungs[row], resolution, &stream)
