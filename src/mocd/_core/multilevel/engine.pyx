"""The multilevel engine: move nodes, refine, contract, repeat, and move them again."""

cimport cython
from cython.parallel cimport prange
from libc.stdint cimport uint8_t

import numpy as np

from mocd._core.effort import Effort

from mocd._core.csr cimport CSRGraph, Limits
from mocd._core.multilevel.level cimport is_large
from mocd._core.partition cimport (
    compact,
    copy_labels,
    split_disconnected,
    split_on_threads,
)
from mocd._core.streams cimport make_stream
from mocd._core.typedefs cimport offset_t

cdef int MAX_DEPTH = 48, MAX_REPEATS = 3
cdef double SETTLING_TOLERANCE = 1e-3
cdef double SETTLED = 2e-5  # single nodes gain less than this in solid communities


@cython.final
cdef class Engine:
    """Raises modularity at any resolution, from any start, without the GIL.

    A search makes one engine for each `thread` of its `team`. A single fit passes
    `n_threads` instead, which then all work on each `run`. A move must gain more
    edge weight than `least_gain` times the mass that it moves.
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
        Team team=None,
        thread=0,
    ):
        n_nodes = graph.n_nodes
        weights = graph.weights if graph.weighted else None
        self.team = team or Team(n_threads, n_nodes)
        self.tally = self.team.tallies[thread]
        helped = self.team, self.tally
        effort = Effort.of(graph)
        self.finest = Level(
            graph.offsets,
            graph.neighbors,
            weights,
            graph.degrees,
            graph.null_model,
            effort.of_levels(in_team=team is not None),
        )
        if graph.is_limited:
            self.finest.limit(graph.loads, graph.limits)
            self.repairer = Repairer(graph, self.tally)
        self.mover = Mover(n_nodes, graph.null_model, *helped, deadline)
        self.refiner = Refiner(n_nodes, graph.null_model, *helped)
        self.contractor = Contractor(n_nodes, *helped)
        self.deadline = deadline
        self.scratch = np.empty(n_nodes, dtype=np.int32)
        self.table = np.empty(2 * n_nodes, dtype=np.int32)  # for `number_keys`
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
        copy_labels(labels, self.finest.community, self.finest.n_nodes)
        cdef double gain = optimise_level(self, self.finest, 0, cycle, stream)
        copy_labels(self.finest.community, labels, self.finest.n_nodes)
        return gain

    cdef double optimise_groups(
        self, node_t[::1] labels, node_t[::1] groups, Cycle cycle, Stream* stream
    ) except -1 nogil:
        """Like `optimise`, but first move whole `groups`, which must nest in labels."""
        cdef node_t n_nodes = self.finest.n_nodes
        copy_labels(labels, self.finest.community, n_nodes)
        copy_labels(groups, self.finest.group, n_nodes)
        cdef node_t n_groups = compact(self.finest.group, n_nodes, self.scratch)
        if n_groups == n_nodes:
            return self.optimise(labels, cycle, stream)
        cdef double gain = move_groups(self, self.finest, n_groups, 0, cycle, stream)
        gain += repeat_on_groups(self, self.finest, self.finest.coarser, cycle, stream)
        gain += settle(self, self.finest, 0, cycle, stream)
        copy_labels(self.finest.community, labels, self.finest.n_nodes)
        return gain

    cdef void move_single_nodes(
        self, node_t[::1] labels, Pass settings, Stream* stream
    ) noexcept nogil:
        copy_labels(labels, self.finest.community, self.finest.n_nodes)
        self.mover.move_nodes(self.finest, settings, stream)
        copy_labels(self.finest.community, labels, self.finest.n_nodes)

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
        return compact(labels, self.finest.n_nodes, self.scratch)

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
        cdef bint only_splits = not (
            self.finest.is_limited or self.finest.null_model.splits_can_lose
        )
        if only_splits and self.team.size > 1 and is_large(self.finest):
            split_on_threads(self.finest, labels, self.scratch, self.team.size)
        else:
            self.connect(labels, resolution, &stream)

    def run(self, node_t[::1] labels, double resolution, unsigned long long seed):
        """Improve `labels` in place; return the gain in modularity."""
        if self.repairer is not None:
            self.repairer.break_overfull(labels)
        return run_with_team(self, labels, cycle_at(resolution), seed)

    def run_with_count_held(
        self, node_t[::1] labels, unsigned long long seed, double resolution=1
    ):
        """Like `run`, with the most communities that limits allow.

        `labels` must have at least so many, and none that is too large.
        """
        self.repairer.force(labels, resolution)
        return run_with_team(self, labels, Cycle(resolution, ALWAYS, True), seed)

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
        cdef Pass settings = pass_at(self, 1, Cycle(resolution, ALWAYS, holds_count))
        settings.active = &active[0]
        if holds_count:
            self.repairer.merge_small(labels, resolution)
            self.repairer.force(labels, resolution)
        with nogil:
            self.move_single_nodes(labels, settings, &stream)

    def groupings(self):
        """Return, for each level of the last run, its nodes' nodes in the next."""
        maps = []
        level = self.finest
        for _ in range(self.depth):
            maps.append(np.array(level.group[:level.n_nodes]))
            level = level.coarser
        return maps


