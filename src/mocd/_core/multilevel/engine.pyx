"""The multilevel engine: move nodes, refine, contract, repeat, and move them again."""

cimport cython
from libc.stdint cimport uint8_t

import numpy as np

from mocd._core.effort import Effort

from mocd._core.accumulator cimport Accumulator
from mocd._core.components cimport split_disconnected
from mocd._core.csr cimport CSRGraph, Limits
from mocd._core.multilevel.cores cimport find_cores
from mocd._core.relabelling cimport number
from mocd._core.schedule cimport threads_of
from mocd._core.streams cimport make_stream

cdef double SETTLING_TOLERANCE = 1e-3


@cython.final
cdef class Engine:
    """Raises modularity at any resolution, from any start, without the GIL.

    Up to `n_threads` share each run, and the result does not depend on their number.
    A move must gain more edge weight than `least_gain` times the mass that it moves.
    With `one_by_one`, a sweep moves its nodes in order, so threads gain little.
    """

    def __init__(
        self,
        CSRGraph graph,
        Deadline deadline,
        *,
        refine=True,
        random_neighbor=False,
        tol=None,
        max_sweeps=None,
        least_gain=0,
        n_threads=1,
        one_by_one=False,
    ):
        n_nodes = graph.n_nodes
        effort = Effort.of(graph)
        n_threads = effort.threads_in_a_pass(n_threads)
        self.threads = threads_of(n_threads)
        dense_up_to = effort.dense_labels(n_threads)
        tallies = tuple([Accumulator(n_nodes, dense_up_to) for _ in range(n_threads)])
        self.finest = Level(graph, effort.of_levels())
        if graph.is_limited:
            self.repairer = Repairer(graph)
        self.mover = Mover(graph, self.threads, tallies, deadline)
        self.mover.has_rounds &= not one_by_one
        self.refiner = Refiner(graph, self.threads, tallies)
        self.contractor = Contractor(n_nodes, self.threads, tallies)
        self.deadline = deadline
        self.scratch = np.empty(n_nodes, dtype=np.int32)
        self.table = np.empty(2 * n_nodes, dtype=np.int32)  # for `name_keys`
        self.refine = refine
        self.least_gain = least_gain
        self.random_neighbor = random_neighbor
        if tol is None:
            self.first_tolerance = 1e-2
            self.last_tolerance = effort.last_tolerance
        else:
            self.first_tolerance = self.last_tolerance = tol
        self.max_sweeps = max_sweeps or 50
        self.first_max_sweeps = max_sweeps or effort.first_sweeps

    cdef double optimise(
        self, node_t[::1] labels, Cycle cycle, Stream* stream
    ) except -1 nogil:
        """Improve `labels` in place; return the gain in modularity."""
        copy_labels(self, labels, self.finest.community)
        cdef double gain = optimise_level(self, self.finest, 0, cycle, stream)
        copy_labels(self, self.finest.community, labels)
        return gain

    cdef double optimise_groups(
        self, node_t[::1] labels, node_t[::1] groups, Cycle cycle, Stream* stream
    ) except -1 nogil:
        """Like `optimise`, but first move whole `groups`, which must nest in labels.

        Returns only what single nodes gained after that.
        """
        cdef node_t n_nodes = self.finest.n_nodes
        copy_labels(self, labels, self.finest.community)
        cdef node_t n_groups = make_groups(self, self.finest, groups)
        if n_groups == n_nodes:
            self.optimise(labels, cycle, stream)
            return 0
        move_groups(self, self.finest, n_groups, 0, cycle, stream)
        cdef double gain = settle(self, self.finest, 0, cycle, stream)
        copy_labels(self, self.finest.community, labels)
        return gain

    cdef void move_single_nodes(
        self, node_t[::1] labels, Pass settings, Stream* stream
    ) noexcept nogil:
        copy_labels(self, labels, self.finest.community)
        settings.checks_all = True
        self.mover.move_nodes(self.finest, settings, stream)
        copy_labels(self, self.finest.community, labels)

    cdef node_t connect(
        self, node_t[::1] labels, double resolution, Stream* stream
    ) except -1 nogil:
        """Split disconnected communities, and number all from 0; return how many.

        With negative weights, pieces stay together if that gains at the resolution.
        Then communities are brought up to the smallest size, and down to their number.
        """
        cdef node_t count = split(self, labels, resolution, stream)
        cdef Limits limits = self.finest.limits
        if self.repairer is None or (limits.smallest == 1 and count <= limits.most):
            return count
        if self.repairer.merge_small(labels, resolution):
            polish(self, labels, resolution, stream)
            split(self, labels, resolution, stream)
            self.repairer.merge_small(labels, resolution)
        if self.repairer.force(labels, resolution):
            polish(self, labels, resolution, stream)
        return number(self.threads, &labels[0], self.finest.n_nodes, &self.scratch[0])

    cdef node_t conform(
        self, node_t[::1] labels, double resolution, Stream* stream
    ) except -1 nogil:
        """Like `connect`, for any labels of a graph with limits."""
        self.repairer.break_overfull(labels)
        return self.connect(labels, resolution, stream)

    def run_on_groups(
        self,
        node_t[::1] labels,
        node_t[::1] groups,
        double resolution,
        unsigned long long seed,
    ):
        """Like `run`, but first move whole `groups`, which must nest in the labels."""
        cdef Stream stream = make_stream(seed, 0, 0)
        with nogil:
            self.optimise_groups(labels, groups, cycle_at(resolution), &stream)

    def make_connected(self, node_t[::1] labels, double resolution):
        """Do `connect` after a `run`, whose groupings are lost."""
        cdef Stream stream = make_stream(0, 0, 0)
        with nogil:
            self.connect(labels, resolution, &stream)

    def run(self, node_t[::1] labels, double resolution, unsigned long long seed):
        """Improve `labels` in place; return the gain in modularity."""
        if self.repairer is not None:
            self.repairer.break_overfull(labels)
        return run_cycle(self, labels, cycle_at(resolution), seed)

    def run_with_count_held(
        self, node_t[::1] labels, unsigned long long seed, double resolution=1
    ):
        """Like `run`, with the most communities that limits allow.

        `labels` must have at least so many, and none that is too large.
        """
        self.repairer.force(labels, resolution)
        return run_cycle(self, labels, Cycle(resolution, MAX_DEPTH, True), seed)

    def move_active(
        self,
        node_t[::1] labels,
        const uint8_t[::1] active,
        double resolution,
        unsigned long long seed,
        bint holds_count=False,
    ):
        """Move the `active` nodes, then the neighbours of those that moved, and so on.

        To hold the count, small and surplus communities are first done away with.
        """
        cdef Stream stream = make_stream(seed, 0, 0)
        cdef Pass settings = pass_at(self, 1, Cycle(resolution, 0, holds_count))
        settings.active = &active[0]
        if holds_count:
            self.repairer.merge_small(labels, resolution)
            self.repairer.force(labels, resolution)
        with nogil:
            self.move_single_nodes(labels, settings, &stream)

    def settled_cores(self, const node_t[:, ::1] population, rows):
        """Contract the nodes that are settled in all these rows.

        Returns each node's group, and the graph of the groups. That graph is a level,
        which only an engine can read.
        """
        cdef Level level = self.finest
        cdef node_t n_groups
        cdef const Py_ssize_t[::1] chosen = rows
        with nogil:
            n_groups = find_cores(self.threads, level, population, chosen, self.scratch)
            if self.repairer is not None:  # keys may collide
                self.repairer.break_overfull(level.group)
                n_groups = make_groups(self, level, level.group)
            copy_labels(self, level.group, level.community)
            self.contractor.contract(level, n_groups)
        graph, level.coarser = level.coarser, None
        return np.array(level.group), Level(graph, level.thresholds)

    def groupings(self):
        """Return, for each level of the last run, its nodes' nodes in the next."""
        maps = []
        level = self.finest
        for _ in range(self.depth):
            maps.append(np.array(level.group[:level.n_nodes]))
            level = level.coarser
        return maps


