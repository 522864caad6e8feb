"""HP-MOCD's published operators: crossover by vote, and mutation to the majority."""

cimport cython
from cython.parallel cimport prange, threadid
from libc.stdint cimport INT32_MAX, uint32_t

import numpy as np

from mocd._core.accumulator cimport Accumulator, add_link, take_heaviest
from mocd._core.csr cimport CSRGraph, n_neighbors, weight_at
from mocd._core.lanes cimport LANES, lay_side_by_side
from mocd._core.objectives cimport Objectives, cut_weights, objectives_of_cut
from mocd._core.partition cimport copy_labels
from mocd._core.streams cimport Stream, make_stream, random_bits, random_unit
from mocd._core.deadline cimport Deadline
from mocd._core.schedule cimport scratch_of
from mocd._core.typedefs cimport node_t, offset_t
from mocd._hpmocd.lane_votes cimport MOST_VOTERS, Lanes, draw_open_lanes, vote_in_lanes

# Comparing all pairs in all lanes costs as much as a tally in one, at this degree.
cdef node_t VOTERS_PER_LANE = 20
cdef enum:
    EVEN_BITS = 0x55555555


@cython.final
cdef class Variation:
    cdef CSRGraph graph
    cdef Deadline deadline
    cdef unsigned long long seed
    cdef int n_threads
    cdef double crossover_rate, mutation_rate
    cdef tuple tallies
    cdef node_t[:, ::1] tables

    def __init__(
        self,
        CSRGraph graph,
        Deadline deadline,
        seed,
        n_threads,
        crossover_rate,
        mutation_rate,
    ):
        self.graph = graph
        self.deadline = deadline
        self.seed = seed
        self.n_threads = n_threads
        self.crossover_rate = crossover_rate
        self.mutation_rate = mutation_rate
        self.tallies = tuple([Accumulator(graph.n_nodes) for _ in range(n_threads)])
        self.tables = np.empty((n_threads, (graph.n_nodes + 1) * LANES), np.int32)

    def breed(
        self,
        node_t[:, ::1] pool,
        const Py_ssize_t[:, ::1] parents,
        const Py_ssize_t[::1] children,
        long generation,
    ):
        """Fill the rows `children` from the rows `parents`; return their (f1, f2).

        A child that there was no time for gets NaN.
        """
        cdef Py_ssize_t block, first, end, n_children = children.shape[0]
        cdef double[:, ::1] values = np.full((n_children, 2), np.nan)
        for block in prange(
            (n_children + LANES - 1) // LANES,
            nogil=True,
            num_threads=self.n_threads,
            schedule="dynamic",
        ):
            if self.deadline.expired():
                continue
            first = block * LANES
            end = min(first + LANES, n_children)
            make_children(
                self,
                pool,
                parents[first:end],
                children[first:end],
                values[first:end],
                make_stream(self.seed, generation, block),
                threadid(),
            )
        return np.asarray(values)


