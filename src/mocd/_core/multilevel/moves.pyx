"""Local moving: nodes change community while modularity rises."""

cimport cython
from libc.string cimport memset

import numpy as np

from mocd._core.accumulator cimport Accumulator
from mocd._core.csr cimport CSRGraph
from mocd._core.intrinsics cimport load_flag, set_flag
from mocd._core.limits cimport may_join, may_leave, move_load, sum_loads
from mocd._core.multilevel.single_move cimport Move, propose
from mocd._core.multilevel.sweeps cimport ALONE, STAY, is_checked, is_in_round
from mocd._core.null_model cimport (
    Pending,
    Probe,
    add_masses,
    expected_to,
    expected_within,
    probe_of,
)
from mocd._core.schedule cimport Job, Part, Threads, cut_nodes, run_job
from mocd._core.typedefs cimport offset_t

cdef enum:
    MAX_ATTRACTORS = 12

# Nodes of so many neighbours would rush into the same community, which then is too
# heavy for them all. So would any nodes to which limits leave little choice.
cdef node_t LONG_ROW = 128


@cython.final
cdef class Mover(Sweeper):
    """Sweeps over the active nodes of any level, until a sweep gains too little."""

    def __init__(
        self, CSRGraph graph, Threads threads, tuple tallies, Deadline deadline
    ):
        Sweeper.__init__(self, graph, threads, tallies)
        self.deadline = deadline
        self.attractors = np.empty(MAX_ATTRACTORS + 1, dtype=np.int32)
        self.loads = np.empty(graph.n_nodes * graph.is_limited, dtype=np.int64)
        self.link_gains = np.empty(graph.n_nodes * self.has_rounds)
        self.is_used = np.empty(graph.n_nodes, dtype=np.uint8)

    cdef double move_nodes(
        self, Level level, Pass settings, Stream* stream
    ) noexcept nogil:
        """Improve `level.community`; return the gain in modularity.

        That is an estimate where nodes have moved at the same time.
        """
        cdef double gain, total = 0
        cdef bint checks_all
        if level.volume == 0:
            return 0
        begin_pass(self, level, settings)
        if self.has_rounds:
            checks_all = level.is_limited or settings.checks_all
            self.checked_from = 0 if checks_all else LONG_ROW
        for _ in range(settings.max_sweeps):
            if self.deadline.expired():
                break
            self.rechecked_gain = 0
            gain = self.sweep(level, stream)
            gain = (gain + self.rechecked_gain) * 2 / level.volume
            total += gain
            if gain == 0 or gain < settings.tolerance:
                break
        return total

    def move_each(self, Level level, nodes, double resolution):
        """Give each node in turn its best move; yield that gain in modularity."""
        begin_pass(self, level, Pass(resolution, 0, 1, False, False, False, 0, NULL))
        for node in nodes:
            yield self.visit(level, node) * 2 / level.volume

    cdef double decide(
        self, Level level, Accumulator tally, node_t node
    ) noexcept nogil:
        cdef Move move = propose(self, level, tally, node)
        self.targets[node] = move.target
        if move.target == STAY:
            return 0
        wake_neighbors(self, level, tally, node, move.target)
        if is_checked(self, level, node):
            self.link_gains[node] = move.gain + cost_of_move(self, level, node)
            return 0
        return move.gain

    cdef node_t vacant_label(self, Level level) noexcept nogil:
        cdef node_t label = next_unused(self, level)
        if label == STAY:
            memset(&self.is_used[0], 0, level.n_nodes)
            self.next_label = 0
            run_job(
                cut_nodes(self.threads, level.n_nodes),
                <Job>mark_used,
                <void*>self,
                <void*>level,
            )
            return next_unused(self, level)
        return label

    cdef bint gives_way(self, Level level, node_t node) noexcept nogil:
        """Two lone nodes that chose each other would swap places: the lower stays."""
        cdef node_t target = self.targets[node]
        if level.community[node] == node < target and self.targets[target] == node:
            return is_in_round(self, target)
        return False

    cdef bint is_outdated(self, Level level, node_t node) noexcept nogil:
        cdef node_t own = level.community[node]
        if self.settings.holds_count and not may_leave(level, self.loads, node, own):
            return True
        if not may_join(level, self.loads, node, self.targets[node]):
            return True
        return gain_now(self, level, node) <= 0

    cdef void commit(self, Level level, node_t node, Pending* pending) noexcept nogil:
        cdef node_t target = self.targets[node], own = level.community[node]
        if is_checked(self, level, node):
            self.rechecked_gain += gain_now(self, level, node)
        move_load(level, self.loads, node, own, target)
        level.community[node] = target
        add_masses(self.totals, level.null_model, node, target, 1, pending)
        add_masses(self.totals, level.null_model, node, own, -1, pending)


