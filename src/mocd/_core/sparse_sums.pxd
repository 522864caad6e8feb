# A community's total mass in each term that it has any in, for sparse null models.
#
# It is a hash table whose hash is the term itself. A community that lasts through some
# snapshots has a run of terms, and those never collide. Most communities are single
# nodes, so the first two slots lie in the table itself.

from libc.stdlib cimport free, malloc


cdef enum:
    NO_TERM = -1
    N_FIRST_SLOTS = 2


cdef struct Entry:
    int term
    double mass


cdef struct Sums:
    Entry* more_slots  # NULL while the first slots are enough
    int mask  # the number of slots, which is a power of two, less one
    int n_used
    int lowest, highest  # no term outside is worth looking for
    Entry first_slots[N_FIRST_SLOTS]


cdef inline Entry* slots_of(Sums* sums) noexcept nogil:
    return sums.more_slots if sums.more_slots != NULL else &sums.first_slots[0]


cdef inline void reset(Sums* sums) noexcept nogil:
    if sums.more_slots != NULL:
        free(sums.more_slots)
    sums.more_slots, sums.mask, sums.n_used = NULL, N_FIRST_SLOTS - 1, 0
    sums.lowest, sums.highest = 0x7FFFFFFF, NO_TERM
    sums.first_slots[0] = sums.first_slots[1] = Entry(NO_TERM, 0)


cdef inline Entry* slot_for(Entry* slots, int mask, int term) noexcept nogil:
    """Return the slot that holds the term, or else a free one, or else NULL."""
    cdef int step
    cdef Entry* slot
    for step in range(mask + 1):
        slot = slots + ((term + step) & mask)
        if slot.term == term or slot.term == NO_TERM:
            return slot
    return NULL


cdef inline double mass_in(Sums* sums, int term) noexcept nogil:
    if term < sums.lowest or term > sums.highest:
        return 0
    cdef Entry* slot = slot_for(slots_of(sums), sums.mask, term)
    return slot.mass if slot != NULL else 0


cdef inline bint add_entry(Sums* sums, int term, double mass) noexcept nogil:
    """Return False if there is no memory for it."""
    cdef Entry* slot = slot_for(slots_of(sums), sums.mask, term)
    if slot == NULL or slot.term == NO_TERM:
        sums.lowest, sums.highest = min(sums.lowest, term), max(sums.highest, term)
        if slot == NULL or is_crowded(sums):
            if not grow(sums):
                return False
            slot = slot_for(sums.more_slots, sums.mask, term)
        slot.term = term
        sums.n_used += 1
    slot.mass += mass
    return True


cdef inline bint is_crowded(Sums* sums) noexcept nogil:
    cdef bint can_collide = sums.highest - sums.lowest > sums.mask
    return can_collide and sums.more_slots != NULL and 2 * sums.n_used > sums.mask


cdef inline bint grow(Sums* sums) noexcept nogil:
    cdef int index, mask = max(2 * sums.mask + 1, 7)
    cdef Entry* old = slots_of(sums)
    cdef Entry* slots = <Entry*>malloc((<size_t>mask + 1) * sizeof(Entry))
    if slots == NULL:
        return False
    for index in range(mask + 1):
        slots[index] = Entry(NO_TERM, 0)
    for index in range(sums.mask + 1):
        if old[index].term != NO_TERM:
            slot_for(slots, mask, old[index].term)[0] = old[index]
    free(sums.more_slots)
    sums.more_slots, sums.mask = slots, mask
    return True
