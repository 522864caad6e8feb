"""PRISM's particles: a label and a momentum for each node."""

cimport cython
from cython.parallel cimport prange, threadid
from libc.math cimport fabsf
from libc.stdint cimport uint32_t

import numpy as np

from mocd._core.accumulator cimport (
    Accumulator,
    gather,
    neighbor_majority,
    take_heaviest,
)
from mocd._core.csr cimport CSRGraph, n_neighbors, weight_at
from mocd._core.objectives cimport Objectives, objectives_of_cut
from mocd._core.partition cimport make_singletons, name_after_hubs
from mocd._core.streams cimport (
    Stream,
    make_stream,
    random_between,
    random_bits,
    random_unit,
    sample_nodes,
    shuffle,
)
from mocd._core.deadline cimport Deadline
from mocd._core.schedule cimport scratch_of
from mocd._core.typedefs cimport node_t, offset_t

cdef double TURBULENT_SHARE = 0.15, TURBULENCE = 0.2
cdef float LEAST_MOMENTUM = 1e-9  # below it lie subnormal numbers, which are slow
cdef enum:
    N_DICE = 64


cdef struct Particle:
    node_t* labels
    float* momenta
    const node_t* best
    const node_t* leader
    float constriction, inertia, own_pull, leader_pull


@cython.final
cdef class ParticleMover:
    """Particles are measured on `graph`. They vote on `voters`, which has its edges.

    If it `aligns`, communities are named after their hubs, so that labels compare.
    """

    cdef CSRGraph graph, voters
    cdef bint aligns
    cdef Deadline deadline
    cdef unsigned long long seed
    cdef int n_threads
    cdef tuple tallies
    cdef node_t[:, ::1] scratch

    def __init__(
        self,
        CSRGraph graph,
        Deadline deadline,
        seed,
        n_threads,
        CSRGraph voters,
        bint aligns,
    ):
        self.voters = voters
        self.aligns = aligns
        self.graph = graph
        self.deadline = deadline
        self.seed = seed
        self.n_threads = n_threads
        self.tallies = tuple([Accumulator(graph.n_nodes) for _ in range(n_threads)])
        self.scratch = np.empty((n_threads, graph.n_nodes), dtype=np.int32)

    def propagate(self, int n_sweeps):
        """Return the labels after this many sweeps of label propagation."""
        cdef node_t[::1] labels = np.arange(self.graph.n_nodes, dtype=np.int32)
        cdef node_t[::1] order = self.scratch[0]
        cdef Accumulator tally = self.tallies[0]
        cdef Stream stream = make_stream(self.seed, 0, 0)
        cdef node_t place
        with nogil:
            make_singletons(order, self.graph.n_nodes)
            for _ in range(n_sweeps):
                if self.deadline.expired():
                    break
                shuffle(order, self.graph.n_nodes, &stream)
                for place in range(self.graph.n_nodes):
                    labels[order[place]] = neighbor_majority(
                        tally, self.voters, labels, order[place], &stream
                    )
        return np.asarray(labels)

    def move(
        self,
        node_t[:, ::1] positions,
        const double[:, ::1] f1_f2,
        float[:, ::1] momenta,
        const node_t[:, ::1] bests,
        const node_t[:, ::1] archive,
        const Py_ssize_t[::1] leaders,
        double constriction,
        long generation,
    ):
        """Move every particle, given its (f1, f2); return the new ones.

        One whose leader is below 0 rests. It gets NaN, as it does if time runs out.
        """
        cdef Py_ssize_t row, size = positions.shape[0]
        cdef double[:, ::1] values = np.full((size, 2), np.nan)
        cdef Objectives value
        for row in prange(
            size, nogil=True, num_threads=self.n_threads, schedule="dynamic"
        ):
            if leaders[row] < 0 or self.deadline.expired():
                continue
            value = move_particle(
                self,
                Particle(
                    &positions[row, 0],
                    &momenta[row, 0],
                    &bests[row, 0],
                    &archive[leaders[row], 0],
                    constriction,
                    0,
                    0,
                    0,
                ),
                positions[row],
                Objectives(f1_f2[row, 0], f1_f2[row, 1]),
                row >= (1 - TURBULENT_SHARE) * size,
                make_stream(self.seed, generation, row),
                threadid(),
            )
            values[row, 0], values[row, 1] = value.f1, value.f2
        return np.asarray(values)


cdef Objectives move_particle(
    ParticleMover self,
    Particle particle,
    node_t[::1] labels,
    Objectives before,
    bint is_turbulent,
    Stream stream,
    int thread,
) noexcept nogil:
    cdef void* tally = scratch_of(self.tallies, thread)
    cdef node_t* nodes = &self.scratch[thread, 0]
    cdef node_t index, label, n_nodes = self.graph.n_nodes
    cdef double cut = before.f1 * self.graph.volume / 2
    particle.inertia = random_between(&stream, 0.1, 0.4)
    particle.own_pull = random_between(&stream, 1.5, 2.5) * random_unit(&stream)
    particle.leader_pull = random_between(&stream, 1.5, 2.5) * random_unit(&stream)
    update_momenta(particle, n_nodes)
    for index in range(draw_movers(particle.momenta, n_nodes, nodes, &stream)):
        label = biased_vote(
            self.voters, particle, labels, nodes[index], <Accumulator>tally, &stream
        )
        cut += relabel(self.graph, labels, nodes[index], label)
    if is_turbulent:
        for index in range(
            sample_nodes(&stream, n_nodes, TURBULENCE, self.scratch[thread])
        ):
            label = neighbor_majority(
                <Accumulator>tally, self.voters, labels, nodes[index], &stream
            )
            cut += relabel(self.graph, labels, nodes[index], label)
    if self.aligns:
        name_after_hubs(self.graph, labels, self.scratch[thread])
    return objectives_of_cut(self.graph, labels, (<Accumulator>tally).links, cut)


