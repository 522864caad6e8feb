"""The search's steps other than the tabu sweep. Each adds to `state.gained`."""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memset

import numpy as np

from mocd._core.accumulator cimport clear, take
from mocd._core.partition cimport list_members, make_singletons
from mocd._core.streams cimport make_stream, random_below, shuffle
from mocd._core.typedefs cimport offset_t
from mocd._pricing.state cimport ALONE, Choice, affinity, low_rank

cdef int MAX_SWEEPS = 50, MAX_DRAWS = 64

# The outcomes, as a history tells them.
SPLIT_APPLIED = APPLIED
REASONS_NOT_TO_SPLIT = {
    NOTHING_TO_SPLIT: "no_splittable_community", NO_GAIN: "no_improvement"
}


@cython.final
cdef class Steps:
    def __init__(self, Gains gains):
        state = gains.state
        self.gains, self.state, self.deadline = gains, state, gains.deadline
        self.stream = make_stream(0, 0, 0)
        self.order, self.starts, self.members = np.empty(
            (3, state.n_nodes + 1), dtype=np.int32
        )
        self.keys = np.empty(state.n_nodes)
        self.flags = np.empty(state.n_nodes, dtype=np.uint8)

    cpdef void descend(self) noexcept nogil:
        """Take gaining moves until none is left; `keys` hold what each would lose."""
        cdef node_t index, node, n_moved = 0
        self.state.draw_shortlist()
        self.gains.rate_nodes()
        for node in range(self.state.n_nodes):
            self.keys[node] = abs(self.gains.gains[node])
            self.flags[node] = is_worth_it(
                self.state, node, self.gains.targets[node], self.gains.gains[node]
            )
            n_moved += self.flags[node]
        if n_moved == 0:
            return
        make_singletons(self.order, self.state.n_nodes)
        shuffle(self.order, self.state.n_nodes, &self.stream)
        for _ in range(MAX_SWEEPS):
            self.state.draw_shortlist()
            n_moved = 0
            for index in range(self.state.n_nodes):
                if self.flags[self.order[index]]:
                    n_moved += visit(self, self.state, self.order[index])
            if n_moved == 0 or self.deadline.expired():
                break

    cpdef int merge(self) noexcept nogil:
        """Merge the best pair until none gains; among many, any pairs that gain.

        Return the number of merges.
        """
        cdef node_t label, best, count, n_merges = 0
        cdef double before
        while not self.deadline.expired():
            count, before, best = list_communities(self), self.state.gained, 0
            self.gains.rate_communities(self.starts, self.members, count)
            for label in range(count):
                if self.gains.gains[label] > self.gains.gains[best] + self.state.noise:
                    best = label
            for label in range(count):
                if label == best or count > self.state.width:
                    n_merges += merge_community(self, self.state, label)
            if self.state.gained == before:
                break
        return n_merges

    cpdef Split split(self) noexcept nogil:
        """Split the community of lowest mean inner W, if that gains."""
        cdef node_t label = loosest_community(self, self.state, list_communities(self))
        if label < 0:
            return Split(NOTHING_TO_SPLIT, label, 0)
        cdef node_t new_size = split_community(
            self, self.state, self.members[self.starts[label]:self.starts[label + 1]]
        )
        return Split(APPLIED if new_size else NO_GAIN, label, new_size)

    cpdef void shake(self, node_t count) noexcept nogil:
        """Move the least attached nodes to random other communities."""
        cdef node_t node
        self.gains.rate_attachments()
        for node in range(self.state.n_nodes):
            self.keys[node] = self.gains.attachments[node]
        self.order_lowest_keys(count)
        scatter(self, self.state, count)

    cpdef void perturb(self, node_t count, bint may_stay) noexcept nogil:
        """Move random nodes to random communities, which may include their own."""
        cdef node_t index, n_communities = self.state.reset()
        make_singletons(self.order, self.state.n_nodes)
        shuffle(self.order, self.state.n_nodes, &self.stream)
        if not may_stay:
            scatter(self, self.state, count)
            return
        for index in range(count):
            self.state.labels[self.order[index]] = random_below(
                &self.stream, n_communities
            )
        self.state.reset()

    cdef void order_lowest_keys(self, node_t count) noexcept nogil:
        """Put the nodes of the lowest `keys` first in `order`, by quickselect."""
        cdef node_t left, right, low = 0, high = self.state.n_nodes - 1
        cdef double pivot
        make_singletons(self.order, self.state.n_nodes)
        while low < high and count < self.state.n_nodes:
            left, right = low, high
            pivot = self.keys[self.order[low + random_below(&self.stream, high - low)]]
            while left <= right:
                while self.keys[self.order[left]] < pivot:
                    left += 1
                while self.keys[self.order[right]] > pivot:
                    right -= 1
                if left <= right:
                    self.order[left], self.order[right] = (
                        self.order[right], self.order[left]
                    )
                    left, right = left + 1, right - 1
            low = left if right < count else low
            high = right if count < left else high


