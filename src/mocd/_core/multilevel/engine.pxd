cimport cython

from mocd._core.multilevel.contraction cimport Contractor
from mocd._core.multilevel.level cimport Level
from mocd._core.multilevel.moves cimport Mover, Pass
from mocd._core.multilevel.refinement cimport Refiner
from mocd._core.multilevel.repair cimport Repairer
from mocd._core.relabelling cimport copy, look_up, number
from mocd._core.schedule cimport Threads
from mocd._core.streams cimport Stream
from mocd._core.deadline cimport Deadline
from mocd._core.typedefs cimport node_t


cdef enum:
    MAX_DEPTH = 48


cdef struct Cycle:  # what one descent through the levels is asked to do
    double resolution
    int max_depth  # contractions
    bint holds_count  # no community is new, or shrinks below the smallest size


cdef inline Cycle cycle_at(double resolution) noexcept nogil:
    return Cycle(resolution, MAX_DEPTH, False)


@cython.final
cdef class Engine:
    cdef readonly Level finest
    cdef readonly int depth
    cdef readonly Mover mover
    cdef Refiner refiner
    cdef Contractor contractor
    cdef Repairer repairer
    cdef Threads threads
    cdef Deadline deadline
    cdef node_t[::1] scratch, table
    cdef double first_tolerance, last_tolerance, least_gain
    cdef int first_max_sweeps, max_sweeps
    cdef bint refine, random_neighbor

    cdef double optimise(
        self, node_t[::1] labels, Cycle cycle, Stream* stream
    ) except -1 nogil
    cdef double optimise_groups(
        self, node_t[::1] labels, node_t[::1] groups, Cycle cycle, Stream* stream
    ) except -1 nogil
    cdef void move_single_nodes(
        self, node_t[::1] labels, Pass settings, Stream* stream
    ) noexcept nogil
    cdef node_t connect(
        self, node_t[::1] labels, double resolution, Stream* stream
    ) except -1 nogil
    cdef node_t conform(
        self, node_t[::1] labels, double resolution, Stream* stream
    ) except -1 nogil


cdef inline Pass pass_at(Engine self, int depth, Cycle cycle) noexcept nogil:
    cdef Pass settings
    settings.resolution = cycle.resolution
    settings.tolerance = max(self.first_tolerance * 0.1 ** depth, self.last_tolerance)
    settings.max_sweeps = self.max_sweeps if depth else self.first_max_sweeps
    settings.random_neighbor = self.random_neighbor
    settings.holds_count = cycle.holds_count
    settings.checks_all = False
    settings.least_gain = self.least_gain
    settings.active = NULL
    return settings


cdef inline void copy_labels(
    Engine self, const node_t[::1] source, node_t[::1] target
) noexcept nogil:
    copy(self.threads, &source[0], &target[0], self.finest.n_nodes)


cdef inline node_t make_groups(
    Engine self, Level level, const node_t[::1] labels
) noexcept nogil:
    """Make each of these communities a group; return how many there are."""
    copy(self.threads, &labels[0], &level.group[0], level.n_nodes)
    return number(self.threads, &level.group[0], level.n_nodes, &self.scratch[0])


cdef inline void project(Engine self, Level level) noexcept nogil:
    """Give each node the community that its group has on the next level."""
    look_up(
        self.threads,
        &level.coarser.community[0],
        &level.group[0],
        &level.community[0],
        level.n_nodes,
    )
