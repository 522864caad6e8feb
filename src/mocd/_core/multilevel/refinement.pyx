"""Leiden's refinement: each community is cut into connected groups.

Nodes go by their place in `members`, where each community has a range of its own. A
thread writes only to the range of the community that it refines, and reads no other.
"""

cimport cython
from libc.stdint cimport uint64_t

import numpy as np

from mocd._core.accumulator cimport is_unused, take
from mocd._core.csr cimport n_neighbors, weight_at
from mocd._core.multilevel.level cimport n_parts_of, part_start, prefetch_members
from mocd._core.null_model cimport (
    Probe,
    add_node,
    empty_community,
    expected_to,
    is_hopeless,
    probe_of,
    round_up,
    set_resolution,
)
from mocd._core.partition cimport compact, list_members
from mocd._core.streams cimport make_stream, random_below, random_bits
from mocd._core.typedefs cimport offset_t


cdef struct Refinement:
    void* refiner
    void* level
    node_t n_communities
    uint64_t seed


@cython.final
cdef class Refiner:
    """Scratch for refining any level.

    A group is named by its founder's place; `founders` holds each place's group.
    """

    def __init__(self, n_nodes, null_model, Team team, Accumulator tally):
        self.team, self.tally = team, tally
        self.totals = Totals(n_nodes, null_model)
        self.starts = np.empty(n_nodes + 1, dtype=np.int32)
        self.members, self.founders = np.empty((2, n_nodes), dtype=np.int32)
        self.is_joined = np.empty(n_nodes, dtype=np.uint8)

    cdef node_t refine(
        self, Level level, double resolution, Stream* stream
    ) noexcept nogil:
        """Fill `level.group`; return the number of groups."""
        cdef node_t n_communities = compact(level.community, level.n_nodes, self.starts)
        cdef Refinement job = Refinement(
            <void*>self, <void*>level, n_communities, random_bits(stream)
        )
        cdef node_t place
        set_resolution(self.totals, level.null_model, resolution)
        list_members(
            level.community, level.n_nodes, n_communities, self.starts, self.members
        )
        for place in range(level.n_nodes):
            # Until the groups are numbered, `level.group` holds each node's place.
            level.group[self.members[place]] = self.founders[place] = place
            self.is_joined[place] = False
            empty_community(self.totals, place)
            add_node(self.totals, level.null_model, self.members[place], place)
        self.team.share(refine_part, &job, n_parts_of(level), self.tally)
        return number_groups(self, level)


cdef void refine_part(void* context, int part, Accumulator tally) noexcept nogil:
    cdef Refinement* job = <Refinement*>context
    cdef node_t community
    for community in range(
        part_start(<Level>job.level, job.n_communities, part),
        part_start(<Level>job.level, job.n_communities, part + 1),
    ):
        refine_community(
            <Refiner>job.refiner, <Level>job.level, tally, community, job.seed
        )


cdef void refine_community(
    Refiner self, Level level, Accumulator tally, node_t community, uint64_t seed
) noexcept nogil:
    """Let each node that is still alone join the adjacent group of best gain."""
    cdef node_t start = self.starts[community]
    cdef node_t size = self.starts[community + 1] - start
    cdef Stream stream = make_stream(seed, 0, community)
    cdef node_t node, target, place = start + random_below(&stream, size)
    for _ in range(size if size > 1 else 0):
        place = place + 1 if place + 1 < start + size else start
        prefetch_members(level, self.members, place)
        if self.is_joined[place]:
            continue
        node = self.members[place]
        target = best_group(self, level, tally, node, start, size)
        if target >= 0:
            self.founders[place] = target
            self.is_joined[target] = True
            round_up(self.totals, target)
            add_node(self.totals, level.null_model, node, target)


cdef inline node_t best_group(
    Refiner self, Level level, Accumulator tally, node_t node, node_t start, node_t size
) noexcept nogil:
    cdef Probe probe = probe_of(self.totals, level.null_model, node)
    cdef node_t index, place, group, target = -1, count = 0
    cdef offset_t first = level.offsets[node]
    cdef node_t* listed = &tally.touched[0]  # the edges inside, and then their groups
    cdef double score, best = 0
    for index in range(n_neighbors(level, node)):
        place = level.group[level.neighbors[first + index]] - start
        listed[count] = index
        count += <unsigned int>place < <unsigned int>size
    for index in range(count):
        group = self.founders[level.group[level.neighbors[first + listed[index]]]]
        tally.links[group] += weight_at(level, first + listed[index])
        listed[index] = group
    for index in range(count):
        group = listed[index]
        score = take(tally, group)
        if is_hopeless(self.totals, score, best):
            continue
        if level.null_model.strangers_can_attract and is_unused(score):
            continue  # a repeat, which otherwise cannot win
        score -= expected_to(self.totals, probe, group)
        target = group if score > best else target
        best = max(best, score)
    return target


cdef node_t number_groups(Refiner self, Level level) noexcept nogil:
    """Number groups community by community, so the coarser graph reads locally."""
    cdef node_t node, place, count = 0
    for place in range(level.n_nodes):
        self.starts[place] = count
        count += self.founders[place] == place
    for node in range(level.n_nodes):
        level.group[node] = self.starts[self.founders[level.group[node]]]
    return count
