"""What differs between two graphs, or between two partitions."""

from libc.stdint cimport int64_t, uint64_t

import numpy as np

from mocd._core.schedule cimport Cut, Job, Part, cut_evenly, run_job, threads_of
from mocd._core.streams cimport scramble
from mocd._core.typedefs cimport node_t, offset_t


cdef struct Rows:
    uint64_t* checksums
    const offset_t* offsets
    const node_t* columns
    const uint64_t* weight_bits
    bint is_even
    uint64_t salt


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
    cdef Rows rows = Rows(
        &checksums[0], &offsets[0], NULL, NULL, weight_bits.shape[0] == 1, salt
    )
    cdef node_t n_rows = checksums.shape[0]
    cdef Cut cut = cut_evenly(threads_of(n_threads), n_rows, offsets[n_rows] // 4)
    if offsets[n_rows]:
        rows.columns, rows.weight_bits = &columns[0], &weight_bits[0]
        with nogil:
            run_job(cut, <Job>add_rows, &rows, NULL)


cdef int64_t add_rows(Rows* rows, void* _, Part part) noexcept nogil:
    cdef uint64_t total, weight = scramble(rows.salt + rows.weight_bits[0])
    cdef offset_t row, edge
    for row in range(part.begin, part.end):
        total = rows.checksums[row]
        for edge in range(rows.offsets[row], rows.offsets[row + 1]):
            if not rows.is_even:
                weight = scramble(rows.salt + rows.weight_bits[edge])
            total += scramble(weight + rows.columns[edge])
        rows.checksums[row] = total
    return 0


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