cdef void make_children(
    Variation self,
    node_t[:, ::1] pool,
    const Py_ssize_t[:, ::1] parents,
    const Py_ssize_t[::1] children,
    double[:, ::1] values,
    Stream stream,
    int thread,
) noexcept nogil:
    """Breed a child for each lane. They mutate and are measured side by side."""
    cdef void* tally = scratch_of(self.tallies, thread)
    cdef node_t* table = &self.tables[thread, 0]
    cdef Py_ssize_t lane
    cdef double[LANES] cuts
    cdef Objectives value
    table += -(<size_t>table // sizeof(node_t)) % LANES  # no row spans two cache lines
    for lane in range(children.shape[0]):
        if random_unit(&stream) >= self.crossover_rate:
            copy_labels(pool[parents[lane, 0]], pool[children[lane]], pool.shape[1])
        elif parents.shape[1] == 4:
            crossover_of_four(pool, parents[lane], pool[children[lane]], &stream)
        else:
            crossover(
                pool, parents[lane], pool[children[lane]], <Accumulator>tally, &stream
            )
    lay_side_by_side(pool, children, 0, self.graph.n_nodes, table)
    mutate(self.graph, table, self.mutation_rate, cuts, <Accumulator>tally, &stream)
    for lane in range(children.shape[0]):
        copy_lane(table + lane, pool[children[lane]])
        value = objectives_of_cut(
            self.graph, pool[children[lane]], (<Accumulator>tally).links, cuts[lane]
        )
        values[lane, 0], values[lane, 1] = value.f1, value.f2


cdef inline void copy_lane(const node_t* lane, node_t[::1] labels) noexcept nogil:
    cdef Py_ssize_t node
    for node in range(labels.shape[0]):
        labels[node] = lane[node * LANES]


cdef void crossover(
    const node_t[:, ::1] pool,
    const Py_ssize_t[::1] parents,
    node_t[::1] child,
    Accumulator tally,
    Stream* stream,
) noexcept nogil:
    """Give each node the label that most parents give it, ties at random."""
    cdef node_t node, count
    cdef Py_ssize_t parent
    for node in range(child.shape[0]):
        count = 0
        for parent in range(parents.shape[0]):
            count = add_link(tally, count, pool[parents[parent], node], 1.0)
        child[node] = take_heaviest(tally, count, stream)


cdef void crossover_of_four(
    const node_t[:, ::1] pool,
    const Py_ssize_t[::1] parents,
    node_t[::1] child,
    Stream* stream,
) noexcept nogil:
    """The same vote without branches, which compilers turn into vector code."""
    cdef const node_t* first = &pool[parents[0], 0]
    cdef const node_t* second = &pool[parents[1], 0]
    cdef const node_t* third = &pool[parents[2], 0]
    cdef const node_t* fourth = &pool[parents[3], 0]
    cdef node_t node, a, b, c, d, draw, winner
    cdef node_t bits
    cdef Py_ssize_t block, place, n_blocks = child.shape[0] // 16
    # The child holds two random bits a node until the vote replaces them.
    for block in range(n_blocks):
        bits = <node_t>random_bits(stream)
        for place in range(16):
            child[16 * block + place] = bits & <node_t>(3U << 2 * place)
    for place in range(16 * n_blocks, child.shape[0]):
        child[place] = random_bits(stream) & 3
    for node in range(child.shape[0]):
        a, b, c, d = first[node], second[node], third[node], fourth[node]
        # A random parent wins, unless it stands alone against two that agree.
        draw = child[node]
        bits = draw & EVEN_BITS
        winner = pick(draw ^ bits, pick(bits, a, b), pick(bits, c, d))
        child[node] = pick(
            (winner == a) + (winner == b) + (winner == c) + (winner == d) > 1,
            winner,
            pick(
                (a == b) | (a == c) | (a == d),
                a,
                pick((b == c) | (b == d), b, pick(c == d, c, winner)),
            ),
        )


cdef inline node_t pick(int condition, node_t if_true, node_t if_false) noexcept nogil:
    return if_false ^ ((if_true ^ if_false) & -<node_t>(condition != 0))


cdef void mutate(
    CSRGraph graph,
    node_t* table,
    double rate,
    double* cuts,
    Accumulator tally,
    Stream* stream,
) noexcept nogil:
    """At this rate, give each node the label most common among its neighbours.

    Each lane's cut is counted on the way, where edges have no weights.
    """
    cdef Lanes lanes
    cdef offset_t n_edges = graph.offsets[graph.n_nodes] // 2
    cdef bint counts = not graph.weighted and n_edges <= INT32_MAX
    cdef node_t node, degree, n_open, lane, threshold = <node_t>(rate * (1 << 30))
    cdef const node_t* neighbors
    cdef double votes
    for lane in range(LANES):
        lanes.dice[lane] = <uint32_t>random_bits(stream) | 1
        lanes.inside[lane] = 0
    for node in range(graph.n_nodes):
        degree = n_neighbors(graph, node)
        if degree == 0:
            continue
        neighbors = &graph.neighbors[graph.offsets[node]]
        # With weights, a majority of the neighbours settles nothing.
        n_open = draw_open_lanes(
            table, node, neighbors, degree * counts, threshold, &lanes
        )
        if n_open == 0:
            continue
        if counts and degree <= min(n_open * VOTERS_PER_LANE, MOST_VOTERS):
            vote_in_lanes(table, node, neighbors, degree, &lanes)
            continue
        for lane in range(LANES):
            if lanes.is_open[lane]:
                votes = vote_in_one_lane(graph, table + lane, node, tally, stream)
                if counts:
                    lanes.inside[lane] += <node_t>votes - lanes.agreeing[lane]
    for lane in range(LANES):
        cuts[lane] = n_edges - lanes.inside[lane]
    if not counts:
        cut_weights(graph, table, 0, graph.n_nodes, cuts)


cdef inline double vote_in_one_lane(
    CSRGraph graph, node_t* lane, offset_t node, Accumulator tally, Stream* stream
) noexcept nogil:
    """Return the winner's votes."""
    cdef offset_t edge, neighbor
    cdef node_t index, count = 0
    cdef double votes = 0
    for edge in range(graph.offsets[node], graph.offsets[node + 1]):
        neighbor = graph.neighbors[edge]
        count = add_link(tally, count, lane[neighbor * LANES], weight_at(graph, edge))
    for index in range(count):
        votes = max(votes, tally.links[tally.touched[index]])
    lane[node * LANES] = take_heaviest(tally, count, stream)
    return votes