cdef double run_with_team(
    Engine self, node_t[::1] labels, Cycle cycle, unsigned long long seed
) except -1:
    cdef Stream stream = make_stream(seed, 0, 0)
    cdef double gain = 0
    cdef int _, n_threads = self.team.begin(1) if is_large(self.finest) else 1
    for _ in prange(1, nogil=True, num_threads=n_threads, schedule="static"):
        gain += self.optimise(labels, cycle, &stream)
    self.team.begin(0)
    return gain


cdef node_t split(
    Engine self, node_t[::1] labels, double resolution, Stream* stream
) except -1 nogil:
    """Split disconnected communities. If that may lose, let the pieces move again."""
    if not self.finest.null_model.splits_can_lose:
        return split_disconnected(self.finest, labels, self.scratch)
    cdef node_t node, n_nodes = self.finest.n_nodes
    cdef Pass settings = pass_at(self, MAX_DEPTH, cycle_at(resolution))
    copy_labels(labels, self.finest.community, n_nodes)
    cdef node_t n_pieces = split_disconnected(self.finest, labels, self.scratch)
    if n_pieces > compact(self.finest.community, n_nodes, self.scratch):
        copy_labels(labels, self.finest.group, n_nodes)
        self.contractor.contract(self.finest, n_pieces)
        self.mover.move_nodes(self.finest.coarser, settings, stream)
        for node in range(n_nodes):
            labels[node] = self.finest.coarser.community[labels[node]]
    return compact(labels, n_nodes, self.scratch)


cdef void polish(
    Engine self, node_t[::1] labels, double resolution, Stream* stream
) noexcept nogil:
    """Let single nodes move, as far as no community becomes too small."""
    cdef Pass settings = pass_at(self, 1, Cycle(resolution, ALWAYS, True))
    self.move_single_nodes(labels, settings, stream)


cdef double optimise_level(
    Engine self, Level level, int depth, Cycle cycle, Stream* stream
) except -1 nogil:
    """Move nodes, cut communities into groups, move those, and move nodes again."""
    cdef double gain = self.mover.move_nodes(level, pass_at(self, depth, cycle), stream)
    cdef node_t n_groups = level.n_nodes
    self.depth = depth
    if depth == MAX_DEPTH or level.volume == 0 or self.deadline.expired():
        return gain
    cdef bint is_solid = cycle.refine != ALWAYS and depth == 0 and gain < SETTLED
    if self.refine and not is_solid and not level.is_dense:
        n_groups = self.refiner.refine(level, cycle.resolution, stream)
    # A large level that hardly shrinks costs as much again, and gains next to nothing.
    cdef bint must_shrink = depth > 0 and is_large(level)
    if n_groups >= level.n_nodes * (0.8 if must_shrink else 1):
        copy_labels(level.community, level.group, level.n_nodes)
        n_groups = compact(level.group, level.n_nodes, self.scratch)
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
    cdef node_t node
    if self.mover.work.totals.lacks_memory or self.refiner.totals.lacks_memory:
        raise MemoryError("No memory is left for the totals of the communities.")
    self.contractor.contract(level, n_groups)
    cdef double gain = optimise_level(self, level.coarser, depth + 1, cycle, stream)
    for node in range(level.n_nodes):
        level.community[node] = level.coarser.community[level.group[node]]
    return gain


cdef double repeat_on_groups(
    Engine self, Level level, Level coarser, Cycle cycle, Stream* stream
) except -1 nogil:
    """Search the graph of groups again, as often as that costs little beside it."""
    cdef node_t node
    cdef double gain = 0
    cdef offset_t cost = coarser.offsets[coarser.n_nodes] + 4 * coarser.n_nodes
    cdef offset_t budget = (level.offsets[level.n_nodes] + 4 * level.n_nodes) // 4
    for _ in range(min(budget // cost, MAX_REPEATS)):
        gain += optimise_level(self, coarser, 1, cycle, stream)
    for node in range(level.n_nodes if gain > 0 else 0):
        level.community[node] = coarser.community[level.group[node]]
    return gain


cdef double settle(
    Engine self, Level level, int depth, Cycle cycle, Stream* stream
) noexcept nogil:
    """Let single nodes move again, after their groups have."""
    cdef Pass settings = pass_at(self, depth, cycle)
    settings.tolerance = min(settings.tolerance, SETTLING_TOLERANCE)
    return self.mover.move_nodes(level, settings, stream)