cdef inline bint is_worth_it(
    State state, node_t node, node_t target, double gain
) noexcept nogil:
    # A node that nothing holds, such as an isolated one, is better left alone.
    if gain == 0 and target == ALONE:
        return state.communities[state.labels[node]].size > 1
    return gain > state.noise


cdef bint visit(Steps self, State state, node_t node) noexcept nogil:
    cdef offset_t edge
    self.gains.rate_node(state.tally, node)
    cdef double gain = self.gains.gains[node]
    self.flags[node] = False
    self.keys[node] = abs(gain)
    if not is_worth_it(state, node, self.gains.targets[node], gain):
        return False
    state.place(node, self.gains.targets[node])
    state.gained += gain
    if state.is_dense:
        memset(&self.flags[0], True, state.n_nodes)
        if state.has_many_gaps():
            state.reset()  # a visit reads the sums of all labels
        return True
    for edge in range(state.offsets[node], state.offsets[node + 1]):
        self.flags[state.neighbors[edge]] = True
    return True


cdef node_t list_communities(Steps self) noexcept nogil:
    cdef node_t count = self.state.reset()
    list_members(
        self.state.labels, self.state.n_nodes, count, self.starts, self.members
    )
    self.state.draw_shortlist()
    return count


cdef bint merge_community(Steps self, State state, node_t label) noexcept nogil:
    """Merge a rated community into its best partner, if that still gains."""
    cdef node_t index, start = self.starts[label], end = self.starts[label + 1]
    # If it has grown, its list of members is out of date.
    if self.gains.gains[label] <= state.noise or (
        state.communities[label].size != end - start
    ):
        return False
    self.gains.rate_community(state.tally, label, &self.members[start], end - start)
    if self.gains.gains[label] <= state.noise:
        return False
    state.gained += self.gains.gains[label]
    for index in range(start, end):
        state.place(self.members[index], self.gains.targets[label])
    return True


cdef node_t loosest_community(Steps self, State state, node_t count) noexcept nogil:
    cdef node_t label, index, node, loosest = -1
    cdef double inner, size, lowest = INFINITY
    self.gains.rate_attachments()
    for label in range(count):
        inner, size = 0, state.communities[label].size
        for index in range(self.starts[label], self.starts[label + 1]):
            node = self.members[index]
            inner += self.gains.attachments[node] + state.diagonal[node]
        if size > 1 and inner / (size * size) < lowest:
            loosest, lowest = label, inner / (size * size)
    return loosest


cdef node_t split_community(
    Steps self, State state, const node_t[::1] members
) noexcept nogil:
    """Grow two halves from the least compatible pair, each node joining its best.

    Return the size of the second half, or 0 if the split is undone.
    """
    cdef node_t index, node, count, first = members[0], second = members[1]
    cdef double before = state.gained, lowest = INFINITY
    cdef Choice partner
    # In a large community, trying every pair would cost more than the whole search.
    cdef node_t stride = 1 + members.shape[0] // state.width
    for index in range(members.shape[0] // stride):
        if self.deadline.expired():
            return 0
        node = members[index * stride]
        partner = least_compatible(state, node, members)
        if partner.affinity < lowest:
            first, second, lowest = node, partner.target, partner.affinity

    cdef node_t one = state.move(first, ALONE), other = state.move(second, ALONE)
    cdef double preference
    for index in range(members.shape[0]):
        node = members[index]
        if node != first and node != second:
            count = state.gather(state.tally, 0, node)
            preference = affinity(state, state.tally, state.nodes[node], one)
            preference -= affinity(state, state.tally, state.nodes[node], other)
            clear(state.tally, count)
            state.move(node, one if preference >= 0 else other)
    if state.gained > before + state.noise:
        return <node_t>state.communities[other].size
    for index in range(members.shape[0]):
        if state.labels[members[index]] == other:
            state.place(members[index], one)
    state.gained = before
    return 0


cdef Choice least_compatible(
    State state, node_t node, const node_t[::1] members
) noexcept nogil:
    """Borrows the tally, which is all zero between uses, to hold the node's row."""
    cdef Choice worst = Choice(node, INFINITY)
    cdef offset_t edge
    cdef node_t index, other
    cdef double value
    for edge in range(state.offsets[node], state.offsets[node + 1]):
        state.tally.links[state.neighbors[edge]] = state.weights[edge]
    for index in range(members.shape[0]):
        other = members[index]
        value = low_rank(state.nodes[node], state.nodes[other])
        value += state.tally.links[other]
        if value < worst.affinity and other != node:
            worst = Choice(other, value)
    for edge in range(state.offsets[node], state.offsets[node + 1]):
        take(state.tally, state.neighbors[edge])
    return worst


cdef void scatter(Steps self, State state, node_t count) noexcept nogil:
    """Send the first nodes of `order` to a random other community, if there is one."""
    cdef node_t index, node, label, target, n_communities = state.reset()
    for index in range(count if n_communities > 1 else 0):
        node = self.order[index]
        target = ALONE
        # Draws of its own community, or of one that has emptied, are drawn again.
        for _ in range(MAX_DRAWS):
            label = random_below(&self.stream, n_communities)
            if label != state.labels[node] and state.communities[label].size > 0:
                target = label
                break
        state.move(node, target)
