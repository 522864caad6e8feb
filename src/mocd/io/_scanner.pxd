cimport cython

from mocd.io._names cimport Field


@cython.final
cdef class Scanner:
    cdef bytes owner, marks
    cdef const unsigned char* text
    cdef const char* mark_characters
    cdef unsigned char delimiter
    cdef bint hashtags
    cdef unsigned char[256] ends_field
    cdef Py_ssize_t place, size, next_line, line, n_fields, n_filled
    cdef Field[::1] fields


cdef bint next_row(Scanner self) except -1 nogil
