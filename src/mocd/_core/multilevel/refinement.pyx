"""Leiden's refinement: each community is cut into connected groups."""

cimport cython
from libc.string cimport memset

import numpy as np

from mocd._core.accumulator cimport (
    Accumulator,
    is_unused,
    label_in,
    make_room,
    slot_of,
    take,
)
from mocd._core.csr cimport CSRGraph, n_neighbors, weight_at
from mocd._core.intrinsics cimport load_flag, set_flag
from mocd._core.multilevel.sweeps cimport STAY, is_in_round
from mocd._core.null_model cimport (
    Pending,
    Probe,
    add_masses,
    expected_to,
    is_hopeless,
    probe_of,
)
from mocd._core.relabelling cimport fill_singletons, number_namesakes
from mocd._core.schedule cimport Threads
from mocd._core.typedefs cimport offset_t


@cython.final
cdef class Refiner(Sweeper):
    """Each node that is still alone joins the group of best gain.

    A group is named after its founder, which stays once it has been joined.
    """

    def __init__(self, CSRGraph graph, Threads threads, tuple tallies):
        Sweeper.__init__(self, graph, threads, tallies)
        self.is_joined = np.empty(graph.n_nodes, dtype=np.uint8)

    cdef node_t refine(
        self, Level level, double resolution, Stream* stream
    ) noexcept nogil:
        """Fill `level.group`; return the number of groups."""
        fill_singletons(self.threads, &level.group[0], level.n_nodes)
        memset(&self.is_joined[0], 0, level.n_nodes)
        self.prepare(level, &level.group[0], resolution, NULL)
        self.sweep(level, stream)
        self.sweep(level, stream)  # for the nodes that gave way
        return number_namesakes(
            self.threads, &level.group[0], level.n_nodes, &self.targets[0]
        )

    cdef double decide(
        self, Level level, Accumulator tally, node_t node
    ) noexcept nogil:
        self.targets[node] = STAY
        if not self.is_joined[node]:
            self.targets[node] = best_group(self, level, tally, node)
        return 0

    cdef bint gives_way(self, Level level, node_t node) noexcept nogil:
        """No node joins one that leaves. Of two that chose each other, one stays."""
        cdef node_t founder = self.targets[node]
        if self.targets[founder] == STAY or not is_in_round(self, founder):
            return False
        return self.targets[founder] != node or node < founder

    cdef void commit(self, Level level, node_t node, Pending* pending) noexcept nogil:
        cdef node_t founder = self.targets[node]
        level.group[node] = founder
        if not load_flag(&self.is_joined[founder]):
            set_flag(&self.is_joined[founder])
        add_masses(self.totals, level.null_model, node, founder, 1, pending)


cdef inline node_t best_group(
    Refiner self, Level level, Accumulator tally, node_t node
) noexcept nogil:
    cdef Probe probe = probe_of(self.totals, level.null_model, node)
    cdef node_t index, slot, group, target = STAY, count = 0
    cdef node_t own = level.community[node]
    cdef offset_t first = level.offsets[node]
    cdef node_t* listed = &tally.touched[0]  # the edges inside, and then their slots
    cdef double score, best = 0
    for index in range(n_neighbors(level, node)):
        listed[count] = index
        count += level.community[level.neighbors[first + index]] == own
    make_room(tally, level.n_nodes, count)
    for index in range(count):
        slot = slot_of(tally, level.group[level.neighbors[first + listed[index]]])
        tally.links[slot] += weight_at(level, first + listed[index])
        listed[index] = slot
    for index in range(count):
        group, score = label_in(tally, listed[index]), take(tally, listed[index])
        if is_hopeless(self.totals, score, best):
            continue
        if level.null_model.strangers_can_attract and is_unused(score):
            continue  # a repeat, which otherwise cannot win
        score -= expected_to(self.totals, probe, group)
        target = group if score > best else target
        best = max(best, score)
    return target
