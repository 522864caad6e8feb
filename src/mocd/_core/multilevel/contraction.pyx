"""Contraction: each group of nodes becomes one node of the next level.

Each part writes its rows where it has room for all its members' entries. The gaps that
it leaves stay: nothing reads them, and they take no memory.
"""

cimport cython

import numpy as np

from mocd._core.accumulator cimport (
    Accumulator,
    gather,
    label_in,
    make_room,
    slot_of,
    take,
)
from mocd._core.csr cimport n_neighbors
from mocd._core.limits cimport sum_loads
from mocd._core.multilevel.level cimport prefetch_rows
from mocd._core.relabelling cimport name_after_first, sort_by_label
from mocd._core.schedule cimport (
    Cut,
    Job,
    Part,
    cut_evenly,
    prefix_sums,
    run_job,
    scratch_of,
)
from mocd._core.typedefs cimport offset_t

# Where contraction keeps this share of many entries, each further level costs as
# much time and memory again. Whole communities are then contracted, to end sooner.
cdef double DENSE_SHARE = 0.6


@cython.final
cdef class Contractor:
    """Scratch for contracting any level."""

    def __init__(self, n_nodes, Threads threads, tuple tallies):
        self.threads, self.tallies = threads, tallies
        self.starts, self.members, self.scratch = np.empty((3, n_nodes + 1), np.int32)

    cdef int contract(self, Level level, node_t n_groups) except -1 nogil:
        """Make each of `level.group` a node of `level.coarser`, in its community."""
        cdef Cut cut = cut_evenly(self.threads, level.n_nodes, level.n_entries)
        level.reserve_coarser(n_groups)
        sum_loads(level, level.group, level.coarser.loads, n_groups)
        sort_by_label(
            self.threads,
            &level.group[0],
            level.n_nodes,
            n_groups,
            &self.starts[0],
            &self.members[0],
            &self.scratch[0],
        )
        if level.null_model.is_sparse:
            level.null_model.merge_sparse_nodes(
                self.starts[:n_groups + 1], self.members, level.coarser.null_model
            )
        run_job(cut, <Job>merge_nodes, <void*>self, <void*>level)
        prefix_sums(self.rooms, cut.n_parts)
        level.coarser.n_entries = run_job(
            cut, <Job>merge_rows, <void*>self, <void*>level
        )
        level.coarser.is_dense = level.coarser.n_entries > max(
            DENSE_SHARE * level.n_entries, level.thresholds.dense_from
        )
        name_after_first(
            self.threads,
            &level.coarser.community[0],
            n_groups,
            level.n_nodes,
            &self.scratch[0],
        )
        return 0


cdef inline node_t group_from(
    Contractor self, Level level, node_t place
) noexcept nogil:
    """Return the first group that starts at this place among the members, or later."""
    return level.group[self.members[place - 1]] + 1 if place else 0


cdef int64_t merge_nodes(Contractor self, Level level, Part part) noexcept nogil:
    """Give the groups masses and communities, and count their members' entries."""
    cdef node_t group, place, first = group_from(self, level, part.begin)
    cdef node_t end = group_from(self, level, part.end)
    cdef int64_t room = 0
    if not level.null_model.is_sparse:
        level.null_model.merge_dense_nodes(
            self.starts, self.members, first, end, level.coarser.null_model
        )
    for group in range(first, end):
        level.coarser.community[group] = level.community[
            self.members[self.starts[group]]
        ]
    for place in range(self.starts[first], self.starts[end] if part.is_shared else 0):
        room += n_neighbors(level, self.members[place])
    self.rooms[part.index] = room
    return 0


cdef int64_t merge_rows(Contractor self, Level level, Part part) noexcept nogil:
    """Return the number of entries written."""
    cdef void* tally = scratch_of(self.tallies, part.thread)
    cdef offset_t edge = self.rooms[part.index]
    cdef node_t group
    for group in range(
        group_from(self, level, part.begin), group_from(self, level, part.end)
    ):
        level.coarser.offsets[group] = edge
        edge += merge_row(self, level, <Accumulator>tally, group, edge)
        level.coarser.ends[group] = edge
    return edge - self.rooms[part.index]


cdef inline node_t merge_row(
    Contractor self, Level level, Accumulator tally, node_t group, offset_t edge
) noexcept nogil:
    cdef node_t place, index, slot, other, count = 0
    cdef offset_t n_links = 1
    if level.coarser.n_nodes > tally.dense_up_to:
        for place in range(self.starts[group], self.starts[group + 1]):
            n_links += n_neighbors(level, self.members[place])
    make_room(tally, level.coarser.n_nodes, n_links)
    # Marked as seen, the group stays off its own list: inner edges count in its mass.
    cdef node_t own = slot_of(tally, group)
    tally.links[own] = 1
    for place in range(self.starts[group], self.starts[group + 1]):
        prefetch_rows(level, &level.group[0], &self.members[0], place, level.n_nodes)
        count = gather(tally, count, level, level.group, self.members[place])
    take(tally, own)
    cdef offset_t entry, front = edge, back = edge + count - 1
    for index in range(count):
        slot = tally.touched[index]
        other = label_in(tally, slot)
        entry = front if other < group else back
        front, back = front + (other < group), back - (other > group)
        level.coarser.neighbors[entry] = other
        if level.coarser.is_narrow:
            level.coarser.narrow_weights[entry] = <float>take(tally, slot)
        else:
            level.coarser.weights[entry] = take(tally, slot)
    return count