cdef double cost_of_move(Mover self, Level level, node_t node) noexcept nogil:
    """Return how much more weight chance expects to the node's target than at home."""
    cdef Probe probe = probe_of(self.totals, level.null_model, node)
    cdef double cost = -expected_within(self.totals, probe, level.community[node])
    if self.targets[node] != ALONE:
        cost += expected_to(self.totals, probe, self.targets[node])
    return cost


cdef inline double gain_now(Mover self, Level level, node_t node) noexcept nogil:
    return self.link_gains[node] - cost_of_move(self, level, node)


cdef void begin_pass(Mover self, Level level, Pass settings) noexcept nogil:
    self.prepare(level, &level.community[0], settings.resolution, settings.active)
    self.settings, self.next_label = settings, level.n_nodes
    self.is_plain = level.null_model.is_plain and level.n_entries > 0
    self.is_plain &= not (settings.holds_count or settings.random_neighbor)
    sum_loads(level, level.community, self.loads, level.n_nodes)
    if level.null_model.strangers_can_attract:
        list_attractors(self, level)


cdef void list_attractors(Mover self, Level level) noexcept nogil:
    """List the communities of most negative mass, for every node to consider.

    A node gains by joining those that chance would make its enemies, edge or no edge.
    """
    cdef node_t community, place
    cdef double mass
    self.n_attractors = 0
    for community in range(level.n_nodes):
        mass, place = self.totals.negative_mass(community), self.n_attractors
        if mass <= 0:
            continue
        while place and self.totals.negative_mass(self.attractors[place - 1]) < mass:
            self.attractors[place] = self.attractors[place - 1]
            place -= 1
        self.attractors[place] = community
        self.n_attractors = min(self.n_attractors + 1, MAX_ATTRACTORS)


cdef inline void wake_neighbors(
    Mover self, Level level, Accumulator tally, node_t node, node_t target
) noexcept nogil:
    """Those in the target only have more reason to stay, unless edges can repel."""
    cdef node_t index, neighbor, count = 0
    cdef node_t spared = STAY if level.null_model.arrivals_can_repel else target
    cdef const node_t* community = &level.community[0]
    cdef uint8_t* is_active = &self.is_active[0]
    cdef node_t* sleepers = &tally.touched[0]
    cdef offset_t edge
    # To write a flag that is set would take its cache line from other cores.
    for edge in range(level.offsets[node], level.ends[node]):
        neighbor = sleepers[count] = level.neighbors[edge]
        count += (community[neighbor] != spared) > load_flag(is_active + neighbor)
    for index in range(count):
        set_flag(is_active + sleepers[index])


cdef int64_t mark_used(Mover self, Level level, Part part) noexcept nogil:
    cdef node_t node
    for node in range(part.begin, part.end):
        if not load_flag(&self.is_used[level.community[node]]):
            set_flag(&self.is_used[level.community[node]])
    return 0


cdef node_t next_unused(Mover self, Level level) noexcept nogil:
    while self.next_label < level.n_nodes:
        self.next_label += 1
        if not self.is_used[self.next_label - 1]:
            return self.next_label - 1
    return STAY
