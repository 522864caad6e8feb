cimport cython

from mocd._core.multilevel.level cimport Level
from mocd._core.multilevel.team cimport Team
from mocd._core.multilevel.workspace cimport Workspace
from mocd._core.streams cimport Stream
from mocd._core.typedefs cimport node_t


cdef enum:
    BATCH = 2048
    MAX_ACTIVATED = 12


cdef struct Proposal:  # one cache line
    double link_gain
    int n_activated  # more than MAX_ACTIVATED where the node's row must be read again
    node_t activated[MAX_ACTIVATED + 1]  # the neighbours that the move would queue


@cython.final
cdef class Batches:
    cdef Team team
    cdef Proposal[::1] proposals
    cdef node_t[::1] targets


cdef double sweep_in_batches(
    Batches batches, Workspace self, Level level, node_t length, Stream* stream
) noexcept nogil
