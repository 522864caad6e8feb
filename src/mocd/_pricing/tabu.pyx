"""The tabu sweep, on a table of each mover's affinity to each community.

On a small graph every node is a mover. On a large one the table has a fixed size, and
the movers are the nodes whose best move loses least.
"""

cimport cython
from libc.math cimport INFINITY

import numpy as np

from mocd._core.accumulator cimport clear
from mocd._core.streams cimport random_below
from mocd._core.typedefs cimport offset_t
from mocd._pricing.state cimport ALONE, Totals, affinity, low_rank

cdef enum:
    TABLE_SIZE = 16384
    LEAST_MOVERS = 4
    POLL_PERIOD = 32  # on a small graph, reading the time is much of a move
    SPARE_COLUMNS = 8  # for new communities
    PATIENCE = 800  # steps without a new best, idle ones too, that end the sweep
    PATIENCE_PER_MOVER = 5  # among few movers, a long walk only goes round


cdef struct Move:
    node_t mover
    node_t target
    double gain


@cython.final
cdef class Tabu:
    def __init__(self, Steps steps, max_steps, tenure, losing_period):
        n_nodes = steps.state.n_nodes
        self.steps, self.state = steps, steps.state
        self.max_steps, self.tenure = max_steps, tenure
        self.losing_period = losing_period
        self.table = np.empty(max(TABLE_SIZE, LEAST_MOVERS * (n_nodes + 2)))
        self.row, self.attachments, self.volumes, self.duals = np.empty((4, n_nodes))
        self.mover_of, self.best_labels = np.empty((2, n_nodes), dtype=np.int32)
        self.forbidden_until = np.empty(n_nodes, dtype=np.int64)

    cpdef Sweep sweep(self) noexcept nogil:
        """Take the best allowed move, again and again; end in the best state met."""
        cdef int64_t n_steps = 0, clock = 0
        cdef int n_losing = 0, n_all_losing = 0
        cdef double gained = 0, record = 0
        cdef Move move
        fill_table(self, self.state)
        keep_labels(self)
        cdef int patience = min(PATIENCE_PER_MOVER * self.n_movers, PATIENCE)
        while n_steps < self.max_steps:
            if clock % POLL_PERIOD == 0 and self.steps.deadline.expired():
                break
            move = best_move(self, clock, record - gained + self.state.noise)
            if move.gain <= self.state.noise:
                if move.mover < 0 or self.losing_period == 0:
                    break
                if <int64_t>n_losing * self.losing_period >= patience:
                    break
                # Steps pass idle until the next one that may lose.
                n_steps += self.losing_period - 1 - n_steps % self.losing_period
                n_losing += 1
                if n_steps >= self.max_steps:
                    break
                n_all_losing += 1
            n_steps += 1
            clock += 1
            make_move(self, self.state, move, clock)
            gained += move.gain
            if gained > record + self.state.noise:
                record, n_losing = gained, 0
                keep_labels(self)
        restore_labels(self)
        self.state.gained += record
        return Sweep(min(n_steps, self.max_steps), clock, n_all_losing)