cdef double run_cycle(
    Engine self, node_t[::1] labels, Cycle cycle, unsigned long long seed
) except -1:
    cdef Stream stream = make_stream(seed, 0, 0)
    cdef double gain
    with nogil:
        gain = self.optimise(labels, cycle, &stream)
    return gain


cdef node_t split(
    Engine self, node_t[::1] labels, double resolution, Stream* stream
) except -1 nogil:
    """Split disconnected communities. If that may lose, let the pieces move again."""
    cdef node_t* scratch = &self.scratch[0]
    if not self.finest.null_model.splits_can_lose:
        return split_disconnected(self.threads, self.finest, &labels[0], scratch)
    cdef node_t n_nodes = self.finest.n_nodes
    cdef Pass settings = pass_at(self, MAX_DEPTH, cycle_at(resolution))
    copy_labels(self, labels, self.finest.community)
    cdef node_t count = split_disconnected(
        self.threads, self.finest, &labels[0], scratch
    )
    if count > number(self.threads, &self.finest.community[0], n_nodes, scratch):
        copy_labels(self, labels, self.finest.group)
        self.contractor.contract(self.finest, count)
        self.mover.move_nodes(self.finest.coarser, settings, stream)
        project(self, self.finest)
        copy_labels(self, self.finest.community, labels)
    return number(self.threads, &labels[0], n_nodes, scratch)


