"""What differs between two graphs, or between two partitions."""

from cython.parallel cimport prange
from libc.stdint cimport uint64_t

import numpy as np

from mocd._core.streams cimport scramble
from mocd._core.typedefs cimport node_t, offset_t


def add_checksums(
    uint64_t[::1] checksums,
    const offset_t[::1] offsets,
    const node_t[::1] columns,
    const uint64_t[::1] weight_bits,
    uint64_t salt,
    int n_threads,
):
    """Add a hash of each entry to its row's checksum, in which order does not count.

    A single weight stands for all.
    """
    cdef bint is_even = weight_bits.shape[0] == 1
    cdef uint64_t total, even = scramble(salt + weight_bits[0]) if is_even else 0
    cdef offset_t row, edge
    for row in prange(
        checksums.shape[0], nogil=True, num_threads=n_threads, schedule="static"
    ):
        total = checksums[row]
        for edge in range(offsets[row], offsets[row + 1]):
            total = total + scramble(
                (even if is_even else scramble(salt + weight_bits[edge]))
                + columns[edge]
            )
        checksums[row] = total


def overlaps(const node_t[::1] old, const node_t[::1] new, node_t n_new):
    """Return old labels, new labels, and how many nodes have both.

    A pair may be listed several times. Few are, where the partitions are alike.
    """
    cdef node_t[:, ::1] pairs = np.empty((old.shape[0], 3), dtype=np.int32)
    cdef node_t[::1] latest = np.full(n_new, -1, dtype=np.int32)
    cdef node_t node, place, count = 0
    for node in range(old.shape[0]):
        place = latest[new[node]]
        if place < 0 or pairs[place, 0] != old[node]:
            place = latest[new[node]] = count
            pairs[place, 0], pairs[place, 1], pairs[place, 2] = old[node], new[node], 0
            count += 1
        pairs[place, 2] += 1
    return tuple(np.asarray(pairs)[:count].T)
