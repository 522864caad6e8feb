"""MOCD-PSO's particles: each node links to the neighbour at one place in its row."""

cimport cython
from cython.parallel cimport prange, threadid
from libc.math cimport atanh, fabsf, pow

import numpy as np

from mocd._core.csr cimport CSRGraph, entry_of, n_neighbors, prefetch_queue
from mocd._core.measures cimport Scorer
from mocd._core.partition cimport compact, copy_labels, make_singletons, root_of
from mocd._core.streams cimport Stream, make_stream, random_below, random_unit
from mocd._core.deadline cimport Deadline
from mocd._core.schedule cimport scratch_of
from mocd._core.typedefs cimport node_t, offset_t

cdef float FASTEST = 4, SLOWEST = 1e-6  # slower would become subnormal, which is slow


@cython.final
cdef class ParticleMover:
    """Moves and scores particles, with one of `scorers` a thread."""

    cdef CSRGraph graph
    cdef Deadline deadline
    cdef unsigned long long seed
    cdef int n_threads
    cdef tuple scorers
    cdef float inertia, cognitive, social, least_speed
    cdef node_t[:, ::1] scratch

    def __init__(
        self,
        CSRGraph graph,
        Deadline deadline,
        seed,
        scorers,
        inertia,
        cognitive,
        social,
        threshold,
    ):
        self.graph = graph
        self.deadline = deadline
        self.seed = seed
        self.scorers = scorers
        self.n_threads = len(scorers)
        self.inertia, self.cognitive, self.social = inertia, cognitive, social
        self.least_speed = 2 * atanh(threshold)  # where |tanh(v / 2)| passes it
        self.scratch = np.empty((self.n_threads, graph.n_nodes + 1), dtype=np.int32)

    def encode(self, const node_t[:, ::1] partitions, firsts=0):
        """Return positions for the partitions; a lone node joins a neighbour.

        Each row's trees grow from the nodes that follow its one of `firsts`.
        """
        cdef node_t[::1] first = np.resize(firsts, len(partitions)).astype(np.int32)
        cdef node_t[:, ::1] positions = np.empty_like(partitions)
        cdef Py_ssize_t row
        for row in prange(
            partitions.shape[0],
            nogil=True,
            num_threads=self.n_threads,
            schedule="dynamic",
        ):
            span_communities(
                self.graph,
                partitions[row],
                positions[row],
                first[row],
                self.scratch[threadid()],
            )
        return np.asarray(positions)

    def decode(self, const node_t[:, ::1] positions):
        """Return the connected components of each position's links."""
        cdef node_t[:, ::1] partitions = np.empty_like(positions)
        cdef Py_ssize_t row
        for row in prange(positions.shape[0], nogil=True, num_threads=self.n_threads):
            follow_links(
                self.graph, positions[row], partitions[row], self.scratch[threadid()]
            )
        return np.asarray(partitions)

    def move(
        self,
        node_t[:, ::1] positions,
        float[:, ::1] velocities,
        const node_t[:, ::1] bests,
        const node_t[::1] leader,
        const node_t[:, ::1] forests,
        const Py_ssize_t[::1] bases,
        node_t[:, ::1] partitions,
        long generation,
    ):
        """Move every particle and fill its partition; return the measures.

        A particle with a base of 0 or more is a scout, and sets out from that row of
        `forests`. One whose base is below -1 rests. It gets NaN, as does one that there
        was no time for.
        """
        cdef double[:, ::1] values = np.full(
            (positions.shape[0], len((<Scorer>self.scorers[0]).measures)), np.nan
        )
        cdef Py_ssize_t row
        cdef Stream stream
        cdef int thread
        for row in prange(
            positions.shape[0],
            nogil=True,
            num_threads=self.n_threads,
            schedule="dynamic",
        ):
            if bases[row] < -1 or self.deadline.expired():
                continue
            thread = threadid()
            stream = make_stream(self.seed, generation, row)
            if bases[row] >= 0:
                send_scout(self.graph, forests[bases[row]], positions[row], &stream)
            else:
                accelerate(
                    self, velocities[row], positions[row], bests[row], leader, &stream
                )
            follow_links(
                self.graph, positions[row], partitions[row], self.scratch[thread]
            )
            (<Scorer>scratch_of(self.scorers, thread)).score(
                partitions[row], values[row]
            )
        return np.asarray(values)


