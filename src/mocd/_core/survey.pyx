"""One pass over a square CSR matrix, which checks it and copies its columns."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy

import numpy as np

from mocd._core.schedule cimport Cut, Job, Part, cut_evenly, run_job, threads_of
from mocd._core.streams cimport scramble
from mocd._core.typedefs cimport node_t, offset_t

ctypedef fused index_t:
    int32_t
    int64_t

cdef enum:  # what each part counts
    DISORDERED, DIAGONAL, UNUSUAL, UNEVEN, CHECKSUM, N_COUNTS


@cython.final
cdef class Survey:
    """The columns must be in range.

    Symmetry is decided by a 64-bit checksum in which mirrored entries cancel, which
    spares a transpose and its cache misses.
    """

    cdef readonly object neighbors
    cdef readonly bint is_sorted, is_symmetric, has_diagonal, is_even
    cdef readonly bint is_positive  # and finite
    cdef const offset_t[::1] offsets
    cdef const double[::1] values
    cdef node_t[::1] copies
    cdef uint64_t[:, ::1] counts

    def __init__(self, offsets, columns, values, int n_threads):
        self.offsets, self.values = offsets, values
        cdef node_t n_rows = len(offsets) - 1
        cdef Cut cut = cut_evenly(threads_of(n_threads), n_rows, len(columns) // 4)
        cdef const unsigned char[::1] raw = columns.view(np.uint8)
        cdef Job job = <Job>survey_wide if columns.itemsize == 8 else <Job>survey_narrow
        cut.offsets, cut.end = &self.offsets[0], self.offsets[n_rows]
        self.copies = self.neighbors = np.empty(cut.end, dtype=np.int32)
        self.counts = np.zeros((cut.n_parts, N_COUNTS), dtype=np.uint64)
        if cut.end:
            with nogil:
                run_job(cut, job, <void*>self, <void*>&raw[0])
        is_zero = (np.sum(self.counts, axis=0) == 0).tolist()
        self.is_sorted, self.has_diagonal = is_zero[DISORDERED], not is_zero[DIAGONAL]
        self.is_positive, self.is_even = is_zero[UNUSUAL], is_zero[UNEVEN]
        self.is_symmetric = is_zero[CHECKSUM]


cdef int64_t survey_narrow(Survey self, int32_t* columns, Part part) noexcept nogil:
    return survey_rows(self, columns, part)


cdef int64_t survey_wide(Survey self, int64_t* columns, Part part) noexcept nogil:
    return survey_rows(self, columns, part)


cdef inline int64_t survey_rows(
    Survey self, index_t* columns, Part part
) noexcept nogil:
    cdef uint64_t disordered = 0, diagonal = 0, unusual = 0, uneven = 0, checksum = 0
    cdef uint64_t key, bits, first_bits
    cdef int64_t row, column, previous
    cdef offset_t edge
    memcpy(&first_bits, &self.values[0], sizeof(bits))
    for row in range(part.begin, part.end):
        previous = -1
        for edge in range(self.offsets[row], self.offsets[row + 1]):
            self.copies[edge] = column = columns[edge]
            disordered += column <= previous
            diagonal += column == row
            previous = column
            key = scramble(<uint64_t>min(row, column) << 32 | max(row, column))
            memcpy(&bits, &self.values[edge], sizeof(bits))
            if bits != first_bits:
                uneven += 1
                unusual += not is_usual(bits)
                key = scramble(key + bits)
            checksum += key * <uint64_t>((column > row) - (column < row))
    cdef uint64_t* counts = &self.counts[part.index, 0]
    counts[DISORDERED], counts[DIAGONAL], counts[UNEVEN] = disordered, diagonal, uneven
    counts[UNUSUAL], counts[CHECKSUM] = unusual + (not is_usual(first_bits)), checksum
    return 0


cdef inline bint is_usual(uint64_t bits) noexcept nogil:
    """Whether these are the bits of a number above zero and below infinity."""
    return 0 < bits < 0x7FF0000000000000ULL
