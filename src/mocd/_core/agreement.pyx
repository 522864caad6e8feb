"""How far partitions agree: the adjusted Rand index of many pairs of them."""

from cython.parallel cimport prange, threadid
from libc.stdint cimport int64_t

import numpy as np

from mocd._core.partition cimport list_members
from mocd._core.typedefs cimport node_t


def adjusted_rand(const node_t[:, ::1] population, firsts, seconds, int n_threads=1):
    """Return the index between the rows `firsts[i]` and `seconds[i]`, for each i.

    Labels need only be zero or more. Equal `firsts` that are adjacent share work.
    """
    cdef const Py_ssize_t[::1] first = np.ascontiguousarray(firsts, dtype=np.intp)
    cdef const Py_ssize_t[::1] second = np.ascontiguousarray(seconds, dtype=np.intp)
    cdef const Py_ssize_t[::1] runs = np.flatnonzero(
        np.diff(firsts, prepend=-1, append=-1)
    )
    cdef node_t n_nodes = population.shape[1]
    cdef node_t[:, ::1] numbered = np.empty((len(population), n_nodes), dtype=np.int32)
    cdef node_t[::1] ends = np.empty(len(population), dtype=np.int32)
    inside = number_rows(population, numbered, ends)
    cdef node_t[:, ::1] starts = np.empty((n_threads, n_nodes + 1), dtype=np.int32)
    cdef node_t[:, ::1] counts = np.zeros((n_threads, n_nodes + 16), dtype=np.int32)
    cdef node_t[:, ::1] members = np.empty((n_threads, n_nodes), dtype=np.int32)
    cdef double[::1] shared = np.empty(first.shape[0])
    cdef Py_ssize_t run, row, pair, n_runs = runs.shape[0] - 1
    cdef int thread
    for run in prange(n_runs, nogil=True, num_threads=n_threads, schedule="dynamic"):
        thread, row = threadid(), first[runs[run]]
        list_members(numbered[row], n_nodes, ends[row], starts[thread], members[thread])
        for pair in range(runs[run], runs[run + 1]):
            shared[pair] = pairs_together(
                starts[thread],
                ends[row],
                members[thread],
                numbered[second[pair]],
                counts[thread],
            )
    chance = inside[firsts] * inside[seconds] / max(n_nodes * (n_nodes - 1.0) / 2, 1)
    room = (inside[firsts] + inside[seconds]) / 2 - chance
    # No room is left only between two equal, trivial partitions.
    return np.divide(shared - chance, room, out=np.ones_like(room), where=room > 0.25)


cdef number_rows(
    const node_t[:, ::1] population, node_t[:, ::1] numbered, node_t[::1] ends
):
    """Number each row's communities from 0; return the pairs that share one.

    On a sample of the nodes, most labels are missing.
    """
    cdef node_t[::1] numbers = np.zeros(np.max(population) + 1, dtype=np.int32)
    cdef int64_t[::1] sizes = np.zeros(population.shape[1] + 1, dtype=np.int64)
    cdef double[::1] inside = np.zeros(len(population))
    cdef node_t node, label, number, count
    cdef Py_ssize_t row
    for row in range(population.shape[0]):
        count = 0
        for node in range(population.shape[1]):
            label = population[row, node]
            count += numbers[label] == 0
            number = numbers[label] = numbers[label] if numbers[label] else count
            numbered[row, node] = number - 1
            sizes[number] += 1
        for node in range(population.shape[1]):
            numbers[population[row, node]] = 0
        for number in range(1, count + 1):
            inside[row] += sizes[number] * (sizes[number] - 1) // 2
            sizes[number] = 0
        ends[row] = count
    return np.asarray(inside)


cdef int64_t pairs_together(
    const node_t[::1] starts,
    node_t n_labels,
    const node_t[::1] members,
    const node_t[::1] others,
    node_t[::1] counts,
) noexcept nogil:
    """Count the pairs that share a listed community, and a label of `others` too."""
    cdef node_t label, place
    cdef int64_t total = 0
    for label in range(n_labels):
        for place in range(starts[label], starts[label + 1]):
            total += counts[others[members[place]]]
            counts[others[members[place]]] += 1
        for place in range(starts[label], starts[label + 1]):
            counts[others[members[place]]] = 0
    return total
