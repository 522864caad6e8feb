"""Local moving: nodes change community, one at a time, while modularity rises.

Gains are in edge weight: a node gains its weight to the new community, less that to
its own, less what the null model expects of that change at the resolution. Dividing by
half the volume gives the gain in modularity.
"""

cimport cython
from libc.stdint cimport uint64_t

import numpy as np

from mocd._core.accumulator cimport add_link, clear, gather, take
from mocd._core.csr cimport fits, n_neighbors, size_of, weight_at
from mocd._core.multilevel.level cimport prefetch_weights
from mocd._core.null_model cimport (
    Probe,
    add_node,
    empty_community,
    expected_change,
    expected_to,
    expected_within,
    negative_mass,
    prefetch_total,
    probe_of,
    remove_node,
    set_resolution,
)
from mocd._core.partition cimport make_singletons
from mocd._core.streams cimport make_stream, random_below, random_bits, shuffle
from mocd._core.typedefs cimport prefetch

cdef enum:
    STAY = -1
    ALONE = -2  # a target: a new community
    QUEUED = 1
    STALE = 2  # a neighbour has moved since the node's move was proposed
    IN_BATCH = 4
    BATCH = 2048
    PART = 64  # the nodes of a batch that a thread takes at a time
    UNCACHED = 200_000  # nodes, from which their labels outgrow a core's cache
    N_BLOCKS = 4096
    MAX_HAVENS = 12
    N_TRIES = 2  # random neighbours, before all are looked at
    FEW_LINKS = 3  # so few cost no more than one try

# A gain below this share of the node's mass is rounding noise, and could cycle.
cdef double NOISE = 1e-12
cdef double[2] SIGNS = [-1, 1]  # a table, since a branch here is unpredictable

_PROPOSAL = np.dtype(
    [("link_gain", float), ("n_wakes", np.intc), ("wakes", np.int32, MAX_WAKES + 1)],
    align=True,
)


cdef struct Move:
    node_t target
    double link_gain


cdef struct Batch:
    void* mover
    void* level
    node_t start, end  # places in the queue
    uint64_t seed


@cython.final
cdef class Mover:
    """Scratch for moving the nodes of any level.

    A level of `batched_from` entries or more proposes moves a batch at a time, so that
    the team can help. The result depends on that size, never on the team.
    """

    def __init__(
        self,
        n_nodes,
        null_model,
        Team team,
        Accumulator tally,
        offset_t batched_from,
        Deadline deadline,
    ):
        self.team, self.tally = team, tally
        self.batched_from = batched_from
        self.deadline = deadline
        self.totals = Totals(n_nodes, null_model)
        self.havens = np.empty(MAX_HAVENS + 1, dtype=np.int32)
        self.sizes = np.empty(n_nodes, dtype=np.int32)
        self.loads = np.empty(n_nodes, dtype=np.int64)
        self.vacant = np.empty(n_nodes + 1, dtype=np.int32)
        self.queue = np.empty(n_nodes + 1, dtype=np.int32)
        self.state = np.empty(n_nodes, dtype=np.uint8)
        self.blocks = np.empty(N_BLOCKS, dtype=np.int32)
        self.targets = np.empty(BATCH, dtype=np.int32)
        self.proposals = np.empty(BATCH, dtype=_PROPOSAL)

    cdef double move_nodes(
        self, Level level, Pass settings, Stream* stream
    ) noexcept nogil:
        """Improve `level.community`; return the gain in modularity."""
        cdef double gain, total = 0
        cdef node_t length
        cdef bint is_batched = level.offsets[level.n_nodes] >= self.batched_from
        if level.volume == 0:
            return 0
        prepare(self, level, settings)
        shuffle_blocks(self, level, stream)
        for _ in range(settings.max_sweeps):
            length = fill_queue(self, level)
            if length == 0 or self.deadline.expired():
                break
            if is_batched and length >= BATCH // 2:
                gain = sweep_in_batches(self, level, length, stream)
            else:
                gain = sweep(self, level, length, stream)
            gain *= 2 / level.volume
            total += gain
            if gain < settings.tolerance:
                break
        return total

    def move_each(self, Level level, nodes, double resolution):
        """Give each node in turn its best move; yield that gain in modularity."""
        cdef Stream stream = make_stream(0, 0, 0)
        prepare(self, level, Pass(resolution, 0, 1, False, False))
        for node in nodes:
            yield visit(self, level, node, &stream) * 2 / level.volume