cdef void polish(
    Engine self, node_t[::1] labels, double resolution, Stream* stream
) noexcept nogil:
    """Let single nodes move, as far as no community becomes too small."""
    cdef Pass settings = pass_at(self, 1, Cycle(resolution, 0, True))
    self.move_single_nodes(labels, settings, stream)


cdef double optimise_level(
    Engine self, Level level, int depth, Cycle cycle, Stream* stream
) except -1 nogil:
    """Move nodes, cut communities into groups, move those, and move nodes again."""
    cdef double gain = self.mover.move_nodes(level, pass_at(self, depth, cycle), stream)
    cdef node_t n_groups = level.n_nodes
    self.depth = depth
    if depth == cycle.max_depth or level.volume == 0 or self.deadline.expired():
        return gain
    if self.refine and not level.is_dense:
        n_groups = self.refiner.refine(level, cycle.resolution, stream)
    # A large level that hardly shrinks costs as much again, and gains next to nothing.
    cdef bint is_large = 2 * level.n_entries >= level.thresholds.large_from
    cdef bint must_shrink = depth > 0 and is_large
    if n_groups >= level.n_nodes * (0.8 if must_shrink else 1):
        n_groups = make_groups(self, level, level.community)
    if n_groups >= level.n_nodes * (0.95 if must_shrink and gain < 1e-3 else 1):
        return gain
    cdef double group_gain = move_groups(self, level, n_groups, depth, cycle, stream)
    if group_gain == 0 and gain < self.last_tolerance:
        return gain
    return gain + group_gain + settle(self, level, depth, cycle, stream)


cdef double move_groups(
    Engine self, Level level, node_t n_groups, int depth, Cycle cycle, Stream* stream
) except -1 nogil:
    """Optimise the graph of groups, and give their nodes the result."""
    if self.mover.totals.lacks_memory or self.refiner.totals.lacks_memory:
        raise MemoryError("No memory is left for the totals of the communities.")
    self.contractor.contract(level, n_groups)
    cdef double gain = optimise_level(self, level.coarser, depth + 1, cycle, stream)
    project(self, level)
    return gain


cdef double settle(
    Engine self, Level level, int depth, Cycle cycle, Stream* stream
) noexcept nogil:
    """Let single nodes move again, after their groups have."""
    cdef Pass settings = pass_at(self, depth, cycle)
    settings.tolerance = min(settings.tolerance, SETTLING_TOLERANCE)
    settings.checks_all = True
    return self.mover.move_nodes(level, settings, stream)
