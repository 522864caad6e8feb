"""Numbering the names of a text in order of appearance, without a string for each."""

cimport cython
from libc.string cimport memcmp, memcpy

import secrets

import numpy as np

from mocd._core.streams cimport scramble
from mocd._core.intrinsics cimport prefetch

_SLOT = np.dtype([("key", np.uint64), ("number", np.int32)], align=True)
FIELD = np.dtype([("start", np.intp), ("length", np.intp)])
# UTF-8 has neither of these bytes, so no short name looks like such a key.
cdef uint64_t HASHED = 0xFFULL << 56, NUMERIC = 0xFEULL << 56
cdef const char* ONES_THEN_ZEROS = b"\xff\xff\xff\xff\xff\xff\xff\xff\0\0\0\0\0\0\0\0"


@cython.final
cdef class Names:
    """An open hash table, in which a name of up to 8 bytes is its own key.

    Most files name nodes by small numbers. Those index a plain array instead, which is
    an eighth of the size, and stays in the cache.
    """

    def __init__(self, bytes text):
        self.owner = text
        self.text, self.size = text, len(text)
        self.slots = np.zeros(1024, dtype=_SLOT)
        self.fields = np.empty(512, dtype=FIELD)
        self.by_value = np.zeros(min(self.size, 10**8), dtype=np.int32)
        self.salt = secrets.randbits(64)  # so that no file can be made to collide

    cdef uint64_t key_of(self, Field field) noexcept nogil:
        """Also starts to fetch the key's entry, which is seldom in the cache."""
        cdef uint64_t key = value_of(self, field)
        cdef Py_ssize_t place = field.start, end = field.start + field.length
        if key < <uint64_t>self.by_value.shape[0]:
            prefetch(&self.by_value[key])
            return key | NUMERIC
        key = 0
        while end - place > 8:
            key = scramble(key + self.salt + word_at(self, place, 8))
            place += 8
        key += word_at(self, place, end - place)
        if field.length > 8:
            key = scramble(key) | HASHED
        prefetch(&self.slots[home(self, key)])
        return key

    cdef node_t number_of(self, Field field, uint64_t key) except -1 nogil:
        if key & HASHED == NUMERIC:
            if self.by_value[key ^ NUMERIC] == 0:
                self.by_value[key ^ NUMERIC] = add_name(self, field) + 1
            return self.by_value[key ^ NUMERIC] - 1
        cdef Py_ssize_t place = home(self, key)
        while self.slots[place].key != 0:
            if self.slots[place].key == key and (
                field.length <= 8
                or same(self, field, self.fields[self.slots[place].number])
            ):
                return self.slots[place].number
            place = (place + 1) & (self.slots.shape[0] - 1)
        self.slots[place] = Slot(key, add_name(self, field))
        self.n_hashed += 1
        if self.n_hashed == self.slots.shape[0] // 2:
            with gil:
                grow_slots(self)
        return self.count - 1

    cdef list decoded(self):
        cdef node_t number
        return [decode(self.text, self.fields[number]) for number in range(self.count)]


cdef node_t add_name(Names self, Field field) except -1 nogil:
    if self.count == self.fields.shape[0]:
        with gil:
            grow_fields(self)
    self.fields[self.count] = field
    self.count += 1
    return self.count - 1


cdef int grow_fields(Names self) except -1:
    cdef Field[::1] old = self.fields
    self.fields = np.empty(2 * self.count, dtype=FIELD)
    self.fields[:self.count] = old
    return 0


cdef int grow_slots(Names self) except -1:
    cdef Slot[::1] old = self.slots
    cdef Py_ssize_t index, place
    self.slots = np.zeros(2 * old.shape[0], dtype=_SLOT)
    for index in range(old.shape[0]):
        if old[index].key != 0:
            place = home(self, old[index].key)
            while self.slots[place].key != 0:
                place = (place + 1) & (self.slots.shape[0] - 1)
            self.slots[place] = old[index]
    return 0


cdef inline uint64_t value_of(Names self, Field field) noexcept nogil:
    """Return the number that the name spells without leading zeros, or else HASHED."""
    cdef const unsigned char* digits = self.text + field.start
    cdef uint64_t digit, value = 0
    cdef Py_ssize_t place
    if field.length > 8 or (digits[0] == ord("0") and field.length > 1):
        return HASHED
    for place in range(field.length):
        digit = digits[place] - ord("0")
        if digit > 9:
            return HASHED
        value = 10 * value + digit
    return value


cdef inline uint64_t word_at(
    Names self, Py_ssize_t start, Py_ssize_t length
) noexcept nogil:
    """Return up to 8 bytes. Masking a whole word spares a branch on their number."""
    cdef uint64_t word = 0, mask
    if start + 8 > self.size:
        memcpy(&word, self.text + start, length)
        return word
    memcpy(&word, self.text + start, 8)
    memcpy(&mask, ONES_THEN_ZEROS + 8 - length, 8)
    return word & mask


cdef inline Py_ssize_t home(Names self, uint64_t key) noexcept nogil:
    return scramble(key + self.salt) & (self.slots.shape[0] - 1)


cdef inline bint same(Names self, Field one, Field other) noexcept nogil:
    return one.length == other.length and not memcmp(
        self.text + one.start, self.text + other.start, one.length
    )
