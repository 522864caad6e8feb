# `links` has a slot for each label, and `touched` lists the slots that are in use. The
# others hold minus zero, which no sum can give, not even of weights that cancel.
# Whoever reads a slot resets it. The count lives with the caller, in a register.
#
# A label is its own slot, unless `make_room` has chosen a hash table. Sums and their
# order are the same either way.

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy, memset

from mocd._core.csr cimport CSRGraph, n_neighbors, weight_at
from mocd._core.streams cimport Stream, random_below
from mocd._core.typedefs cimport node_t, offset_t


cdef enum:
    FREE = -1  # the key of a slot
    SLOTS_PER_LINK = 4  # so few collide


@cython.final
cdef class Accumulator:
    cdef double[::1] links
    cdef node_t[::1] touched, keys
    cdef double[::1] running  # like `links`, for a caller that zeroes its slots first
    cdef node_t dense_up_to  # so many labels
    cdef node_t n_ready  # slots that have been given their minus zero
    cdef node_t n_hashed  # the slots of the hash table, or 0
    cdef char padding[128]  # so that no other object shares a cache line with those


cdef inline bint make_room(
    Accumulator tally, node_t n_labels, offset_t n_links
) noexcept nogil:
    """Call before each sum of at most `n_links`; return whether labels are hashed."""
    cdef node_t n_slots = n_labels
    if n_labels <= tally.n_ready and not tally.n_hashed:
        return False
    tally.n_hashed = 0
    if n_labels > tally.dense_up_to and SLOTS_PER_LINK * (n_links + 1) < n_labels:
        tally.n_hashed = n_slots = <node_t>(SLOTS_PER_LINK * (n_links + 1))
        memset(&tally.keys[0], FREE, n_slots * sizeof(node_t))
    while tally.n_ready < n_slots:
        tally.links[tally.n_ready] = -0.0
        tally.n_ready += 1
    return tally.n_hashed


cdef inline node_t slot_of(Accumulator tally, node_t label) noexcept nogil:
    if not tally.n_hashed:
        return label
    cdef uint64_t hashed = <uint32_t>(<uint32_t>label * 0x9E3779B1U)
    cdef node_t slot = <node_t>(hashed * tally.n_hashed >> 32)
    # One test, which is rarely true and so easy to predict.
    while (tally.keys[slot] != FREE) & (tally.keys[slot] != label):
        slot = slot + 1 if slot + 1 < tally.n_hashed else 0
    tally.keys[slot] = label
    return slot


cdef inline node_t label_in(Accumulator tally, node_t slot) noexcept nogil:
    return tally.keys[slot] if tally.n_hashed else slot


cdef inline bint is_unused(double link) noexcept nogil:
    cdef uint64_t bits
    memcpy(&bits, &link, sizeof(bits))
    return bits == 1ULL << 63


cdef inline node_t add_link(
    Accumulator tally, node_t count, node_t slot, double weight
) noexcept nogil:
    cdef double before = tally.links[slot]
    tally.touched[count] = slot
    tally.links[slot] = before + weight
    return count + is_unused(before)


cdef inline node_t gather(
    Accumulator tally,
    node_t count,
    CSRGraph graph,
    const node_t[::1] labels,
    node_t node,
) noexcept nogil:
    """Add the node's edges under its neighbours' labels; return the new count."""
    cdef offset_t edge, start = graph.offsets[node], end = graph.ends[node]
    cdef node_t slot
    if tally.n_hashed:
        for edge in range(start, end):
            slot = slot_of(tally, labels[graph.neighbors[edge]])
            count = add_link(tally, count, slot, weight_at(graph, edge))
    elif graph.is_narrow:
        for edge in range(start, end):
            count = add_link(
                tally, count, labels[graph.neighbors[edge]], graph.narrow_weights[edge]
            )
    elif graph.weighted:
        for edge in range(start, end):
            count = add_link(
                tally, count, labels[graph.neighbors[edge]], graph.weights[edge]
            )
    else:
        for edge in range(start, end):
            count = add_link(tally, count, labels[graph.neighbors[edge]], 1.0)
    return count


cdef inline double take(Accumulator tally, node_t slot) noexcept nogil:
    cdef double link = tally.links[slot]
    tally.links[slot] = -0.0
    return link


cdef inline void clear(Accumulator tally, node_t count) noexcept nogil:
    cdef node_t index
    for index in range(count):
        take(tally, tally.touched[index])


cdef inline node_t take_heaviest(
    Accumulator tally, node_t count, Stream* stream
) noexcept nogil:
    """Reset `count` > 0 entries and return the heaviest one's label, ties at random."""
    cdef node_t index, label, n_tied = 0
    cdef double heaviest = 0
    for index in range(count):
        heaviest = max(heaviest, tally.links[tally.touched[index]])
    for index in range(count):
        label = tally.touched[index]
        tally.touched[n_tied] = label
        n_tied += take(tally, label) >= heaviest
    return tally.touched[random_below(stream, n_tied)]


cdef inline node_t neighbor_majority(
    Accumulator tally,
    CSRGraph graph,
    const node_t[::1] labels,
    node_t node,
    Stream* stream,
) noexcept nogil:
    """Return the label most common, by weight, among the node's neighbours."""
    cdef node_t own = labels[node], agreeing = 0, degree = n_neighbors(graph, node)
    cdef offset_t edge
    if degree == 0:
        return own
    if not graph.weighted:
        if degree <= 2:  # they agree or tie, so either will do
            edge = graph.offsets[node] + random_below(stream, degree)
            return labels[graph.neighbors[edge]]
        # Counting is far cheaper than voting, and settles most nodes.
        for edge in range(graph.offsets[node], graph.offsets[node + 1]):
            agreeing += labels[graph.neighbors[edge]] == own
        if agreeing > degree // 2:
            return own
    return take_heaviest(tally, gather(tally, 0, graph, labels, node), stream)
