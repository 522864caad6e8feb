from libc.stdint cimport uint64_t

from mocd._core.typedefs cimport offset_t

cdef enum:
    DIGIT_BITS = 11
    N_DIGITS = 2048


cdef struct Entries:
    uint64_t* keys
    double* weights  # NULL where all are 1


cdef inline void radix_sort(
    Entries entries, Entries spare, offset_t count, int n_bits
) noexcept nogil:
    """Sort by the keys' lowest bits.

    It is stable, so repeats add up alike on both sides of the diagonal.
    """
    cdef offset_t[N_DIGITS + 1] places
    cdef offset_t index, place
    cdef bint weighted = entries.weights != NULL
    # An even number of passes ends where it began.
    cdef int n_passes = 2 * ((n_bits - 1) // (2 * DIGIT_BITS) + 1)
    cdef int step, digit, width = (n_bits - 1) // n_passes + 1, mask = (1 << width) - 1
    for step in range(n_passes):
        for digit in range(mask + 2):
            places[digit] = 0
        for index in range(count):
            places[1 + (entries.keys[index] >> step * width & mask)] += 1
        for digit in range(mask):
            places[digit + 1] += places[digit]
        for index in range(count):
            digit = entries.keys[index] >> step * width & mask
            place = places[digit]
            places[digit] += 1
            spare.keys[place] = entries.keys[index]
            if weighted:
                spare.weights[place] = entries.weights[index]
        entries, spare = spare, entries
