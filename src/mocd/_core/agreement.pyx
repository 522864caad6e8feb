"""How far partitions agree: the adjusted Rand index of many pairs of them."""

from libc.stdint cimport int64_t

import numpy as np

from mocd._core.partition cimport list_members
from mocd._core.typedefs cimport node_t


def adjusted_rand(const node_t[:, ::1] population, firsts, seconds):
    """Return the index between the rows `firsts[i]` and `seconds[i]`, for each i.

    Labels need only be zero or more. Equal `firsts` that are adjacent share work.
    """
    cdef const Py_ssize_t[::1] first = np.ascontiguousarray(firsts, dtype=np.intp)
    cdef const Py_ssize_t[::1] second = np.ascontiguousarray(seconds, dtype=np.intp)
    cdef node_t n_nodes = population.shape[1], n_labels = 0
    cdef node_t[::1] ends = np.max(population, axis=1) + 1
    cdef node_t[::1] starts = np.empty(np.max(ends) + 1, dtype=np.int32)
    cdef node_t[::1] counts = np.zeros(np.max(ends), dtype=np.int32)
    cdef node_t[::1] members = np.empty(n_nodes, dtype=np.int32)
    cdef double[::1] shared = np.empty(first.shape[0])
    cdef Py_ssize_t pair
    with nogil:
        for pair in range(first.shape[0]):
            if pair == 0 or first[pair] != first[pair - 1]:
                n_labels = ends[first[pair]]
                list_members(
                    population[first[pair]], n_nodes, n_labels, starts, members
                )
            shared[pair] = pairs_together(
                starts, n_labels, members, population[second[pair]], counts
            )
    sizes = [np.bincount(labels).astype(np.float64) for labels in population]
    inside = np.array([(size * (size - 1)).sum() / 2 for size in sizes])
    chance = inside[firsts] * inside[seconds] / max(n_nodes * (n_nodes - 1.0) / 2, 1)
    room = (inside[firsts] + inside[seconds]) / 2 - chance
    # No room is left only between two equal, trivial partitions.
    return np.divide(shared - chance, room, out=np.ones_like(room), where=room > 0.25)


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
