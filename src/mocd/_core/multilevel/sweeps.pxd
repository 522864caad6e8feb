from libc.stdint cimport uint8_t, uint64_t

from mocd._core.accumulator cimport Accumulator
from mocd._core.csr cimport n_neighbors
from mocd._core.multilevel.level cimport Level
from mocd._core.null_model cimport Pending, Totals
from mocd._core.schedule cimport MOST_PARTS, Cut, Threads
from mocd._core.streams cimport Stream, scramble
from mocd._core.typedefs cimport node_t, offset_t


cdef enum:
    N_ROUNDS = 4  # one would oscillate, and many would keep threads waiting
    LONG_RUN_BITS = 5
    LONGEST_BLOCK = 128  # a long run for each round
    STAY = -1
    ALONE = -2  # a target: a new community


cdef class Sweeper:
    cdef Threads threads
    cdef tuple tallies
    cdef Totals totals
    cdef bint has_rounds  # whose nodes move at the same time, which only threads need
    cdef node_t checked_from  # so long a row has its move checked again, in order
    cdef uint8_t[::1] is_active
    cdef node_t[::1] targets, queue
    cdef node_t begins[MOST_PARTS]  # each part's places in the queue
    cdef node_t ends[MOST_PARTS]
    cdef bint has_ordered[MOST_PARTS]  # moves that cannot be made at once
    cdef int round, run_bits
    cdef uint64_t seed
    cdef double gain_unit
    cdef const node_t* labels
    cdef const uint8_t* first_active

    cdef void prepare(
        self,
        Level level,
        const node_t* labels,
        double resolution,
        const uint8_t* active,
    ) noexcept nogil
    cdef double sweep(self, Level level, Stream* stream) noexcept nogil
    cdef double visit(self, Level level, node_t node) noexcept nogil

    cdef double decide(self, Level level, Accumulator tally, node_t node) noexcept nogil
    cdef node_t vacant_label(self, Level level) noexcept nogil
    cdef bint gives_way(self, Level level, node_t node) noexcept nogil
    cdef bint is_outdated(self, Level level, node_t node) noexcept nogil
    cdef void commit(self, Level level, node_t node, Pending* pending) noexcept nogil


cdef inline offset_t run_of(Sweeper self, offset_t block, int round) noexcept nogil:
    """A block of nodes is a run of them for each round, in a random rotation."""
    return block * N_ROUNDS + (scramble(self.seed + block) + round) % N_ROUNDS


cdef inline bint is_checked(Sweeper self, Level level, node_t node) noexcept nogil:
    return n_neighbors(level, node) >= self.checked_from


cdef inline bint is_in_round(Sweeper self, node_t node) noexcept nogil:
    cdef node_t run = node >> self.run_bits
    return run_of(self, run // N_ROUNDS, self.round) == run
