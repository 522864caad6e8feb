"""PRISM's particles: a label and a momentum for each node."""

cimport cython
from cython.parallel cimport prange, threadid
from libc.stdint cimport uint8_t

import numpy as np

from mocd._core.objectives import finished_objectives

from mocd._core.accumulator cimport (
    Accumulator,
    gather,
    neighbor_majority,
    take_heaviest,
)
from mocd._core.csr cimport CSRGraph, n_neighbors
from mocd._core.partition cimport make_singletons, name_after_hubs
from mocd._core.streams cimport (
    Stream,
    make_stream,
    random_between,
    random_unit,
    sample_nodes,
    shuffle,
)
from mocd._core.deadline cimport Deadline
from mocd._core.threads cimport scratch_of
from mocd._core.typedefs cimport node_t

cdef double TURBULENT_SHARE = 0.15, TURBULENCE = 0.2
cdef float LEAST_MOMENTUM = 1e-9  # below it lie subnormal numbers, which are slow


cdef struct Particle:
    node_t* labels
    float* momenta
    const node_t* best
    const node_t* leader
    float constriction, inertia, own_pull, leader_pull


@cython.final
cdef class ParticleMover:
    cdef CSRGraph graph
    cdef Deadline deadline
    cdef unsigned long long seed
    cdef int n_threads
    cdef tuple tallies
    cdef node_t[:, ::1] scratch

    def __init__(self, CSRGraph graph, Deadline deadline, seed, n_threads):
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
                        tally, self.graph, labels, order[place], &stream
                    )
        return np.asarray(labels)

    def move(
        self,
        node_t[:, ::1] positions,
        float[:, ::1] momenta,
        const node_t[:, ::1] bests,
        const node_t[:, ::1] archive,
        const Py_ssize_t[::1] leaders,
        double constriction,
        long generation,
    ):
        """Move every particle; return their (f1, f2).

        One whose leader is below 0 rests. It gets NaN, as it does if time runs out.
        """
        cdef Py_ssize_t row, size = positions.shape[0]
        cdef uint8_t[::1] has_moved = np.zeros(size, dtype=np.uint8)
        for row in prange(
            size, nogil=True, num_threads=self.n_threads, schedule="dynamic"
        ):
            if leaders[row] < 0 or self.deadline.expired():
                continue
            move_particle(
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
                row >= (1 - TURBULENT_SHARE) * size,
                make_stream(self.seed, generation, row),
                threadid(),
            )
            has_moved[row] = True
        return finished_objectives(
            self.graph, positions, range(size), has_moved, self.n_threads
        )


cdef void move_particle(
    ParticleMover self,
    Particle particle,
    node_t[::1] labels,
    bint is_turbulent,
    Stream stream,
    int thread,
) noexcept nogil:
    cdef void* tally = scratch_of(self.tallies, thread)
    cdef node_t index, node, n_nodes = self.graph.n_nodes
    particle.inertia = random_between(&stream, 0.1, 0.4)
    particle.own_pull = random_between(&stream, 1.5, 2.5) * random_unit(&stream)
    particle.leader_pull = random_between(&stream, 1.5, 2.5) * random_unit(&stream)
    update_momenta(particle, n_nodes)
    for node in range(n_nodes):
        if random_unit(&stream) < particle.momenta[node]:
            biased_vote(self.graph, particle, labels, node, <Accumulator>tally, &stream)
    if is_turbulent:
        for index in range(
            sample_nodes(&stream, n_nodes, TURBULENCE, self.scratch[thread])
        ):
            node = self.scratch[thread, index]
            labels[node] = neighbor_majority(
                <Accumulator>tally, self.graph, labels, node, &stream
            )
    name_after_hubs(self.graph, labels, self.scratch[thread])


cdef void update_momenta(Particle particle, node_t n_nodes) noexcept nogil:
    cdef node_t node
    cdef float velocity, fastest = 0.3, memory = 0.7
    cdef float own = 0.1 * particle.own_pull, leader = 0.1 * particle.leader_pull
    for node in range(n_nodes):
        velocity = particle.constriction * (
            particle.inertia * particle.momenta[node]
            + own * (particle.best[node] != particle.labels[node])
            + leader * (particle.leader[node] != particle.labels[node])
        )
        velocity = min(velocity + LEAST_MOMENTUM, fastest)
        particle.momenta[node] = velocity + memory * (particle.momenta[node] - velocity)


cdef inline void biased_vote(
    CSRGraph graph,
    Particle particle,
    node_t[::1] labels,
    node_t node,
    Accumulator tally,
    Stream* stream,
) noexcept nogil:
    """Take the neighbours' heaviest label, counting a pull as that many mean edges."""
    cdef node_t count = gather(tally, 0, graph, labels, node)
    if count == 0:
        return
    cdef double mean_weight = graph.degrees[node] / n_neighbors(graph, node)
    if tally.links[particle.best[node]] > 0:
        tally.links[particle.best[node]] += particle.own_pull * mean_weight
    if tally.links[particle.leader[node]] > 0:
        tally.links[particle.leader[node]] += particle.leader_pull * mean_weight
    labels[node] = take_heaviest(tally, count, stream)
