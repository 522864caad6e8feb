"""The multilevel engine on many partitions at once, one engine a thread."""

from cython.parallel cimport prange, threadid

from mocd._core.multilevel.engine cimport Engine
from mocd._core.partition cimport copy_labels, make_singletons
from mocd._core.streams cimport Stream, make_stream
from mocd._core.threads cimport scratch_of
from mocd._core.typedefs cimport node_t


cdef class LocalSearch:
    """Every partition that these return has connected communities, signs allowing."""

    def __init__(self, CSRGraph graph, Deadline deadline, seed, int n_threads):
        self.graph = graph
        self.deadline = deadline
        self.seed = seed
        self.n_threads = n_threads
        self.engines = tuple([Engine(graph, deadline) for _ in range(n_threads)])

    def improve(
        self, node_t[:, ::1] population, const double[::1] resolutions, long generation
    ):
        """Improve each row at its own resolution."""
        cdef Py_ssize_t row
        for row in prange(
            population.shape[0],
            nogil=True,
            num_threads=self.n_threads,
            schedule="dynamic",
        ):
            improve_one(
                <Engine>scratch_of(self.engines, threadid()),
                population[row],
                resolutions[row],
                make_stream(self.seed, ~generation, row),
            )

    def descend_ladder(
        self, node_t[:, ::1] rungs, const double[::1] resolutions, int n_chains
    ):
        """Fill a row for each of the falling `resolutions`, starting from singletons.

        A rung moves the communities of the rung `n_chains` before it as wholes, which
        is far cheaper than a fresh start, and lets that many chains run at once.
        """
        cdef int chain
        n_chains = min(n_chains, len(rungs))
        for chain in prange(
            n_chains, nogil=True, num_threads=self.n_threads, schedule="dynamic"
        ):
            descend_chain(self, rungs, resolutions, chain, n_chains, threadid())


cdef int improve_one(
    Engine engine, node_t[::1] labels, double resolution, Stream stream
) except -1 nogil:
    engine.optimise(labels, resolution, &stream)
    return engine.connect(labels, &stream)


cdef int descend_chain(
    LocalSearch self,
    node_t[:, ::1] rungs,
    const double[::1] resolutions,
    int row,
    int step,
    int thread,
) except -1 nogil:
    cdef node_t n_nodes = self.graph.n_nodes
    make_singletons(rungs[row], n_nodes)
    while True:
        descend(
            <Engine>scratch_of(self.engines, thread),
            rungs[row],
            resolutions[row],
            make_stream(self.seed, 0, row),
        )
        if row + step >= rungs.shape[0]:
            return 0
        copy_labels(rungs[row], rungs[row + step], n_nodes)
        row += step


cdef int descend(
    Engine engine, node_t[::1] labels, double resolution, Stream stream
) except -1 nogil:
    if engine.deadline.expired():
        return 0
    engine.optimise_groups(labels, labels, resolution, &stream)
    return engine.connect(labels, &stream)
