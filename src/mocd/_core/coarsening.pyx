"""From one level to the next: Leiden's refinement, and contraction."""

cimport cython
from cython.parallel cimport prange, threadid
from libc.float cimport DBL_EPSILON, DBL_MIN
from libc.stdint cimport uint64_t
from libc.string cimport memmove

import numpy as np

from mocd._core.accumulator cimport Accumulator, gather, take
from mocd._core.csr cimport n_neighbors
from mocd._core.level cimport is_large
from mocd._core.partition cimport compact, list_members
from mocd._core.streams cimport make_stream, random_below, random_bits
from mocd._core.threads cimport scratch_of
from mocd._core.typedefs cimport prefetch


@cython.final
cdef class Coarsener:
    """Scratch for coarsening any level, with one of `tallies` a thread."""

    def __init__(self, n_nodes, tuple tallies):
        self.tallies = tallies
        self.n_threads = len(tallies)
        self.starts = np.empty(n_nodes + 1, dtype=np.int32)
        self.members = np.empty(n_nodes, dtype=np.int32)
        self.volumes = np.empty(n_nodes)
        self.share_starts = np.empty(self.n_threads + 1, dtype=np.int32)
        self.share_offsets = np.empty(self.n_threads + 1, dtype=np.int64)

    cdef node_t refine(
        self, Level level, double resolution, Stream* stream
    ) noexcept nogil:
        """Cut communities into connected groups in `level.group`; return how many."""
        cdef node_t place, community
        cdef node_t n_communities = compact(level.community, level.n_nodes, self.starts)
        cdef uint64_t seed = random_bits(stream)
        cdef double penalty = resolution / level.volume
        list_members(
            level.community, level.n_nodes, n_communities, self.starts, self.members
        )
        for place in range(level.n_nodes):
            level.group[self.members[place]] = place
            self.volumes[place] = level.degrees[self.members[place]]

        if self.n_threads > 1 and is_large(level):
            for community in prange(
                n_communities,
                num_threads=self.n_threads,
                schedule="dynamic",
                chunksize=1 + n_communities // 256,
            ):
                refine_community(self, level, community, penalty, seed, threadid())
        else:
            for community in range(n_communities):
                refine_community(self, level, community, penalty, seed, 0)
        return number_groups(self, level)

    cdef int contract(self, Level level, node_t n_groups) except -1 nogil:
        """Make each of `level.group` a node of `level.coarser`, in its community."""
        cdef int share
        cdef node_t group
        level.reserve_coarser(n_groups)
        list_members(level.group, level.n_nodes, n_groups, self.starts, self.members)
        level.coarser.offsets[0] = 0
        if self.n_threads > 1 and is_large(level):
            divide_groups(self, level)
            for share in prange(self.n_threads, num_threads=self.n_threads):
                contract_groups(
                    self,
                    level,
                    self.share_starts[share],
                    self.share_starts[share + 1],
                    self.share_offsets[share],
                    threadid(),
                )
            close_gaps(self, level.coarser)
        else:
            contract_groups(self, level, 0, n_groups, 0, 0)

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


cdef inline void prefetch_members(
    Coarsener self, Level level, node_t place
) noexcept nogil:
    cdef offset_t edge
    if place + 8 < level.n_nodes and level.neighbors.shape[0] > 0:
        prefetch(&level.offsets[self.members[place + 8]])
        edge = level.offsets[self.members[place + 4]]
        prefetch(&level.neighbors[0] + edge)
        prefetch(&level.neighbors[0] + edge + 16)
        prefetch(&level.degrees[self.members[place + 4]])
        if level.weighted:
            prefetch(&level.weights[0] + edge)
            prefetch(&level.weights[0] + edge + 8)


cdef void refine_community(
    Coarsener self,
    Level level,
    node_t community,
    double penalty,
    uint64_t seed,
    int thread,
) noexcept nogil:
    """Let each node that is still alone join the adjacent group of best gain.

    A group is named by its founder's place in `members`, so a community owns one
    range of names, and other threads' writes never bring a node into that range.
    """
    cdef node_t start = self.starts[community]
    cdef node_t size = self.starts[community + 1] - start
    cdef Stream stream = make_stream(seed, 0, community)
    cdef node_t node, target, place = start + random_below(&stream, size)
    for _ in range(size if size > 1 else 0):
        place = place + 1 if place + 1 < start + size else start
        prefetch_members(self, level, place)
        node = self.members[place]
        if self.volumes[place] > level.degrees[node]:
            continue
        target = best_group(
            self,
            level,
            <Accumulator>scratch_of(self.tallies, thread),
            node,
            start,
            size,
            penalty * level.degrees[node],
        )
        if target >= 0:
            level.group[node] = target
            # Rounded up, so that however light the newcomer, the group is not alone.
            self.volumes[target] = (
                self.volumes[target] * (1 + DBL_EPSILON) + level.degrees[node] + DBL_MIN
            )
            self.volumes[place] = -1


