"""Bringing a partition within the limits that single moves cannot keep.

Moves never overfill a community, but they begin from communities that are too small.
Those are merged. Where no neighbour has room, single nodes are moved by force, which
always succeeds if the limits allow any partition at all.
"""

cimport cython
from libc.math cimport INFINITY

import numpy as np

from mocd._core.accumulator cimport add_link, gather, take
from mocd._core.limits cimport fits, size_of
from mocd._core.null_model cimport (
    Probe,
    add_node,
    empty_communities,
    expected_to,
    probe_of,
    probe_of_community,
    remove_node,
    set_resolution,
)
from mocd._core.partition cimport compact, list_members
from mocd._core.typedefs cimport offset_t


@cython.final
cdef class Repairer:
    def __init__(self, CSRGraph graph):
        self.graph, self.tally = graph, Accumulator(graph.n_nodes)
        self.totals = Totals(graph.n_nodes, graph.null_model)
        self.starts, self.members, self.queue = np.empty(
            (3, graph.n_nodes + 1), dtype=np.int32
        )
        self.loads, self.listed_loads = np.empty((2, graph.n_nodes), dtype=np.int64)

    cdef void break_overfull(self, node_t[::1] labels) noexcept nogil:
        """Break into single nodes each community that is too large, or has two pins."""
        cdef node_t node, label
        survey(self, labels, 1)
        for node in range(self.graph.n_nodes):
            label = labels[node]
            labels[node] = node
            if fits(self.graph, self.loads[label]):
                labels[node] = self.members[self.starts[label]]

    cdef bint merge_small(self, node_t[::1] labels, double resolution) noexcept nogil:
        """Let small communities join their best neighbour; return whether any did."""
        cdef node_t label, before = survey(self, labels, resolution)
        while True:
            for label in range(self.n_labels):
                if is_small(self, label) and is_as_listed(self, label):
                    merge(self, labels, label)
            if self.n_communities == self.n_labels:
                return self.n_communities < before
            survey(self, labels, resolution)

    cdef bint force(self, node_t[::1] labels, double resolution) noexcept nogil:
        """Share out surplus communities and fill small ones; return whether any was."""
        cdef node_t label, room, donor = 0, before = survey(self, labels, resolution)
        cdef int64_t size = 1
        while self.n_communities > self.graph.limits.most:
            room = 0
            for label in range(self.n_labels):
                if self.loads[label] <= size and is_loose(self, label):
                    room = share_out(self, labels, label, room)
                    if self.n_communities == self.graph.limits.most:
                        break
            size = min(size + 1 + size // 8, self.graph.limits.largest)
            survey(self, labels, resolution)
        cdef bint has_changed = self.n_communities < before
        for label in range(self.n_labels):
            if is_small(self, label):
                donor, has_changed = fill(self, labels, label, donor), True
        return has_changed


cdef node_t survey(Repairer self, node_t[::1] labels, double resolution) noexcept nogil:
    """List the communities, with their members, masses and loads; return how many."""
    cdef node_t node, label, n_nodes = self.graph.n_nodes
    self.n_labels = self.n_communities = compact(labels, n_nodes, self.starts)
    list_members(labels, n_nodes, self.n_labels, self.starts, self.members)
    set_resolution(self.totals, self.graph.null_model, resolution)
    empty_communities(self.totals, 0, self.n_labels)
    for label in range(self.n_labels):
        self.loads[label] = 0
    for node in range(n_nodes):
        add_node(self.totals, self.graph.null_model, node, labels[node])
        self.loads[labels[node]] += self.graph.loads[node]
    for label in range(self.n_labels):
        self.listed_loads[label] = self.loads[label]
    return self.n_labels


cdef inline bint is_small(Repairer self, node_t label) noexcept nogil:
    return 0 < size_of(self.loads[label]) < self.graph.limits.smallest


cdef inline bint is_as_listed(Repairer self, node_t label) noexcept nogil:
    return self.loads[label] == self.listed_loads[label]


cdef inline bint is_loose(Repairer self, node_t label) noexcept nogil:
    """Whether it is as listed, and each of its nodes is one free node."""
    cdef node_t count = self.starts[label + 1] - self.starts[label]
    return self.loads[label] == count and is_as_listed(self, label)


cdef void move(
    Repairer self, node_t[::1] labels, node_t node, node_t target
) noexcept nogil:
    remove_node(self.totals, self.graph.null_model, node, labels[node])
    add_node(self.totals, self.graph.null_model, node, target)
    self.loads[labels[node]] -= self.graph.loads[node]
    self.loads[target] += self.graph.loads[node]
    self.n_communities -= self.loads[labels[node]] == 0
    labels[node] = target


cdef node_t best_with_room(
    Repairer self, node_t count, node_t own, int64_t load, Probe probe, double* gain
) noexcept nogil:
    """Take the tally; return the other community that gains most, or -1."""
    cdef node_t index, label, target = -1
    cdef double score, best = -INFINITY
    for index in range(count):
        label = self.tally.touched[index]
        score = take(self.tally, label) - expected_to(self.totals, probe, label)
        if label != own and score > best and fits(self.graph, self.loads[label] + load):
            target, best = label, score
    gain[0] = best
    return target


cdef node_t best_partner(
    Repairer self,
    const node_t[::1] labels,
    node_t label,
    const node_t[::1] strangers,
    double* gain,
) noexcept nogil:
    """Return the neighbour or stranger that a community had best join, or -1."""
    cdef node_t place, count = 0
    cdef Probe probe = probe_of_community(self.totals, label)
    for place in range(self.starts[label], self.starts[label + 1]):
        count = gather(self.tally, count, self.graph, labels, self.members[place])
    for place in range(strangers.shape[0]):
        count = add_link(self.tally, count, strangers[place], 0)
    return best_with_room(self, count, label, self.loads[label], probe, gain)


cdef void merge(Repairer self, node_t[::1] labels, node_t label) noexcept nogil:
    cdef node_t place, start = self.starts[label]
    cdef double gain
    if self.n_communities <= self.graph.limits.fewest:
        return
    cdef node_t target = best_partner(self, labels, label, self.queue[:0], &gain)
    for place in range(start, self.starts[label + 1] if target >= 0 else start):
        move(self, labels, self.members[place], target)


cdef node_t share_out(
    Repairer self, node_t[::1] labels, node_t label, node_t room
) noexcept nogil:
    """Empty a community from its border inwards; all below `room` are full.

    A node with no neighbour that has room goes anywhere. Returns the new `room`.
    """
    cdef node_t place, node, count, target
    cdef Probe probe
    cdef double gain
    cdef int sweep, last_sweep = 3
    for sweep in range(last_sweep + 1):
        for place in range(self.starts[label], self.starts[label + 1]):
            node = self.members[place]
            if labels[node] != label:
                continue
            count = gather(self.tally, 0, self.graph, labels, node)
            probe = probe_of(self.totals, self.graph.null_model, node)
            target = best_with_room(self, count, label, 1, probe, &gain)
            while target < 0 and sweep == last_sweep:
                if room != label and has_room(self, room):
                    target = room
                else:
                    room += 1
            if target >= 0:
                move(self, labels, node, target)
    return room


cdef inline bint has_room(Repairer self, node_t label) noexcept nogil:
    return self.loads[label] > 0 and fits(self.graph, self.loads[label] + 1)


cdef inline bint is_spare(Repairer self, node_t node, node_t label) noexcept nogil:
    cdef node_t size = size_of(self.loads[label])
    return self.graph.loads[node] == 1 and size > self.graph.limits.smallest


cdef node_t fill(
    Repairer self, node_t[::1] labels, node_t label, node_t donor
) noexcept nogil:
    """Grow a community outwards, by nodes that others can spare; none below `donor` is.

    Where its neighbours can spare none, any node will do. Returns the new `donor`.
    """
    cdef node_t node, head, tail = 0
    cdef offset_t edge
    for head in range(self.starts[label], self.starts[label + 1]):
        self.queue[tail] = self.members[head]
        tail += 1
    head = 0
    while is_small(self, label):
        if head == tail:
            while not is_spare(self, donor, labels[donor]):
                donor += 1
            move(self, labels, donor, label)
            self.queue[tail], tail = donor, tail + 1
        node, head = self.queue[head], head + 1
        for edge in range(self.graph.offsets[node], self.graph.ends[node]):
            node = self.graph.neighbors[edge]
            if is_small(self, label) and is_spare(self, node, labels[node]):
                move(self, labels, node, label)
                self.queue[tail], tail = node, tail + 1
    return donor
