"""Contraction: each group of nodes becomes one node of the next level."""

cimport cython
from libc.string cimport memmove

import numpy as np

from mocd._core.accumulator cimport gather, take
from mocd._core.csr cimport n_neighbors
from mocd._core.limits cimport sum_loads
from mocd._core.multilevel.level cimport n_parts_of, prefetch_members
from mocd._core.partition cimport list_members

cdef int SHARES_PER_THREAD = 8  # helpers come late, and shares differ in cost
# A share writes where it has room for the worst case. Rounds keep that room small.
cdef offset_t LARGEST_SHARE = 200_000
# Where contraction keeps this share of many entries, each further level costs as
# much time and memory again. Whole communities are then contracted, to end sooner.
cdef double DENSE_SHARE = 0.6


cdef struct Contraction:
    void* contractor
    void* level


@cython.final
cdef class Contractor:
    """Scratch for contracting any level."""

    def __init__(self, n_nodes, Team team, Accumulator tally):
        self.team, self.tally = team, tally
        self.starts = np.empty(n_nodes + 1, dtype=np.int32)
        self.members = np.empty(n_nodes, dtype=np.int32)
        self.share_starts = np.empty(SHARES_PER_THREAD * team.size + 1, dtype=np.int32)
        self.share_offsets = np.empty(len(self.share_starts), dtype=np.int64)

    cdef int contract(self, Level level, node_t n_groups) except -1 nogil:
        """Make each of `level.group` a node of `level.coarser`, in its community."""
        cdef Contraction job = Contraction(<void*>self, <void*>level)
        cdef node_t group, done = 0
        level.reserve_coarser(n_groups)
        sum_loads(level, level.group, level.coarser.loads, n_groups)
        list_members(level.group, level.n_nodes, n_groups, self.starts, self.members)
        level.coarser.offsets[0] = 0
        while done < n_groups:
            divide_round(self, level, done)
            self.team.share(contract_share, &job, self.n_shares, self.tally)
            close_gaps(self, level.coarser)
            done = self.share_starts[self.n_shares]
        level.coarser.is_dense = level.coarser.offsets[n_groups] > max(
            DENSE_SHARE * level.offsets[level.n_nodes], level.thresholds.dense_from
        )
        level.null_model.merge_nodes(
            self.starts[:n_groups + 1], self.members, level.coarser.null_model
        )

        # Labels must stay below the number of nodes: use each community's last group.
        for group in range(n_groups):
            level.coarser.community[group] = level.community[
                self.members[self.starts[group]]
            ]
        for group in range(n_groups):
            self.starts[level.coarser.community[group]] = group
        for group in range(n_groups):
            level.coarser.community[group] = self.starts[level.coarser.community[group]]
        return 0


cdef void divide_round(Contractor self, Level level, node_t group) noexcept nogil:
    """Give each share a run of groups from this one on, with room for their edges."""
    cdef int most = min(1 + SHARES_PER_THREAD * self.team.n_idle(), n_parts_of(level))
    cdef offset_t size = min(level.offsets[level.n_nodes] // most + 1, LARGEST_SHARE)
    cdef offset_t end, edge = level.coarser.offsets[group]
    cdef node_t place, n_groups = level.coarser.n_nodes
    self.n_shares = 0
    while self.n_shares < most and group < n_groups:
        self.share_starts[self.n_shares] = group
        self.share_offsets[self.n_shares] = edge
        self.n_shares += 1
        end = edge + size
        if most == 1 and not level.coarser.is_narrow:
            group = n_groups  # too short a wait for a helper to turn up
        while edge < end and group < n_groups:
            for place in range(self.starts[group], self.starts[group + 1]):
                edge += n_neighbors(level, self.members[place])
            group += 1
    self.share_starts[self.n_shares] = group


cdef void contract_share(void* context, int share, Accumulator tally) noexcept nogil:
    cdef Contraction* job = <Contraction*>context
    contract_groups(<Contractor>job.contractor, <Level>job.level, tally, share)


cdef inline void contract_groups(
    Contractor self, Level level, Accumulator tally, int share
) noexcept nogil:
    cdef offset_t edge = self.share_offsets[share]
    cdef node_t group
    for group in range(self.share_starts[share], self.share_starts[share + 1]):
        edge = contract_group(self, level, tally, group, edge)


cdef inline offset_t contract_group(
    Contractor self, Level level, Accumulator tally, node_t group, offset_t edge
) noexcept nogil:
    cdef node_t place, index, other, count = 0
    # Marked as seen, the group stays off its own list: inner edges count in its mass.
    tally.links[group] = 1
    for place in range(self.starts[group], self.starts[group + 1]):
        prefetch_members(level, self.members, place)
        count = gather(tally, count, level, level.group, self.members[place])
    take(tally, group)
    for index in range(count):
        other = tally.touched[index]
        level.coarser.neighbors[edge + index] = other
        if level.coarser.is_narrow:
            level.coarser.narrow_weights[edge + index] = <float>take(tally, other)
        else:
            level.coarser.weights[edge + index] = take(tally, other)
    level.coarser.offsets[group + 1] = edge + count
    return edge + count


cdef void close_gaps(Contractor self, Level coarser) noexcept nogil:
    cdef offset_t source, target, length
    cdef node_t group, first, end
    cdef int share
    for share in range(1, self.n_shares):
        first, end = self.share_starts[share], self.share_starts[share + 1]
        source, target = self.share_offsets[share], coarser.offsets[first]
        length = coarser.offsets[end] - source
        memmove(
            &coarser.neighbors[target],
            &coarser.neighbors[source],
            length * sizeof(node_t),
        )
        if coarser.is_narrow:
            memmove(
                &coarser.narrow_weights[target],
                &coarser.narrow_weights[source],
                length * sizeof(float),
            )
        else:
            memmove(
                &coarser.weights[target],
                &coarser.weights[source],
                length * sizeof(double),
            )
        for group in range(first, end):
            coarser.offsets[group + 1] -= source - target
