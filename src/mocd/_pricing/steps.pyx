"""The search's steps other than the tabu sweep. Each adds to `state.gained`."""

cimport cython
from libc.math cimport INFINITY

import numpy as np

from mocd._core.partition cimport list_members, make_singletons
from mocd._core.streams cimport make_stream, random_below, shuffle
from mocd._core.typedefs cimport offset_t
from mocd._pricing.state cimport ALONE, SHORTLIST, Choice, affinity, low_rank

cdef int MAX_SWEEPS = 50, MAX_DRAWS = 64


@cython.final
cdef class Steps:
    def __init__(self, State state, Deadline deadline):
        self.state = state
        self.deadline = deadline
        self.stream = make_stream(0, 0, 0)
        self.order, self.starts, self.members = np.empty(
            (3, state.n_nodes + 1), dtype=np.int32
        )
        self.keys = np.empty(state.n_nodes)
        self.flags = np.empty(state.n_nodes, dtype=np.uint8)

    cpdef void descend(self) noexcept nogil:
        """Take gaining moves until none is left; `keys` hold what each would lose."""
        cdef node_t index, n_moved
        make_singletons(self.order, self.state.n_nodes)
        shuffle(self.order, self.state.n_nodes, &self.stream)
        self.flags[:] = True
        for _ in range(MAX_SWEEPS):
            self.state.draw_shortlist()
            n_moved = 0
            for index in range(self.state.n_nodes):
                if self.flags[self.order[index]]:
                    n_moved += visit(self, self.state, self.order[index])
            if n_moved == 0 or self.deadline.expired():
                break

    cpdef void merge(self) noexcept nogil:
        """Merge the best pair until none gains; among many, any pairs that gain."""
        cdef node_t count
        cdef double least
        while not self.deadline.expired():
            count = list_communities(self)
            least = self.state.noise
            if count <= SHORTLIST:
                least = merge_round(self, self.state, count, INFINITY)
                if least < self.state.noise:
                    break
            if merge_round(self, self.state, count, least) < least:
                break

    cpdef bint split(self) noexcept nogil:
        """Split the community of lowest mean inner W, if that gains."""
        cdef node_t label = loosest_community(self, self.state, list_communities(self))
        return label >= 0 and split_community(
            self.state, self.members[self.starts[label]:self.starts[label + 1]]
        )

    cpdef void shake(self, node_t count) noexcept nogil:
        """Move the least attached nodes to random other communities."""
        cdef node_t node
        for node in range(self.state.n_nodes):
            self.state.gather(node)
            self.keys[node] = self.state.attachment(node)
            self.state.clear()
        self.order_lowest_keys(count)
        scatter(self, self.state, count)

    cdef void perturb(self, node_t count) noexcept nogil:
        """Move random nodes to random other communities."""
        make_singletons(self.order, self.state.n_nodes)
        shuffle(self.order, self.state.n_nodes, &self.stream)
        scatter(self, self.state, count)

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


cdef bint visit(Steps self, State state, node_t node) noexcept nogil:
    cdef node_t own = state.labels[node]
    cdef offset_t edge
    state.gather(node)
    cdef Choice choice = state.best_target(state.nodes[node], own)
    cdef double gain = 2 * (choice.affinity - state.attachment(node))
    state.clear()
    self.flags[node] = False
    self.keys[node] = abs(gain)
    if choice.target == ALONE and state.communities[own].size == 1:
        return False
    # A node that nothing holds, such as an isolated one, is better left alone.
    if not (gain > state.noise or gain == 0 and choice.target == ALONE):
        return False
    state.place(node, choice.target)
    state.gained += gain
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


cdef double merge_round(
    Steps self, State state, node_t count, double least
) noexcept nogil:
    """Merge communities that gain at least this much; return the largest gain seen."""
    cdef node_t label, index
    cdef double largest = 0
    cdef Choice choice
    for label in range(count):
        if state.communities[label].size != self.starts[label + 1] - self.starts[label]:
            continue  # it has grown, so its list of members is out of date
        for index in range(self.starts[label], self.starts[label + 1]):
            state.gather(self.members[index])
        choice = state.best_target(state.communities[label], label)
        state.clear()
        largest = max(largest, 2 * choice.affinity)
        if 2 * choice.affinity >= least:
            state.gained += 2 * choice.affinity
            for index in range(self.starts[label], self.starts[label + 1]):
                state.place(self.members[index], choice.target)
    return largest


cdef node_t loosest_community(Steps self, State state, node_t count) noexcept nogil:
    cdef node_t label, index, loosest = -1
    cdef double inner, size, lowest = INFINITY
    for label in range(count):
        inner, size = 0, state.communities[label].size
        for index in range(self.starts[label], self.starts[label + 1]):
            state.gather(self.members[index])
            inner += state.attachment(self.members[index])
            state.clear()
        if size > 1 and inner / (size * (size - 1)) < lowest:
            loosest, lowest = label, inner / (size * (size - 1))
    return loosest


cdef bint split_community(State state, const node_t[::1] members) noexcept nogil:
    """Grow two halves from the least compatible pair, each node joining its best."""
    cdef node_t index, node, first = members[0], second = members[1]
    cdef double before = state.gained, lowest = INFINITY
    cdef Choice partner
    # In a large community, trying every pair would cost more than the whole search.
    cdef node_t stride = 1 + members.shape[0] // SHORTLIST
    for index in range(members.shape[0] // stride):
        node = members[index * stride]
        partner = least_compatible(state, node, members)
        if partner.affinity < lowest:
            first, second, lowest = node, partner.target, partner.affinity

    cdef node_t one = state.move(first, ALONE), other = state.move(second, ALONE)
    cdef double preference
    for index in range(members.shape[0]):
        node = members[index]
        if node != first and node != second:
            state.gather(node)
            preference = affinity(state, state.nodes[node], one)
            preference -= affinity(state, state.nodes[node], other)
            state.clear()
            state.move(node, one if preference >= 0 else other)
    if state.gained > before + state.noise:
        return True
    for index in range(members.shape[0]):
        if state.labels[members[index]] == other:
            state.place(members[index], one)
    state.gained = before
    return False


cdef Choice least_compatible(
    State state, node_t node, const node_t[::1] members
) noexcept nogil:
    """Borrows `links`, which is all zero between uses, to hold the node's row."""
    cdef Choice worst = Choice(node, INFINITY)
    cdef offset_t edge
    cdef node_t index, other
    cdef double value
    for edge in range(state.offsets[node], state.offsets[node + 1]):
        state.links[state.neighbors[edge]] = state.weights[edge]
    for index in range(members.shape[0]):
        other = members[index]
        value = state.links[other] + low_rank(state.nodes[node], state.nodes[other])
        if value < worst.affinity and other != node:
            worst = Choice(other, value)
    for edge in range(state.offsets[node], state.offsets[node + 1]):
        state.links[state.neighbors[edge]] = 0
    return worst


cdef void scatter(Steps self, State state, node_t count) noexcept nogil:
    """Send the first nodes of `order` to a random other community, if there is one."""
    cdef node_t index, node, label, target, n_communities = state.reset()
    for index in range(count):
        node = self.order[index]
        target = ALONE
        # Draws of its own community, or of one that has emptied, are drawn again.
        for _ in range(MAX_DRAWS if n_communities > 1 else 0):
            label = random_below(&self.stream, n_communities)
            if label != state.labels[node] and state.communities[label].size > 0:
                target = label
                break
        state.move(node, target)
