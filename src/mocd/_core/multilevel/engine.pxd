cimport cython

from mocd._core.accumulator cimport Accumulator
from mocd._core.multilevel.contraction cimport Contractor
from mocd._core.multilevel.level cimport Level
from mocd._core.multilevel.moves cimport Mover
from mocd._core.multilevel.refinement cimport Refiner
from mocd._core.multilevel.repair cimport Repairer
from mocd._core.multilevel.team cimport Team
from mocd._core.multilevel.workspace cimport Pass
from mocd._core.streams cimport Stream
from mocd._core.deadline cimport Deadline
from mocd._core.typedefs cimport node_t


cdef enum Refine:
    ALWAYS
    IF_NODES_MOVED  # else the start is trusted, and its communities are only merged


cdef struct Cycle:  # what one descent through the levels is asked to do
    double resolution
    Refine refine
    bint holds_count  # no community is new, or shrinks below the smallest size


cdef inline Cycle cycle_at(double resolution) noexcept nogil:
    return Cycle(resolution, ALWAYS, False)


@cython.final
cdef class Engine:
    cdef readonly Level finest
    cdef readonly int depth
    cdef readonly Mover mover
    cdef Refiner refiner
    cdef Contractor contractor
    cdef Repairer repairer
    cdef Team team
    cdef Accumulator tally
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
    settings.least_gain = self.least_gain
    settings.active = NULL
    return settings