cdef void prepare(Mover self, Level level, Pass settings) noexcept nogil:
    """Sum up the communities, and queue every node."""
    cdef node_t node, n_vacant = 0
    set_resolution(self.totals, level.null_model, settings.resolution)
    self.random_neighbor = settings.random_neighbor
    self.holds_count = settings.holds_count
    if level.is_limited:
        self.loads[:level.n_nodes] = 0
        for node in range(level.n_nodes):
            self.loads[level.community[node]] += level.loads[node]
    for node in range(level.n_nodes):
        empty_community(self.totals, node)
        self.sizes[node] = 0
    for node in range(level.n_nodes):
        add_node(self.totals, level.null_model, node, level.community[node])
        self.sizes[level.community[node]] += 1
    for node in range(level.n_nodes):
        self.vacant[n_vacant] = node
        n_vacant += self.sizes[node] == 0
    self.n_vacant = n_vacant
    self.state[:level.n_nodes] = QUEUED
    if level.null_model.is_signed:
        list_havens(self, level)


cdef void list_havens(Mover self, Level level) noexcept nogil:
    """List the communities of most negative mass, for every node to consider.

    A node gains by joining those that chance would make its enemies, edge or no edge.
    """
    cdef node_t community, place
    cdef double mass
    self.n_havens = 0
    for community in range(level.n_nodes):
        mass, place = negative_mass(self.totals, community), self.n_havens
        if mass <= 0:
            continue
        while place > 0 and negative_mass(self.totals, self.havens[place - 1]) < mass:
            self.havens[place] = self.havens[place - 1]
            place -= 1
        self.havens[place] = community
        self.n_havens = min(self.n_havens + 1, MAX_HAVENS)


cdef inline node_t block_size(Level level) noexcept nogil:
    return (level.n_nodes - 1) // N_BLOCKS + 1


cdef void shuffle_blocks(Mover self, Level level, Stream* stream) noexcept nogil:
    """Shuffle runs of nodes rather than nodes, so that rows are still read in order."""
    cdef node_t n_blocks = (level.n_nodes - 1) // block_size(level) + 1
    make_singletons(self.blocks, n_blocks)
    shuffle(self.blocks, n_blocks, stream)


