cimport cython

from mocd._core.deadline cimport Deadline
from mocd._core.multilevel.batches cimport Batches
from mocd._core.multilevel.level cimport Level
from mocd._core.multilevel.workspace cimport Pass, Workspace
from mocd._core.streams cimport Stream


@cython.final
cdef class Mover:
    cdef Workspace work
    cdef Batches batches
    cdef Deadline deadline

    cdef double move_nodes(
        self, Level level, Pass settings, Stream* stream
    ) noexcept nogil
