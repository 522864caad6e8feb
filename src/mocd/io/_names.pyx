"""Numbering the names of a text in order of appearance, without a string for each."""

cimport cython
from libc.string cimport memcmp, memcpy

import secrets

import numpy as np

from mocd._core.streams cimport scramble
from mocd._core.typedefs cimport prefetch

_SLOT = np.dtype([("key", np.uint64), ("number", np.int32)], align=True)
FIELD = np.dtype([("start", np.intp), ("length", np.intp)])
cdef uint64_t HASHED = 0xFFULL << 56  # no character of UTF-8 is 0xFF
cdef const char* ONES_THEN_ZEROS = b"\xff\xff\xff\xff\xff\xff\xff\xff\0\0\0\0\0\0\0\0"


@cython.final
cdef class Names:
    """An open hash table. A name of up to 8 bytes is its own key."""

    def __init__(self, bytes text):
        self.owner = text
        self.text, self.size = text, len(text)
        self.slots = np.zeros(1024, dtype=_SLOT)
        self.fields = np.empty(512, dtype=FIELD)
        self.salt = secrets.randbits(64)  # so that no file can be made to collide

    cdef uint64_t key_of(self, Field field) noexcept:
        """Also starts to fetch the key's slot, which is seldom in the cache."""
        cdef uint64_t key = 0
        cdef Py_ssize_t place = field.start, end = field.start + field.length
        while end - place > 8:
            key = scramble(key + self.salt + word_at(self, place, 8))
            place += 8
        key += word_at(self, place, end - place)
        if field.length > 8:
            key = scramble(key) | HASHED
        prefetch(&self.slots[home(self, key)])
        return key

    cdef node_t number_of(self, Field field, uint64_t key) except -1:
        cdef Py_ssize_t place = home(self, key)
        while self.slots[place].key != 0:
            if self.slots[place].key == key and (
                field.length <= 8
                or same(self, field, self.fields[self.slots[place].number])
            ):
                return self.slots[place].number
            place = (place + 1) & (self.slots.shape[0] - 1)
        self.slots[place] = Slot(key, self.count)
        self.fields[self.count] = field
        self.count += 1
        if self.count == self.fields.shape[0]:
            self.grow()
        return self.count - 1

    cdef int grow(self) except -1:
        cdef Slot[::1] old = self.slots
        cdef Py_ssize_t index, place
        self.slots = np.zeros(2 * old.shape[0], dtype=_SLOT)
        fields = np.empty(old.shape[0], dtype=FIELD)
        fields[:self.count] = self.fields
        self.fields = fields
        for index in range(old.shape[0]):
            if old[index].key != 0:
                place = home(self, old[index].key)
                while self.slots[place].key != 0:
                    place = (place + 1) & (self.slots.shape[0] - 1)
                self.slots[place] = old[index]
        return 0

    cdef list decoded(self):
        cdef node_t number
        return [decode(self.text, self.fields[number]) for number in range(self.count)]


cdef inline uint64_t word_at(Names self, Py_ssize_t start, Py_ssize_t length) noexcept:
    """Return up to 8 bytes. Masking a whole word spares a branch on their number."""
    cdef uint64_t word = 0, mask
    if start + 8 > self.size:
        memcpy(&word, self.text + start, length)
        return word
    memcpy(&word, self.text + start, 8)
    memcpy(&mask, ONES_THEN_ZEROS + 8 - length, 8)
    return word & mask


cdef inline Py_ssize_t home(Names self, uint64_t key) noexcept:
    return scramble(key + self.salt) & (self.slots.shape[0] - 1)


cdef inline bint same(Names self, Field one, Field other) noexcept:
    return one.length == other.length and not memcmp(
        self.text + one.start, self.text + other.start, one.length
    )
