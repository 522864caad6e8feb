"""A sweep that a team can help with: moves are proposed a batch at a time.

The result depends on the size of the level, and never on the team.
"""

cimport cython
from libc.stdint cimport uint8_t, uint64_t

import numpy as np

from mocd._core.accumulator cimport Accumulator
from mocd._core.multilevel.single_move cimport (
    STAY,
    Move,
    commit,
    content_in,
    propose,
    requeue_neighbors,
    visit,
)
from mocd._core.multilevel.workspace cimport IN_BATCH, QUEUED, STALE, prefetch_rows
from mocd._core.null_model cimport prefetch_total
from mocd._core.streams cimport make_stream, random_bits
from mocd._core.typedefs cimport offset_t, prefetch

cdef enum:
    PART = 64  # the nodes of a batch that a thread takes at a time

_PROPOSAL = np.dtype(
    [
        ("link_gain", float),
        ("n_activated", np.intc),
        ("activated", np.int32, MAX_ACTIVATED + 1),
    ],
    align=True,
)


cdef struct Batch:
    void* batches
    void* workspace
    void* level
    node_t start, end  # places in the queue
    uint64_t seed


@cython.final
cdef class Batches:
    def __init__(self, Team team):
        self.team = team
        self.targets = np.empty(BATCH, dtype=np.int32)
        self.proposals = np.empty(BATCH, dtype=_PROPOSAL)


cdef double sweep_in_batches(
    Batches batches, Workspace self, Level level, node_t length, Stream* stream
) noexcept nogil:
    """Propose on all threads, then commit in order, proposing again where stale."""
    cdef Batch batch = Batch(
        <void*>batches, <void*>self, <void*>level, 0, 0, random_bits(stream)
    )
    cdef node_t place
    cdef double gain = 0
    while batch.end < length:
        batch.start = batch.end
        batch.end += min(BATCH, length - batch.start)
        for place in range(batch.start, batch.end):
            self.state[self.queue[place]] = IN_BATCH
        batches.team.share(
            propose_part, &batch, (batch.end - batch.start - 1) // PART + 1, self.tally
        )
        for place in range(batch.start, batch.end):
            if place + 8 < batch.end and batches.targets[place + 8 - batch.start] >= 0:
                prefetch(&batches.proposals[place + 8 - batch.start])
                prefetch(&self.sizes[batches.targets[place + 8 - batch.start]])
                prefetch_total(self.totals, batches.targets[place + 8 - batch.start])
            gain += commit_proposal(
                batches, self, level, self.queue[place], place - batch.start, stream
            )
    return gain


cdef void propose_part(void* context, int part, Accumulator tally) noexcept nogil:
    cdef Batch* batch = <Batch*>context
    propose_from(
        <Batches>batch.batches,
        <Workspace>batch.workspace,
        <Level>batch.level,
        tally,
        batch,
        batch.start + part * PART,
    )


cdef inline void propose_from(
    Batches batches,
    Workspace self,
    Level level,
    Accumulator tally,
    Batch* batch,
    node_t first,
) noexcept nogil:
    cdef Stream stream = make_stream(batch.seed, 0, first)
    cdef node_t place
    cdef Proposal* proposal
    cdef Move move
    for place in range(first, first + min(PART, batch.end - first)):
        prefetch_rows(self, level, place, batch.end)
        move = propose(self, level, tally, self.queue[place], &stream)
        batches.targets[place - batch.start] = move.target
        if move.target != STAY:
            proposal = &batches.proposals[place - batch.start]
            proposal.link_gain = move.link_gain
            list_activated(self, level, self.queue[place], move.target, proposal)


cdef inline void list_activated(
    Workspace self, Level level, node_t node, node_t target, Proposal* proposal
) noexcept nogil:
    """Read the row while it is in the cache, so that the commit need not."""
    cdef node_t neighbor, spared = content_in(level, target)
    cdef offset_t edge
    cdef int count = 0
    for edge in range(level.offsets[node], level.offsets[node + 1]):
        neighbor = level.neighbors[edge]
        proposal.activated[count] = neighbor
        count += (self.state[neighbor] & QUEUED == 0) & (
            level.community[neighbor] != spared
        )
        if (count > MAX_ACTIVATED) | (self.state[neighbor] == IN_BATCH):
            count = MAX_ACTIVATED + 1
            break
    proposal.n_activated = count


cdef inline double commit_proposal(
    Batches batches,
    Workspace self,
    Level level,
    node_t node,
    node_t slot,
    Stream* stream,
) noexcept nogil:
    """Make a proposed move, or look at the node anew if a neighbour has moved since."""
    cdef Proposal* proposal = &batches.proposals[slot]
    cdef uint8_t state = self.state[node]
    cdef int index
    self.state[node] = state & QUEUED
    if batches.targets[slot] == STAY:
        return 0
    if state & STALE:
        return visit(self, level, node, stream)
    cdef double gain = commit(
        self, level, node, Move(batches.targets[slot], proposal.link_gain)
    )
    if gain > 0 and proposal.n_activated > MAX_ACTIVATED:
        requeue_neighbors(level, self.state, node)
    elif gain > 0:
        for index in range(proposal.n_activated):
            self.state[proposal.activated[index]] |= QUEUED
    return gain
