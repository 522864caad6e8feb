"""Splitting text into rows and fields.

pandas cannot keep names exact at this speed, cuts `C#` at a comment mark, and does not
say on which line a value is wrong.
"""

cimport cython
from cpython.conversion cimport PyOS_string_to_double
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, NAN
from libc.stdint cimport uint64_t
from libc.string cimport memchr, strchr

import numpy as np

from mocd._core.typedefs cimport node_t
from mocd.io._names cimport Field, Names, decode

from mocd.io._values import at_line, bad_weight
from mocd.io._names import FIELD

cdef enum:
    LINE_FEED = 10
    TAB = 9
    SPACE = 32
    QUOTE = 34
    BATCH = 64  # names whose slots are fetched from memory together


@cython.final
cdef class Scanner:
    """Yields (line, fields) for each row of UTF-8 text that has no zero byte.

    A space as `delimiter` means runs of blanks. A line that starts with one of `marks`
    is a comment; under `hashtags` only if a blank or another mark follows.
    """

    cdef bytes owner, marks
    cdef const unsigned char* text
    cdef unsigned char delimiter
    cdef bint hashtags
    cdef unsigned char[256] ends_field
    cdef Py_ssize_t place, size, next_line, line, n_fields, n_filled
    cdef Field[::1] fields

    def __init__(self, bytes text, str delimiter, str marks="", bint hashtags=False):
        self.owner, self.marks = text, marks.encode()
        self.text, self.size = text, len(text)
        self.delimiter, self.hashtags = ord(delimiter), hashtags
        for character in 0, LINE_FEED, self.delimiter:
            self.ends_field[character] = True
        self.ends_field[TAB] |= self.delimiter == SPACE
        self.next_line = 1
        self.fields = np.empty(16, dtype=FIELD)

    def __iter__(self):
        return self

    def __next__(self):
        if not next_row(self):
            raise StopIteration
        return self.line, [
            decode(self.text, self.fields[index]) for index in range(self.n_fields)
        ]

    def skip_to(self, Py_ssize_t line):
        """Go on from the start of this line."""
        while self.next_line < line and self.place < self.size:
            skip_line(self)

    def count_rows(self, Py_ssize_t most):
        cdef Py_ssize_t count = 0
        while count < most and next_row(self):
            count += 1
        return count

    def edges(self, columns, Py_ssize_t width, str decimal):
        """Read the rest: return the names, each edge's two ends, and the weights.

        `columns` are those of source, target and weight; the last may be None.
        """
        cdef Py_ssize_t source = columns[0], target = columns[1], weight = -1
        if columns[2] is not None:
            weight = columns[2]
        cdef Py_ssize_t needed = max(source, target, weight) + 1
        cdef Py_ssize_t most = self.size // 4 + 1  # pages cost nothing until written
        cdef node_t[::1] ends = np.empty(2 * most, dtype=np.int32)
        cdef double[::1] weights = np.empty(most if weight >= 0 else 0)
        cdef Names names = Names(self.owner)
        cdef Field[BATCH] waiting
        cdef uint64_t[BATCH] keys
        cdef Py_ssize_t index, n_edges = 0, n_waiting = BATCH
        cdef unsigned char point = ord(decimal)
        needed = width if self.delimiter == SPACE else needed
        while n_waiting == BATCH:
            PyErr_CheckSignals()
            n_waiting = 0
            while n_waiting < BATCH and next_row(self):
                if self.n_fields < needed or self.n_filled > width:
                    found = self.n_filled if self.n_filled > width else self.n_fields
                    raise at_line(self.line, f"expected {width} fields, found {found}.")
                if self.fields[source].length == 0 or self.fields[target].length == 0:
                    raise at_line(self.line, "an end of the edge is empty.")
                waiting[n_waiting] = self.fields[source]
                waiting[n_waiting + 1] = self.fields[target]
                keys[n_waiting] = names.key_of(self.fields[source])
                keys[n_waiting + 1] = names.key_of(self.fields[target])
                n_waiting += 2
                if weight >= 0:
                    weights[n_edges] = read_weight(self, self.fields[weight], point)
                n_edges += 1
            for index in range(n_waiting):
                ends[2 * n_edges - n_waiting + index] = names.number_of(
                    waiting[index], keys[index]
                )
        return (
            names.decoded(),
            np.asarray(ends)[:2 * n_edges].reshape(-1, 2),
            np.asarray(weights)[:n_edges] if weight >= 0 else None,
        )


