"""Restarts, rounds and passes of the reduced-cost search."""

cimport cython
from cython.parallel cimport prange, threadid
from libc.math cimport INFINITY, ceil

import numpy as np

from mocd._core.multilevel.engine cimport Engine, cycle_at
from mocd._core.partition cimport copy_labels, make_singletons
from mocd._core.streams cimport make_stream
from mocd._core.threads cimport scratch_of
from mocd._core.typedefs cimport node_t
from mocd._pricing.state cimport State
from mocd._pricing.steps cimport Steps
from mocd._pricing.tabu cimport Tabu

cdef double PERTURBED_SHARE = 0.15


@cython.final
cdef class Searcher:
    """One thread's search. `engine` works on the attracting part of W."""

    cdef State state
    cdef Steps steps
    cdef Tabu tabu
    cdef Engine engine
    cdef node_t[::1] spare
    cdef int max_passes, split_trigger
    cdef double shake_fraction
    cdef bint engine_pays

    def __init__(self, State state, Engine engine, settings):
        self.state = state
        self.engine = engine
        self.steps = Steps(state, engine.deadline)
        self.tabu = Tabu(
            self.steps,
            settings.max_tabu_steps,
            settings.tabu_tenure,
            settings.allow_non_improving_every,
        )
        self.spare = np.empty(state.n_nodes, dtype=np.int32)
        self.max_passes = settings.max_local_passes
        self.split_trigger = settings.split_trigger_no_improve_passes
        self.shake_fraction = settings.shake_fraction


def run_restarts(
    tuple searchers,
    const node_t[::1] start,
    Py_ssize_t n_restarts,
    Py_ssize_t n_rounds,
    unsigned long long seed,
):
    """Return each restart's best labels, and each round's score and number of passes.

    Scores are counted from that of `start`.
    """
    cdef node_t[:, ::1] bests = np.repeat([start], n_restarts, axis=0)
    cdef double[:, :, ::1] rounds = np.zeros((n_restarts, n_rounds, 2))
    cdef int n_threads = len(searchers)
    cdef Py_ssize_t restart
    for restart in prange(
        n_restarts, nogil=True, num_threads=n_threads, schedule="dynamic"
    ):
        run_restart(
            <Searcher>scratch_of(searchers, threadid()),
            bests[restart],
            rounds[restart],
            restart,
            seed,
        )
    return np.asarray(bests), np.asarray(rounds)


cdef int run_restart(
    Searcher self,
    node_t[::1] best,
    double[:, ::1] rounds,
    Py_ssize_t restart,
    unsigned long long seed,
) except -1 nogil:
    cdef node_t n_nodes = self.state.n_nodes
    cdef Py_ssize_t index
    self.steps.stream = make_stream(seed, 0, restart)
    copy_labels(best, self.state.labels, n_nodes)
    self.state.reset()
    self.state.gained = 0
    self.engine_pays = True
    cdef double score, record = -INFINITY, origin = self.state.score()
    if restart == 1:
        make_singletons(self.state.labels, n_nodes)
    elif restart > 1:
        self.steps.perturb(<node_t>ceil(PERTURBED_SHARE * n_nodes))
    for index in range(rounds.shape[0]):
        if self.steps.deadline.expired():
            break
        if index > 0:
            self.steps.shake(<node_t>ceil(self.shake_fraction * n_nodes))
        rounds[index, 1] = run_round(self)
        # The exact score decides, so that rounding in the gains never builds up.
        score = self.state.score()
        rounds[index, 0] = score - origin
        if score > record + self.state.noise:
            record = score
            copy_labels(self.state.labels, best, n_nodes)
    return 0


cdef int run_round(Searcher self) except -1 nogil:
    """Return the number of passes."""
    cdef int n_passes = 0, n_idle = 0
    cdef double before
    while n_passes < self.max_passes and not self.steps.deadline.expired():
        n_passes += 1
        before = self.state.gained
        # After an idle pass nothing has changed, and only the sweep has a random part.
        if n_idle == 0:
            self.engine_pays = self.engine_pays and try_multilevel(self)
            self.steps.descend()
        self.tabu.sweep()
        if n_idle == 0 or self.state.gained > before:
            self.steps.merge()
        n_idle = 0 if self.state.gained > before else n_idle + 1
        if n_idle == self.split_trigger:
            if not self.steps.split():
                break
            n_idle = 0
    return n_passes


cdef bint try_multilevel(Searcher self) except -1 nogil:
    """Move whole groups. The engine sees only part of W: return False if it lost."""
    self.state.reset()
    cdef double before = self.state.score()
    copy_labels(self.state.labels, self.spare, self.state.n_nodes)
    self.engine.optimise(self.state.labels, cycle_at(1.0), &self.steps.stream)
    self.state.reset()
    cdef double gain = self.state.score() - before
    if gain <= self.state.noise:
        copy_labels(self.spare, self.state.labels, self.state.n_nodes)
        self.state.reset()
        return gain >= -self.state.noise
    self.state.gained += gain
    return True
