"""From a list of edges to sorted symmetric rows, within the cache.

Scattering edges straight to their rows, as scipy does, misses the cache on each one.
Here they go to a few hundred buckets of rows first, and each bucket is sorted alone.
"""

from cython.parallel cimport prange, threadid
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

import numpy as np

from mocd._core.radix_sort cimport Entries, radix_sort
from mocd._core.streams cimport scramble
from mocd._core.typedefs cimport node_t, offset_t

cdef enum:
    BUCKET_BITS = 9


def is_listed_both_ways(
    const node_t[:] sources, const node_t[:] targets, const double[::1] weights
):
    """Whether each edge has a reverse of equal weight; these cancel in a checksum."""
    cdef const uint64_t[::1] bits
    cdef uint64_t key, checksum = 0
    cdef Py_ssize_t edge, n_forward = 0
    cdef node_t source, target
    if weights is not None:
        bits = np.asarray(weights).view(np.uint64)
    for edge in range(sources.shape[0]):
        source, target = sources[edge], targets[edge]
        key = scramble(<uint64_t>min(source, target) << 32 | max(source, target))
        if weights is not None:
            key = scramble(key + bits[edge])
        checksum += key * <uint64_t>((source < target) - (source > target))
        n_forward += source < target
    return checksum == 0 and n_forward > 0


def symmetric_rows(
    const node_t[:] sources,
    const node_t[:] targets,
    const double[::1] weights,
    node_t n_nodes,
    int n_threads=1,
):
    """Return the offsets, neighbours and weights of the edges' sum, in both directions.

    Ends must be below `n_nodes`. Self-loops are left out.
    """
    cdef int bits = int(n_nodes).bit_length(), shift = max(bits - BUCKET_BITS, 0)
    cdef offset_t[::1] starts = np.zeros((n_nodes >> shift) + 2, dtype=np.int64)
    cdef Py_ssize_t edge, bucket
    for edge in range(sources.shape[0]):
        starts[1 + (sources[edge] >> shift)] += sources[edge] != targets[edge]
        starts[1 + (targets[edge] >> shift)] += sources[edge] != targets[edge]
    largest = np.max(starts) + 1
    starts = np.cumsum(starts)

    cdef offset_t total = starts[starts.shape[0] - 1]
    cdef uint64_t[::1] keys = np.empty(total + 1, dtype=np.uint64)
    cdef double[::1] values = np.asarray(keys).view(np.float64)
    cdef Entries entries = Entries(&keys[0], NULL)
    if weights is not None:
        values = np.empty(total + 1)
        entries.weights = &values[0]
    cdef offset_t[::1] cursors = starts.copy()
    cdef node_t source, target
    cdef double weight
    for edge in range(sources.shape[0]):
        source, target = sources[edge], targets[edge]
        weight = weights[edge] if entries.weights else 1
        if source != target:
            enter(entries, &cursors[0], source, target, weight, bits, shift)
            enter(entries, &cursors[0], target, source, weight, bits, shift)

    cdef uint64_t[:, ::1] spare_keys = np.empty((n_threads, largest), dtype=np.uint64)
    cdef double[:, ::1] spare_values = np.empty((n_threads, largest))
    for bucket in prange(
        starts.shape[0] - 1, nogil=True, num_threads=n_threads, schedule="dynamic"
    ):
        radix_sort(
            Entries(
                entries.keys + starts[bucket],
                entries.weights + starts[bucket] * (entries.weights != NULL),
            ),
            Entries(&spare_keys[threadid(), 0], &spare_values[threadid(), 0]),
            starts[bucket + 1] - starts[bucket],
            bits + shift,
        )
    return add_repeats(entries, total, values, n_nodes, bits)


cdef inline void enter(
    Entries entries,
    offset_t* cursors,
    node_t row,
    node_t column,
    double weight,
    int bits,
    int shift,
) noexcept nogil:
    cdef offset_t place = cursors[row >> shift]
    cursors[row >> shift] += 1
    entries.keys[place] = <uint64_t>row << bits | column
    if entries.weights:
        entries.weights[place] = weight


cdef tuple add_repeats(
    Entries entries, offset_t total, double[::1] values, node_t n_nodes, int bits
):
    """`values` overwrites the weights or the keys, always behind the reading."""
    cdef node_t[::1] columns = np.empty(total, dtype=np.int32)
    cdef offset_t[::1] lengths = np.zeros(n_nodes + 1, dtype=np.int64)
    cdef offset_t index, count = 0
    cdef uint64_t key, previous = 0
    cdef double weight
    for index in range(total):
        memcpy(&key, entries.keys + index, sizeof(key))  # safe beside writes as doubles
        weight = entries.weights[index] if entries.weights else 1
        if key == previous:
            values[count - 1] += weight
        else:
            columns[count] = key & ((1ULL << bits) - 1)
            values[count] = weight
            lengths[1 + (key >> bits)] += 1
            count += 1
        previous = key
    return np.cumsum(lengths), np.asarray(columns)[:count], np.asarray(values)[:count]
