"""HP-MOCD's published operators: crossover by vote, and mutation to the majority."""

cimport cython
from cython.parallel cimport prange, threadid
from libc.stdint cimport uint8_t, uint32_t

import numpy as np

from mocd._core.objectives import finished_objectives

from mocd._core.accumulator cimport (
    Accumulator,
    add_link,
    neighbor_majority,
    take_heaviest,
)
from mocd._core.csr cimport CSRGraph
from mocd._core.partition cimport copy_labels
from mocd._core.streams cimport (
    Stream,
    make_stream,
    random_bits,
    random_unit,
    sample_nodes,
)
from mocd._core.deadline cimport Deadline
from mocd._core.threads cimport scratch_of
from mocd._core.typedefs cimport node_t


@cython.final
cdef class Variation:
    cdef CSRGraph graph
    cdef Deadline deadline
    cdef unsigned long long seed
    cdef int n_threads
    cdef double crossover_rate, mutation_rate
    cdef tuple tallies
    cdef node_t[:, ::1] mutated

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
        self.mutated = np.empty((n_threads, graph.n_nodes), dtype=np.int32)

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
        cdef uint8_t[::1] is_born = np.zeros(children.shape[0], dtype=np.uint8)
        cdef Py_ssize_t child, n_children = children.shape[0]
        for child in prange(
            n_children, nogil=True, num_threads=self.n_threads, schedule="dynamic"
        ):
            if self.deadline.expired():
                continue
            make_child(
                self,
                pool,
                parents[child],
                pool[children[child]],
                make_stream(self.seed, generation, child),
                threadid(),
            )
            is_born[child] = True
        return finished_objectives(self.graph, pool, children, is_born, self.n_threads)


cdef void make_child(
    Variation self,
    const node_t[:, ::1] pool,
    const Py_ssize_t[::1] parents,
    node_t[::1] child,
    Stream stream,
    int thread,
) noexcept nogil:
    cdef void* tally = scratch_of(self.tallies, thread)
    if random_unit(&stream) >= self.crossover_rate:
        copy_labels(pool[parents[0]], child, self.graph.n_nodes)
    elif parents.shape[0] == 4:
        crossover_of_four(pool, parents, child, &stream)
    else:
        crossover(pool, parents, child, <Accumulator>tally, &stream)
    mutate(self, child, self.mutated[thread], <Accumulator>tally, &stream)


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
    cdef uint32_t bits = 0
    # The child holds two random bits a node until the vote replaces them.
    for node in range(child.shape[0]):
        bits = bits >> 2 if node & 15 else <uint32_t>random_bits(stream)
        child[node] = bits & 3
    for node in range(child.shape[0]):
        a, b, c, d = first[node], second[node], third[node], fourth[node]
        # A random parent wins, unless it stands alone against two that agree.
        draw = child[node]
        winner = pick(draw & 2, pick(draw & 1, a, b), pick(draw & 1, c, d))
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
    Variation self,
    node_t[::1] child,
    node_t[::1] nodes,
    Accumulator tally,
    Stream* stream,
) noexcept nogil:
    cdef node_t index
    for index in range(sample_nodes(stream, child.shape[0], self.mutation_rate, nodes)):
        child[nodes[index]] = neighbor_majority(
            tally, self.graph, child, nodes[index], stream
        )
