"""A sweep gives each active node one turn, in rounds that threads can share.

In a round, a quarter of the nodes decide where to go, all against the same state. Then
all of them go: a few in order, and the others at once. A round with little to do takes
its nodes one by one instead. All that depends on the graph, and never on the threads.
"""

from libc.stdint cimport INT32_MAX, int64_t
from libc.string cimport memcpy, memset

import numpy as np

from mocd._core.effort import Effort

from mocd._core.csr cimport CSRGraph, cut_rows, n_neighbors
from mocd._core.multilevel.level cimport prefetch_rows
from mocd._core.null_model cimport (
    add_masses,
    begin_pending,
    empty_communities,
    flush_pending,
    set_resolution,
)
from mocd._core.schedule cimport Job, Part, cut_evenly, in_order, run_job, scratch_of
from mocd._core.streams cimport random_bits, shuffle

cdef int N_SAMPLED = 64  # nodes
cdef int ENTRIES_PER_MOVE = 3  # to commit one takes as long as to read so many
cdef int SHUFFLED_BELOW = 128  # nodes in a queue
cdef double GAIN_STEPS = 2.0**48  # gains add up as whole numbers, in any order


cdef class Sweeper:
    """Local moving and refinement each say how a node decides, and how it goes."""

    def __init__(self, CSRGraph graph, Threads threads, tuple tallies):
        self.threads, self.tallies = threads, tallies
        self.totals = Totals(graph.n_nodes, graph.null_model)
        self.has_rounds = graph.n_entries >= Effort.LARGE_FROM
        self.is_active = np.empty(graph.n_nodes + LONGEST_BLOCK, dtype=np.uint8)
        self.targets = np.empty(graph.n_nodes, dtype=np.int32)
        self.queue = np.empty(graph.n_nodes // N_ROUNDS + LONGEST_BLOCK, dtype=np.int32)

    cdef void prepare(
        self,
        Level level,
        const node_t* labels,
        double resolution,
        const uint8_t* active,
    ) noexcept nogil:
        """Sum up these communities, and wake the `active` nodes, or else all."""
        cdef Cut cut = cut_evenly(self.threads, level.n_nodes, level.n_nodes // 4)
        set_resolution(self.totals, level.null_model, resolution)
        self.gain_unit = level.volume * (1 + resolution) / GAIN_STEPS
        self.labels, self.first_active = labels, active
        self.checked_from = INT32_MAX
        memset(&self.is_active[level.n_nodes], 0, LONGEST_BLOCK)
        self.run_bits = LONG_RUN_BITS if is_scattered(level) else 0
        run_job(cut, <Job>reset_part, <void*>self, <void*>level)
        cut = in_order(cut) if self.totals.is_sparse else cut
        run_job(cut, <Job>sum_part, <void*>self, <void*>level)

    cdef double sweep(self, Level level, Stream* stream) noexcept nogil:
        """Return the gain in edge weight, as each node saw it when it decided."""
        cdef Cut cut = cut_rows(self.threads, level, N_ROUNDS)
        cdef double gain = 0
        cdef int part
        self.seed, self.round = random_bits(stream), 0
        cdef int64_t work = run_job(cut, <Job>list_part, <void*>self, <void*>level)
        for self.round in range(N_ROUNDS):
            if work < self.threads.least_work or not self.has_rounds:
                gain += visit_one_by_one(self, level, cut, stream)
            else:
                gain += self.gain_unit * run_job(
                    cut, <Job>decide_part, <void*>self, <void*>level
                )
                for part in range(cut.n_parts):
                    if self.has_ordered[part]:
                        commit_ordered(self, level, part)
            work = end_round(self, level, cut)
        return gain

    cdef double visit(self, Level level, node_t node) noexcept nogil:
        """Let one node decide and go at once; return its gain."""
        cdef double gain = self.decide(
            level, <Accumulator>scratch_of(self.tallies, 0), node
        )
        if self.targets[node] == ALONE:
            self.targets[node] = self.vacant_label(level)
        if self.targets[node] != STAY:
            self.commit(level, node, NULL)
        return gain

    cdef double decide(
        self, Level level, Accumulator tally, node_t node
    ) noexcept nogil:
        """Set the node's target, and return the gain. It may only wake other nodes."""
        return 0

    cdef node_t vacant_label(self, Level level) noexcept nogil:
        """Return one that no node has, or STAY."""
        return STAY

    cdef bint gives_way(self, Level level, node_t node) noexcept nogil:
        """Whether the node stays after all, for what another decided in this round."""
        return False

    cdef bint is_outdated(self, Level level, node_t node) noexcept nogil:
        """Whether earlier moves of the round have spoilt this one."""
        return False

    cdef void commit(self, Level level, node_t node, Pending* pending) noexcept nogil:
        """Move the node to its target."""


cdef bint is_scattered(Level level) noexcept nogil:
    """Whether few nodes have a neighbour of a nearby number.

    Then a round may take long runs of nodes, whose rows are read faster. Neighbours
    that always decided together would chase each other.
    """
    cdef offset_t sample, node, edge, n_near = 0, length = 1 << LONG_RUN_BITS
    if level.n_nodes < N_SAMPLED * LONGEST_BLOCK:
        return False
    for sample in range(N_SAMPLED):
        node = sample * level.n_nodes // N_SAMPLED
        for edge in range(level.offsets[node], level.ends[node]):
            if -length < level.neighbors[edge] - node < length:
                n_near += 1
                break
    return n_near < N_SAMPLED // 8


cdef int64_t reset_part(Sweeper self, Level level, Part part) noexcept nogil:
    cdef node_t count = part.end - part.begin
    empty_communities(self.totals, part.begin, part.end)
    memset(&self.targets[part.begin], STAY, count * sizeof(node_t))
    if self.first_active == NULL:
        memset(&self.is_active[part.begin], 1, count)
    else:
        memcpy(&self.is_active[part.begin], self.first_active + part.begin, count)
    return 0


cdef int64_t sum_part(Sweeper self, Level level, Part part) noexcept nogil:
    cdef Pending buffer
    cdef Pending* pending = begin_pending(&buffer, part.is_shared)
    cdef node_t node
    for node in range(part.begin, part.end):
        add_masses(self.totals, level.null_model, node, self.labels[node], 1, pending)
    flush_pending(self.totals, pending)
    return 0


cdef inline offset_t block_from(Sweeper self, offset_t node) noexcept nogil:
    """Return the first block that starts at this node or later."""
    cdef offset_t size = N_ROUNDS << self.run_bits
    return (node + size - 1) // size


cdef int64_t list_part(Sweeper self, Level level, Part part) noexcept nogil:
    return list_round(self, level, part, 0)


cdef inline int64_t list_round(
    Sweeper self, Level level, Part part, int round
) noexcept nogil:
    """Queue the active nodes of this round; return their entries."""
    cdef offset_t block, node, first, bits = self.run_bits
    cdef node_t place, begin = <node_t>(block_from(self, part.begin) << bits)
    cdef node_t end = begin
    cdef int64_t work = 0
    for block in range(begin >> bits, block_from(self, part.end)):
        first = run_of(self, block, round) << bits
        for node in range(first, first + (1 << bits)):
            self.queue[end] = <node_t>node
            end += self.is_active[node]
    for place in range(begin, end):
        self.is_active[self.queue[place]] = 0
        work += n_neighbors(level, self.queue[place])
    self.begins[part.index], self.ends[part.index] = begin, end
    return work


cdef double visit_one_by_one(
    Sweeper self, Level level, Cut cut, Stream* stream
) noexcept nogil:
    """Empty the queue. In a long one, who is in the round is chance enough."""
    cdef node_t place, length = 0
    cdef double gain = 0
    cdef int part
    for part in range(cut.n_parts):
        for place in range(self.begins[part], self.ends[part]):
            self.queue[length] = self.queue[place]
            length += 1
        self.ends[part] = self.begins[part]
    if length < SHUFFLED_BELOW:
        shuffle(self.queue, length, stream)
    for place in range(length):
        prefetch_rows(level, self.labels, &self.queue[0], place, length)
        self.is_active[self.queue[place]] = 0
        gain += self.visit(level, self.queue[place])
    return gain


cdef int64_t decide_part(Sweeper self, Level level, Part part) noexcept nogil:
    """Leave only the nodes that would move in the queue; return their gain."""
    cdef void* tally = scratch_of(self.tallies, part.thread)
    cdef node_t node, place, end = self.ends[part.index], kept = self.begins[part.index]
    cdef double gain, steps = 1 / self.gain_unit
    cdef bint has_ordered = False
    cdef int64_t total = 0
    for place in range(self.begins[part.index], end):
        prefetch_rows(level, self.labels, &self.queue[0], place, end)
        node = self.queue[kept] = self.queue[place]
        gain = self.decide(level, <Accumulator>tally, node)
        total += <int64_t>(gain * steps) + (gain > 0)
        kept += self.targets[node] != STAY
        has_ordered |= is_ordered(self, level, node)
    self.ends[part.index], self.has_ordered[part.index] = kept, has_ordered
    return total


cdef inline bint is_ordered(Sweeper self, Level level, node_t node) noexcept nogil:
    """Whether the node's move needs a new label, or is to be checked again."""
    cdef node_t target = self.targets[node]
    return (target == ALONE) | ((target != STAY) & is_checked(self, level, node))


cdef void commit_ordered(Sweeper self, Level level, int part) noexcept nogil:
    """Make those moves one by one, and take them off the queue."""
    cdef node_t node, place, kept = self.begins[part]
    for place in range(self.begins[part], self.ends[part]):
        node = self.queue[kept] = self.queue[place]
        if not is_ordered(self, level, node):
            kept += 1
            continue
        if self.targets[node] == ALONE:
            self.targets[node] = self.vacant_label(level)
        if self.targets[node] == STAY or self.gives_way(level, node):
            self.is_active[node] = 1
        elif is_checked(self, level, node) and self.is_outdated(level, node):
            self.visit(level, node)
        else:
            self.commit(level, node, NULL)
    self.ends[part] = kept


cdef int64_t end_round(Sweeper self, Level level, Cut cut) noexcept nogil:
    """Move the queued nodes, and queue the next round's; return their entries."""
    cdef offset_t work = level.n_nodes // (2 * N_ROUNDS)
    cdef int part
    for part in range(cut.n_parts):
        work += ENTRIES_PER_MOVE * (self.ends[part] - self.begins[part])
    if work < 4 * self.threads.least_work:
        cut = in_order(cut)
    if self.totals.is_sparse:  # which atomics cannot keep
        run_job(in_order(cut), <Job>commit_part, <void*>self, <void*>level)
    return run_job(cut, <Job>commit_and_list_part, <void*>self, <void*>level)


cdef int64_t commit_part(Sweeper self, Level level, Part part) noexcept nogil:
    if self.begins[part.index] == self.ends[part.index]:
        return 0
    cdef Pending buffer
    cdef Pending* pending = begin_pending(&buffer, part.is_shared)
    cdef node_t node, place
    for place in range(self.begins[part.index], self.ends[part.index]):
        node = self.queue[place]
        if self.gives_way(level, node):
            self.is_active[node] = 1
        else:
            self.commit(level, node, pending)
    flush_pending(self.totals, pending)
    self.ends[part.index] = self.begins[part.index]
    return 0


cdef int64_t commit_and_list_part(Sweeper self, Level level, Part part) noexcept nogil:
    commit_part(self, level, part)
    if self.round + 1 == N_ROUNDS:
        return 0
    return list_round(self, level, part, self.round + 1)
