"""The gains of all moves and merges, which the idle threads of a team help to rate.

Rating only reads the state, and each part writes its own entries. So no result depends
on who helps.
"""

cimport cython

import numpy as np

from mocd._core.accumulator cimport clear, take
from mocd._core.multilevel.team cimport Job
from mocd._core.typedefs cimport offset_t
from mocd._pricing.state cimport Choice

cdef enum:
    PART = 128  # the nodes that a thread takes at a time
    COMMUNITY_PARTS = 128


@cython.final
cdef class Gains:
    """`gains` and `targets` are by node or by community, whichever was rated last."""

    def __init__(self, State state, Team team, Deadline deadline, is_shared):
        self.state, self.team, self.deadline = state, team, deadline
        self.is_shared = is_shared
        # A team's tallies suit the engine, which has fewer labels than the state.
        for tally in team.tallies:
            if len((<Accumulator>tally).links) < len(state.communities):
                tally.__init__(len(state.communities))
        self.gains, self.attachments = np.zeros((2, state.n_nodes))
        self.targets = np.zeros(state.n_nodes, dtype=np.int32)

    cpdef void rate_nodes(self) noexcept nogil:
        """Find each node's best move. Once time is up, some are left out."""
        run(self, rate_node_part, (self.state.n_nodes - 1) // PART + 1)

    cpdef void rate_attachments(self) noexcept nogil:
        """Find each node's affinity to the rest of its community."""
        run(self, rate_attachment_part, (self.state.n_nodes - 1) // PART + 1)

    cpdef double score(self) noexcept nogil:
        """Return the sum of W over the pairs together, without its diagonal."""
        cdef node_t node
        cdef double total = 0
        self.rate_attachments()
        for node in range(self.state.n_nodes):
            total += self.attachments[node]
        return total

    cdef void rate_communities(
        self, const node_t[::1] starts, const node_t[::1] members, node_t count
    ) noexcept nogil:
        """Find each community's best merge. Once time is up, some are left out."""
        self.starts, self.members, self.n_communities = &starts[0], &members[0], count
        run(self, rate_community_part, min(count, COMMUNITY_PARTS))

    cdef void rate_node(self, Accumulator tally, node_t node) noexcept nogil:
        cdef node_t count = self.state.gather(tally, 0, node)
        cdef Choice choice = self.state.best_target(
            tally, count, self.state.nodes[node], self.state.labels[node]
        )
        self.targets[node] = choice.target
        self.gains[node] = 2 * (choice.affinity - self.state.attachment(tally, node))
        clear(tally, count)

    cdef void rate_community(
        self, Accumulator tally, node_t label, const node_t* members, node_t size
    ) noexcept nogil:
        cdef node_t index, count = 0
        for index in range(size):
            count = self.state.gather(tally, count, members[index])
        cdef Choice choice = self.state.best_target(
            tally, count, self.state.communities[label], label
        )
        self.targets[label], self.gains[label] = choice.target, 2 * choice.affinity
        clear(tally, count)


cdef void run(Gains self, Job job, int n_parts) noexcept nogil:
    cdef int part
    if self.is_shared:
        self.team.share(job, <void*>self, n_parts, self.state.tally)
        return
    for part in range(n_parts):
        job(<void*>self, part, self.state.tally)


cdef inline node_t end_of(Gains self, int part) noexcept nogil:
    return part * PART + min(PART, self.state.n_nodes - part * PART)


cdef void rate_node_part(void* self, int part, Accumulator tally) noexcept nogil:
    cdef node_t node
    if not (<Gains>self).deadline.expired():
        for node in range(part * PART, end_of(<Gains>self, part)):
            (<Gains>self).rate_node(tally, node)


cdef void rate_attachment_part(void* self, int part, Accumulator tally) noexcept nogil:
    cdef node_t node
    for node in range(part * PART, end_of(<Gains>self, part)):
        (<Gains>self).attachments[node] = attachment((<Gains>self).state, tally, node)


cdef inline double attachment(
    State state, Accumulator tally, node_t node
) noexcept nogil:
    """Gather only the node's own community, which needs no branch."""
    cdef node_t own = state.labels[node]
    cdef offset_t edge
    cdef double link = 0
    for edge in range(state.offsets[node], state.offsets[node + 1]):
        link += state.weights[edge] * (state.labels[state.neighbors[edge]] == own)
    tally.links[own] = link
    link = state.attachment(tally, node)
    take(tally, own)
    return link


cdef void rate_community_part(void* self, int part, Accumulator tally) noexcept nogil:
    cdef const node_t* starts = (<Gains>self).starts
    cdef node_t label = part
    if (<Gains>self).is_shared and (<Gains>self).deadline.expired():
        return
    while label < (<Gains>self).n_communities:
        (<Gains>self).rate_community(
            tally,
            label,
            (<Gains>self).members + starts[label],
            starts[label + 1] - starts[label],
        )
        label += COMMUNITY_PARTS