cdef inline double relabel(
    CSRGraph graph, node_t[::1] labels, node_t node, node_t label
) noexcept nogil:
    """Return how much the cut grows."""
    cdef node_t other, own = labels[node]
    cdef offset_t edge
    cdef double growth = 0
    if label != own:
        for edge in range(graph.offsets[node], graph.offsets[node + 1]):
            other = labels[graph.neighbors[edge]]
            growth += weight_at(graph, edge) * (<int>(other == own) - (other == label))
        labels[node] = label
    return growth


cdef node_t draw_movers(
    const float* momenta, node_t n_nodes, node_t* movers, Stream* stream
) noexcept nogil:
    """List each node with its momentum as the probability; return how many.

    The draws are from many xorshift generators, which compilers turn into vector code.
    """
    cdef uint32_t[N_DICE] dice
    cdef node_t[N_DICE] is_drawn
    cdef uint32_t die
    cdef node_t n_drawn = 0
    cdef offset_t place, size, first = 0, count = 0
    cdef float sides = 1 << 24
    for place in range(min(n_nodes, N_DICE)):
        dice[place] = <uint32_t>random_bits(stream) | 1
    while first < n_nodes:
        size = min(n_nodes - first, N_DICE)
        for place in range(size):
            die = dice[place] ^ dice[place] << 13
            die ^= die >> 17
            dice[place] = die = die ^ die << 5
            is_drawn[place] = <float><node_t>(die >> 8) < momenta[first + place] * sides
            n_drawn += is_drawn[place]
        place = 0
        while count < n_drawn:  # a particle near its guides has few to list
            movers[count] = <node_t>(first + place)
            count += is_drawn[place]
            place += 1
        first += size
    return <node_t>count


cdef void update_momenta(Particle particle, node_t n_nodes) noexcept nogil:
    """Pulls are in fixed point and the clamp has no branch, so this is vector code."""
    cdef offset_t node
    cdef float velocity, excess, fastest = 0.3, memory = 0.7, half = 0.5
    cdef float unit = 1.0 / (1 << 24), least = LEAST_MOMENTUM
    cdef node_t pull, own = <node_t>(0.1 * particle.own_pull / unit)
    cdef node_t leader = <node_t>(0.1 * particle.leader_pull / unit)
    for node in range(n_nodes):
        pull = own & -<node_t>(particle.best[node] != particle.labels[node])
        pull += leader & -<node_t>(particle.leader[node] != particle.labels[node])
        velocity = least + particle.constriction * (
            particle.inertia * particle.momenta[node] + pull * unit
        )
        excess = velocity - fastest
        velocity -= half * (excess + fabsf(excess))
        particle.momenta[node] = velocity + memory * (particle.momenta[node] - velocity)


cdef inline bint is_settled(
    CSRGraph graph, Particle particle, const node_t[::1] labels, node_t node
) noexcept nogil:
    """Whether the node's own label must win, by a count that is cheaper than a vote."""
    cdef node_t label, own = labels[node], best = particle.best[node]
    cdef node_t leader = particle.leader[node], n_own = 0, n_best = 0, n_leader = 0
    cdef offset_t edge
    for edge in range(graph.offsets[node], graph.offsets[node + 1]):
        label = labels[graph.neighbors[edge]]
        n_own += label == own
        n_best += label == best
        n_leader += label == leader
    cdef float rival = n_neighbors(graph, node) - n_own
    rival += particle.own_pull * ((n_best > 0) & (best != own))
    rival += particle.leader_pull * ((n_leader > 0) & (leader != own))
    return n_own > rival


cdef inline node_t biased_vote(
    CSRGraph graph,
    Particle particle,
    node_t[::1] labels,
    node_t node,
    Accumulator tally,
    Stream* stream,
) noexcept nogil:
    """Return the neighbours' heaviest label; a pull counts as that many mean edges."""
    if not graph.weighted and is_settled(graph, particle, labels, node):
        return labels[node]
    cdef node_t count = gather(tally, 0, graph, labels, node)
    if count == 0:
        return labels[node]
    cdef double mean_weight = graph.degrees[node] / n_neighbors(graph, node)
    if tally.links[particle.best[node]] > 0:
        tally.links[particle.best[node]] += particle.own_pull * mean_weight
    if tally.links[particle.leader[node]] > 0:
        tally.links[particle.leader[node]] += particle.leader_pull * mean_weight
    return take_heaviest(tally, count, stream)