cdef void fill_table(Tabu self, State state) noexcept nogil:
    cdef node_t mover, node, label, count
    self.n_columns = min(state.reset() + SPARE_COLUMNS, state.n_nodes + 2)
    self.n_movers = min(state.n_nodes, max(LEAST_MOVERS, TABLE_SIZE // self.n_columns))
    self.steps.order_lowest_keys(self.n_movers)
    self.mover_of[:] = -1
    for mover in range(self.n_movers):
        node = self.steps.order[mover]
        self.mover_of[node] = mover
        self.forbidden_until[mover] = 0
        self.volumes[mover] = state.nodes[node].volume
        self.duals[mover] = state.nodes[node].dual
        count = state.gather(state.tally, 0, node)
        for label in range(self.n_columns):
            cell(self, label, mover)[0] = affinity(
                state, state.tally, state.nodes[node], label
            )
        # Its own community is kept apart, so that the best target is a plain maximum.
        cell(self, state.labels[node], mover)[0] = -INFINITY
        self.attachments[mover] = state.attachment(state.tally, node)
        clear(state.tally, count)


cdef inline double* cell(Tabu self, node_t label, node_t mover) noexcept nogil:
    return &self.table[<offset_t>label * self.n_movers + mover]


cdef Move best_move(Tabu self, int64_t clock, double aspiration) noexcept nogil:
    """A node that has just moved stays, unless it gains more than the `aspiration`."""
    cdef Move best = Move(-1, -1, -INFINITY)
    cdef node_t mover, label, own, fresh = self.state.vacant[self.state.n_vacant - 1]
    cdef double gain
    cdef double* column
    cdef double* top = &self.row[0]
    cdef const double* attachments = &self.attachments[0]
    cdef node_t n_movers = self.n_movers
    for mover in range(n_movers):
        top[mover] = -INFINITY
    for label in range(self.n_columns):
        column = cell(self, label, 0)
        for mover in range(n_movers if self.state.communities[label].size else 0):
            top[mover] = column[mover] if column[mover] > top[mover] else top[mover]
    for mover in range(n_movers):
        if 2 * (max(top[mover], 0.0) - attachments[mover]) <= best.gain:
            continue
        own = self.state.labels[self.steps.order[mover]]
        if fresh < self.n_columns and self.state.communities[own].size > 1:
            top[mover] = max(top[mover], 0.0)
        gain = 2 * (top[mover] - attachments[mover])
        if gain > best.gain and (
            gain > aspiration or clock >= self.forbidden_until[mover]
        ):
            best = Move(mover, fresh, gain)
    for label in range(self.n_columns if best.mover >= 0 else 0):
        if self.state.communities[label].size:
            if cell(self, label, best.mover)[0] == top[best.mover]:
                best.target = label
    return best


cdef void make_move(Tabu self, State state, Move move, int64_t clock) noexcept nogil:
    cdef node_t mover, node = self.steps.order[move.mover], own = state.labels[node]
    cdef offset_t edge
    cdef double* source = cell(self, own, 0)
    cdef double* target = cell(self, move.target, 0)
    cdef double* row = &self.row[0]
    cdef double* attachments = &self.attachments[0]
    cdef Totals moved = state.nodes[node]
    cdef double joined, left
    for mover in range(self.n_movers):
        row[mover] = low_rank(moved, Totals(1, self.volumes[mover], self.duals[mover]))
    for edge in range(state.offsets[node], state.offsets[node + 1]):
        if self.mover_of[state.neighbors[edge]] >= 0:
            row[self.mover_of[state.neighbors[edge]]] += state.weights[edge]
    row[move.mover] = 0
    for mover in range(self.n_movers):
        joined = left = row[mover]
        source[mover] -= left
        target[mover] += joined
        joined = joined if target[mover] == -INFINITY else 0
        left = left if source[mover] == -INFINITY else 0
        attachments[mover] += joined - left
    source[move.mover] = self.attachments[move.mover]
    self.attachments[move.mover] += move.gain / 2
    target[move.mover] = -INFINITY
    state.place(node, move.target if state.communities[move.target].size else ALONE)
    # A tenure that varies keeps the sweep out of cycles, and makes each sweep another.
    self.forbidden_until[move.mover] = clock + self.tenure + random_below(
        &self.steps.stream, min(4 * <int64_t>self.tenure, self.n_movers // 3) + 1
    )


cdef void keep_labels(Tabu self) noexcept nogil:
    cdef node_t mover
    for mover in range(self.n_movers):
        self.best_labels[mover] = self.state.labels[self.steps.order[mover]]


cdef void restore_labels(Tabu self) noexcept nogil:
    cdef node_t mover
    for mover in range(self.n_movers):
        self.state.labels[self.steps.order[mover]] = self.best_labels[mover]
    self.state.reset()