cdef inline node_t best_group(
    Coarsener self,
    Level level,
    Accumulator tally,
    node_t node,
    node_t start,
    node_t size,
    double cost,
) noexcept nogil:
    cdef node_t index, group, target = -1, count = 0
    cdef double score, best = 0
    cdef offset_t edge
    cdef bint inside
    for edge in range(level.offsets[node], level.offsets[node + 1]):
        # Edges that leave the community all land in one slot, to avoid a branch.
        group = level.group[level.neighbors[edge]]
        inside = <unsigned int>(group - start) < <unsigned int>size
        group = group if inside else level.n_nodes + (edge & 3)
        tally.touched[count] = group
        count += inside & (tally.links[group] <= 0)
        tally.links[group] += level.weights[edge] if level.weighted else 1.0
    for index in range(4):
        tally.links[level.n_nodes + index] = 0
    for index in range(count):
        group = tally.touched[index]
        score = take(tally, group) - cost * self.volumes[group]
        target = group if score > best else target
        best = max(best, score)
    return target


cdef node_t number_groups(Coarsener self, Level level) noexcept nogil:
    """Number groups community by community, so the coarser graph reads locally."""
    cdef node_t node, place, count = 0
    for place in range(level.n_nodes):
        self.starts[place] = count
        count += self.volumes[place] >= 0
    for node in range(level.n_nodes):
        level.group[node] = self.starts[level.group[node]]
    return count


cdef void divide_groups(Coarsener self, Level level) noexcept nogil:
    """Give each thread a run of groups, and room for all their members' edges."""
    cdef offset_t seen = 0, total = level.offsets[level.n_nodes]
    cdef node_t place, group = 0
    cdef int share
    for share in range(self.n_threads):
        while seen < total * share // self.n_threads:
            for place in range(self.starts[group], self.starts[group + 1]):
                seen += n_neighbors(level, self.members[place])
            group += 1
        self.share_starts[share] = group
        self.share_offsets[share] = seen
    self.share_starts[self.n_threads] = level.coarser.n_nodes


cdef void contract_groups(
    Coarsener self, Level level, node_t first, node_t end, offset_t edge, int thread
) noexcept nogil:
    cdef node_t group
    for group in range(first, end):
        edge = contract_group(
            self, level, <Accumulator>scratch_of(self.tallies, thread), group, edge
        )


cdef inline offset_t contract_group(
    Coarsener self, Level level, Accumulator tally, node_t group, offset_t edge
) noexcept nogil:
    cdef node_t place, index, other, count = 0
    cdef double degree = 0
    # Marked as seen, the group stays off its own list: inner edges count in its degree.
    tally.links[group] = 1
    for place in range(self.starts[group], self.starts[group + 1]):
        prefetch_members(self, level, place)
        degree += level.degrees[self.members[place]]
        count = gather(tally, count, level, level.group, self.members[place])
    tally.links[group] = 0
    for index in range(count):
        other = tally.touched[index]
        level.coarser.neighbors[edge + index] = other
        level.coarser.weights[edge + index] = take(tally, other)
    level.coarser.degrees[group] = degree
    level.coarser.offsets[group + 1] = edge + count
    return edge + count


cdef void close_gaps(Coarsener self, Level coarser) noexcept nogil:
    cdef offset_t source, target, length
    cdef node_t group, first, end
    cdef int share
    for share in range(1, self.n_threads):
        first, end = self.share_starts[share], self.share_starts[share + 1]
        if first == end:
            continue
        source, target = self.share_offsets[share], coarser.offsets[first]
        length = coarser.offsets[end] - source
        memmove(
            &coarser.neighbors[target],
            &coarser.neighbors[source],
            length * sizeof(node_t),
        )
        memmove(
            &coarser.weights[target], &coarser.weights[source], length * sizeof(double)
        )
        for group in range(first, end):
            coarser.offsets[group + 1] -= source - target