# The text ends in Python's own zero byte, which stops every loop below.

cdef bint next_row(Scanner self) except -1:
    while self.place < self.size:
        self.line = self.next_line
        skip_blanks(self)
        if is_comment(self):
            skip_line(self)
            continue
        self.n_fields = self.n_filled = 0
        while read_field(self):
            pass
        self.place += self.place < self.size
        self.next_line += 1
        if self.n_filled > 0:
            return True
    return False


cdef inline bint is_comment(Scanner self) noexcept:
    cdef unsigned char first = self.text[self.place], second
    if first == 0 or first >= ord("0") and first <= ord("9"):
        return False
    if strchr(self.marks, first) == NULL:
        return False
    second = self.text[self.place + 1]
    return not self.hashtags or second <= SPACE or second == first


cdef void skip_line(Scanner self) noexcept:
    cdef const unsigned char* end = <const unsigned char*>memchr(
        self.text + self.place, LINE_FEED, self.size - self.place
    )
    self.place = self.size if end == NULL else end - self.text + 1
    self.next_line += 1


cdef inline bint is_blank(Scanner self, unsigned char character) noexcept:
    return character == SPACE or (character == TAB and self.delimiter != TAB)


cdef inline void skip_blanks(Scanner self) noexcept:
    while is_blank(self, self.text[self.place]):
        self.place += 1


cdef inline bint read_field(Scanner self) except -1:
    """Return whether another field follows."""
    cdef Field field = Field(self.place, 0)
    cdef Py_ssize_t end = self.place
    if self.text[end] != QUOTE or not read_quoted(self, &field):
        while not self.ends_field[self.text[end]]:
            end += 1
        self.place = end
        while end > field.start and is_blank(self, self.text[end - 1]):
            end -= 1
        field.length = end - field.start
    if self.n_fields == self.fields.shape[0]:
        self.fields = np.tile(self.fields, 2)
    self.fields[self.n_fields] = field
    self.n_fields += 1
    if field.length > 0:
        self.n_filled = self.n_fields
    skip_blanks(self)
    if self.text[self.place] == LINE_FEED or self.text[self.place] == 0:
        return False
    self.place += self.delimiter != SPACE
    skip_blanks(self)
    return True


cdef bint read_quoted(Scanner self, Field* field) except -1:
    """Return False if text follows the closing quote: then both are part of a name."""
    cdef Py_ssize_t after, end = self.place + 1, n_lines = 0
    while self.text[end] != QUOTE or self.text[end + 1] == QUOTE:
        n_lines += self.text[end] == LINE_FEED
        if self.text[end] == 0 or (n_lines and self.delimiter == SPACE):
            raise at_line(self.line, "a quote is never closed.")
        end += 1 + (self.text[end] == QUOTE)
    after = end + 1
    while self.delimiter != SPACE and is_blank(self, self.text[after]):
        after += 1
    if not self.ends_field[self.text[after]]:
        return False
    field[0] = Field(self.place + 1, end - self.place - 1)
    self.place = after
    self.next_line += n_lines
    return True


cdef double read_weight(Scanner self, Field field, unsigned char point) except -1:
    """An empty field weighs 1."""
    cdef char[64] digits
    cdef unsigned char character
    cdef Py_ssize_t index
    cdef double whole = 0, value = NAN
    cdef bint is_whole = field.length < 16
    for index in range(min(field.length, 63)):
        character = self.text[field.start + index]
        is_whole &= ord("0") <= character <= ord("9")
        whole = 10 * whole + (character - ord("0"))
        # Beside decimal commas a point would group thousands, and is refused.
        digits[index] = ord(".") if character == point else (
            ord("?") if character == ord(".") else character
        )
    if is_whole:
        return whole if field.length else 1
    if field.length < 64:
        digits[field.length] = 0
        try:
            value = PyOS_string_to_double(digits, NULL, NULL)
        except ValueError:
            pass
    if not 0 <= value < INFINITY:
        raise bad_weight(self.line, decode(self.text, field), value < 0)
    return value