cdef node_t fill_queue(Mover self, Level level) noexcept nogil:
    cdef node_t block, node, start, length = 0, size = block_size(level)
    for block in range((level.n_nodes - 1) // size + 1):
        start = self.blocks[block] * size
        for node in range(start, start + min(size, level.n_nodes - start)):
            self.queue[length] = node
            length += self.state[node] & QUEUED
    return length


cdef inline void prefetch_rows(
    Mover self, Level level, node_t place, node_t length
) noexcept nogil:
    cdef offset_t edge
    if place + 8 < length and level.neighbors.shape[0] > 0:
        prefetch(&level.offsets[self.queue[place + 8]])
        edge = level.offsets[self.queue[place + 4]]
        prefetch(&level.neighbors[0] + edge)
        prefetch_weights(level, edge)


cdef inline bint is_anchored(Level level, node_t node, double cost) noexcept nogil:
    """Whether staying beats even one empty community that had all the other links.

    This settles most nodes of a good partition, at a fraction of a tally's price.
    """
    cdef node_t own = level.community[node], n_inside = 0
    cdef offset_t edge, start = level.offsets[node], end = level.offsets[node + 1]
    cdef double margin = 0
    if level.weighted:
        for edge in range(start, end):
            margin += weight_at(level, edge) * SIGNS[
                level.community[level.neighbors[edge]] == own
            ]
        return margin >= cost
    for edge in range(start, end):
        n_inside += level.community[level.neighbors[edge]] == own
    return 2.0 * n_inside - (end - start) >= cost


cdef inline bint may_leave(Mover self, Level level, node_t node) noexcept nogil:
    cdef node_t left = size_of(self.loads[level.community[node]] - level.loads[node])
    return left >= level.limits.smallest


cdef inline bint may_join(
    Mover self, Level level, node_t node, node_t community
) noexcept nogil:
    return fits(level, self.loads[community] + level.loads[node])


cdef inline Move try_neighbors(
    Mover self, Level level, node_t node, Probe probe, double own_cost, Stream* stream
) noexcept nogil:
    """Return the first of a few random neighbours' communities that gains.

    Only the links to that one and to the node's own are added up, and between two
    lone nodes there is nothing to add.
    """
    cdef node_t label, candidate, own = level.community[node]
    cdef offset_t edge, start = level.offsets[node], end = level.offsets[node + 1]
    cdef double link_gain, cost
    cdef int sign
    for _ in range(N_TRIES):
        edge = start + random_below(stream, <node_t>(end - start))
        candidate = level.community[level.neighbors[edge]]
        if candidate == own:
            continue
        if level.is_limited and not may_join(self, level, node, candidate):
            continue
        link_gain = weight_at(level, edge)
        if self.sizes[own] > 1 or self.sizes[candidate] > 1:
            link_gain = 0
            for edge in range(start, end):
                label = level.community[level.neighbors[edge]]
                sign = <int>(label == candidate) - <int>(label == own)
                link_gain += sign * weight_at(level, edge)
        cost = expected_to(self.totals, probe, candidate) - own_cost
        if link_gain - cost > NOISE * probe.mass:
            return Move(candidate, link_gain)
    return Move(STAY, 0)


cdef inline Move propose(
    Mover self, Level level, Accumulator tally, node_t node, Stream* stream
) noexcept nogil:
    """Find the community that the node should join, changing nothing shared."""
    cdef node_t index, count, candidate, own = level.community[node]
    cdef Probe probe = probe_of(self.totals, level.null_model, node)
    cdef double own_cost = expected_within(self.totals, probe, own)
    cdef double score, best, own_link
    cdef Move move
    move.target, move.link_gain = STAY, 0
    cdef bint is_signed = level.null_model.is_signed
    if own_cost > 0 and not is_signed and is_anchored(level, node, own_cost):
        return move
    if self.holds_count and not may_leave(self, level, node):
        return move
    if self.random_neighbor and not is_signed and n_neighbors(level, node) > FEW_LINKS:
        move = try_neighbors(self, level, node, probe, own_cost, stream)
        if move.target != STAY:
            return move

    count = gather(tally, 0, level, level.community, node)
    for index in range(self.n_havens):
        count = add_link(tally, count, self.havens[index], 0)
    own_link = take(tally, own)
    best = own_link - own_cost + NOISE * probe.mass
    if best < 0 and not self.holds_count:
        move.target, best = ALONE, 0
    if self.random_neighbor:
        shuffle(tally.touched, count, stream)
    # With its link taken, the node's own community can win only through signs.
    for index in range(count):
        candidate = tally.touched[index]
        score = take(tally, candidate) - expected_to(self.totals, probe, candidate)
        if is_signed and candidate == own:
            continue
        if level.is_limited and not may_join(self, level, node, candidate):
            continue
        move.target = candidate if score > best else move.target
        best = max(best, score)
        if self.random_neighbor and move.target >= 0:
            clear(tally, count)
            break
    if move.target >= 0:
        move.link_gain = best + expected_to(self.totals, probe, move.target)
    move.link_gain -= own_link
    return move


cdef inline double commit(
    Mover self, Level level, node_t node, Move move
) noexcept nogil:
    """Make the move if it gains at the present totals; return the gain."""
    cdef node_t target = move.target, own = level.community[node]
    if target == ALONE:
        if self.sizes[own] == 1:
            return 0
        target = self.vacant[self.n_vacant - 1]
    elif self.sizes[target] == 0:
        return 0
    cdef Probe probe = probe_of(self.totals, level.null_model, node)
    cdef double gain = move.link_gain - expected_change(self.totals, probe, own, target)
    if gain <= 0:
        return 0
    if level.is_limited:
        if not may_join(self, level, node, target):
            return 0
        if self.holds_count and not may_leave(self, level, node):
            return 0
        self.loads[target] += level.loads[node]
        self.loads[own] -= level.loads[node]
    self.n_vacant -= move.target == ALONE
    level.community[node] = target
    add_node(self.totals, level.null_model, node, target)
    self.sizes[target] += 1
    remove_node(self.totals, level.null_model, node, own)
    self.sizes[own] -= 1
    if self.sizes[own] == 0:
        empty_community(self.totals, own)
        self.vacant[self.n_vacant] = own
        self.n_vacant += 1
    return gain


cdef inline void requeue_neighbors(
    Level level, uint8_t[::1] state, node_t node
) noexcept nogil:
    cdef node_t neighbor, own = level.community[node]
    cdef offset_t edge
    if level.null_model.is_signed:
        own = -1  # an enemy that moves in is a reason to leave
    for edge in range(level.offsets[node], level.offsets[node + 1]):
        neighbor = level.neighbors[edge]
        state[neighbor] |= STALE | QUEUED * (level.community[neighbor] != own)


cdef double visit(Mover self, Level level, node_t node, Stream* stream) noexcept nogil:
    cdef Move move = propose(self, level, self.tally, node, stream)
    self.state[node] = 0
    cdef double gain = 0 if move.target == STAY else commit(self, level, node, move)
    if gain > 0:
        requeue_neighbors(level, self.state, node)
    return gain


cdef double sweep(
    Mover self, Level level, node_t length, Stream* stream
) noexcept nogil:
    cdef node_t place
    cdef double gain = 0
    for place in range(length):
        prefetch_rows(self, level, place, length)
        gain += visit(self, level, self.queue[place], stream)
    return gain


cdef double sweep_in_batches(
    Mover self, Level level, node_t length, Stream* stream
) noexcept nogil:
    """Propose on all threads, then commit in order, proposing again where stale."""
    cdef Batch batch = Batch(<void*>self, <void*>level, 0, 0, random_bits(stream))
    cdef node_t place
    cdef double gain = 0
    while batch.end < length:
        batch.start = batch.end
        batch.end += min(BATCH, length - batch.start)
        for place in range(batch.start, batch.end):
            self.state[self.queue[place]] = IN_BATCH
        self.team.share(
            propose_part, &batch, (batch.end - batch.start - 1) // PART + 1, self.tally
        )
        for place in range(batch.start, batch.end):
            if place + 8 < batch.end and self.targets[place + 8 - batch.start] >= 0:
                prefetch(&self.proposals[place + 8 - batch.start])
                prefetch(&self.sizes[self.targets[place + 8 - batch.start]])
                prefetch_total(self.totals, self.targets[place + 8 - batch.start])
            gain += carry_out(
                self, level, self.queue[place], place - batch.start, stream
            )
    return gain


cdef void propose_part(void* context, int part, Accumulator tally) noexcept nogil:
    cdef Batch* batch = <Batch*>context
    propose_from(
        <Mover>batch.mover, <Level>batch.level, tally, batch, batch.start + part * PART
    )


cdef inline void propose_from(
    Mover self, Level level, Accumulator tally, Batch* batch, node_t first
) noexcept nogil:
    cdef Stream stream = make_stream(batch.seed, 0, first)
    cdef node_t place
    cdef Proposal* proposal
    cdef Move move
    for place in range(first, first + min(PART, batch.end - first)):
        prefetch_rows(self, level, place, batch.end)
        if level.n_nodes >= UNCACHED and place + 2 < batch.end:
            prefetch_labels(
                self, level, tally, self.queue[place + 2], self.queue[place + 1]
            )
        move = propose(self, level, tally, self.queue[place], &stream)
        self.targets[place - batch.start] = move.target
        if move.target != STAY:
            proposal = &self.proposals[place - batch.start]
            proposal.link_gain = move.link_gain
            list_wakes(self, level, self.queue[place], move.target, proposal)


cdef inline void prefetch_labels(
    Mover self, Level level, Accumulator tally, node_t later, node_t sooner
) noexcept nogil:
    """Fetch one node's neighbours' labels, and what another node's labels point to."""
    cdef offset_t edge
    cdef node_t label
    for edge in range(level.offsets[later], level.offsets[later + 1]):
        prefetch(&level.community[level.neighbors[edge]])
    if self.n_vacant < level.n_nodes - UNCACHED // 4:
        for edge in range(level.offsets[sooner], level.offsets[sooner + 1]):
            label = level.community[level.neighbors[edge]]
            prefetch(&tally.links[label])
            prefetch_total(self.totals, label)


cdef inline void list_wakes(
    Mover self, Level level, node_t node, node_t target, Proposal* proposal
) noexcept nogil:
    """Read the row while it is in the cache, so that the commit need not."""
    cdef node_t neighbor, spared = -1 if level.null_model.is_signed else target
    cdef offset_t edge
    cdef int count = 0
    for edge in range(level.offsets[node], level.offsets[node + 1]):
        neighbor = level.neighbors[edge]
        proposal.wakes[count] = neighbor
        count += (self.state[neighbor] & QUEUED == 0) & (
            level.community[neighbor] != spared
        )
        if (count > MAX_WAKES) | (self.state[neighbor] == IN_BATCH):
            count = MAX_WAKES + 1
            break
    proposal.n_wakes = count


cdef inline double carry_out(
    Mover self, Level level, node_t node, node_t slot, Stream* stream
) noexcept nogil:
    cdef Proposal* proposal = &self.proposals[slot]
    cdef uint8_t state = self.state[node]
    cdef int index
    self.state[node] = state & QUEUED
    if self.targets[slot] == STAY:
        return 0
    if state & STALE:
        return visit(self, level, node, stream)
    cdef double gain = commit(
        self, level, node, Move(self.targets[slot], proposal.link_gain)
    )
    if gain > 0 and proposal.n_wakes > MAX_WAKES:
        requeue_neighbors(level, self.state, node)
    elif gain > 0:
        for index in range(proposal.n_wakes):
            self.state[proposal.wakes[index]] |= QUEUED
    return gain