cdef void accelerate(
    ParticleMover self,
    float[::1] velocity,
    node_t[::1] position,
    const node_t[::1] best,
    const node_t[::1] leader,
    Stream* stream,
) noexcept nogil:
    """The velocity rule, and the position rule for the nodes that are fast enough."""
    cdef float speed, own_pull = self.cognitive * random_unit(stream)
    cdef float leader_pull = self.social * random_unit(stream)
    cdef node_t node
    for node in range(self.graph.n_nodes):
        speed = (
            self.inertia * velocity[node]
            + own_pull * (best[node] - position[node])
            + leader_pull * (leader[node] - position[node])
        )
        velocity[node] = min(max(speed, -FASTEST), FASTEST) * (fabsf(speed) > SLOWEST)
        if fabsf(velocity[node]) > self.least_speed:
            relink(self.graph, position, node, stream)


cdef void send_scout(
    CSRGraph graph, const node_t[::1] forest, node_t[::1] position, Stream* stream
) noexcept nogil:
    """Take the links of the forest, and relink a few nodes."""
    copy_labels(forest, position, graph.n_nodes)
    for _ in range(<int>pow(graph.n_nodes + 16.0, 0.5 * random_unit(stream))):
        relink(graph, position, random_below(stream, graph.n_nodes), stream)


cdef inline void relink(
    CSRGraph graph, node_t[::1] position, node_t node, Stream* stream
) noexcept nogil:
    """Link to a random neighbour other than the present one."""
    cdef node_t place
    if n_neighbors(graph, node) > 1:
        place = random_below(stream, n_neighbors(graph, node) - 1)
        position[node] = place + (place >= position[node])


cdef void span_communities(
    CSRGraph graph,
    const node_t[::1] labels,
    node_t[::1] position,
    node_t first,
    node_t[::1] queue,
) noexcept nogil:
    """Link each community into a breadth-first tree, seeking roots from `first` on.

    A node's position holds its label, inverted, until it is reached. While it waits in
    the queue, which has a spare place, its position holds its parent.
    """
    cdef node_t step, root, head, tail, mark, n_nodes = graph.n_nodes
    for root in range(n_nodes):
        position[root] = ~labels[root]
    for step in range(n_nodes):
        root = first + step if step < n_nodes - first else step - (n_nodes - first)
        if position[root] >= 0:
            continue
        mark, position[root] = position[root], root
        queue[0] = root
        head, tail = 0, 1
        while head < tail:
            prefetch_queue(graph, queue, head, tail)
            tail = adopt_neighbors(graph, mark, position, queue, queue[head], tail)
            head += 1
        if tail > 1:
            position[root] = entry_of(graph, root, queue[1]) - graph.offsets[root]


cdef inline node_t adopt_neighbors(
    CSRGraph graph,
    node_t mark,
    node_t[::1] position,
    node_t[::1] queue,
    node_t node,
    node_t tail,
) noexcept nogil:
    cdef node_t neighbor, place = 0, parent = position[node], is_new
    cdef offset_t edge, start = graph.offsets[node]
    for edge in range(start, graph.offsets[node + 1]):
        neighbor = graph.neighbors[edge]
        place += neighbor < parent
        is_new = position[neighbor] == mark  # too unpredictable for a branch
        position[neighbor] ^= (mark ^ node) & -is_new
        queue[tail] = neighbor
        tail += is_new
    position[node] = place if parent != node else 0
    return tail


cdef void follow_links(
    CSRGraph graph, const node_t[::1] position, node_t[::1] labels, node_t[::1] scratch
) noexcept nogil:
    """Union-find, in which a parent always has a lower number than its child."""
    cdef node_t node, one, other
    make_singletons(labels, graph.n_nodes)
    for node in range(graph.n_nodes):
        if n_neighbors(graph, node) > 0:
            one = root_of(labels, node)
            other = graph.neighbors[graph.offsets[node] + position[node]]
            other = root_of(labels, other)
            labels[max(one, other)] = min(one, other)
    for node in range(graph.n_nodes):
        labels[node] = labels[labels[node]]
    compact(labels, graph.n_nodes, scratch)
