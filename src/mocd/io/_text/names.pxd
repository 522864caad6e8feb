cimport cython
from libc.stdint cimport uint64_t

from mocd._core.typedefs cimport node_t


cdef struct Field:
    Py_ssize_t start
    Py_ssize_t length


cdef struct Slot:
    uint64_t key  # 0 while the slot is empty
    node_t number


@cython.final
cdef class Names:
    cdef const unsigned char* text
    cdef bytes owner
    cdef Py_ssize_t size
    cdef Slot[::1] slots
    cdef Field[::1] fields
    cdef node_t[::1] by_value
    cdef node_t count, n_hashed
    cdef uint64_t salt

    cdef uint64_t key_of(self, Field field) noexcept nogil
    cdef node_t number_of(self, Field field, uint64_t key) except -1 nogil
    cdef list decoded(self)


cdef inline str decode(const unsigned char* text, Field field):
    cdef str value = text[field.start:field.start + field.length].decode()
    if field.start > 0 and text[field.start - 1] == ord('"'):
        return value.replace('""', '"')
    return value
