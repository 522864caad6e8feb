from libc.stdint cimport uint8_t

from mocd._core.multilevel.engine cimport Engine
from mocd._core.streams cimport Stream
from mocd._core.typedefs cimport node_t


cdef int anneal(
    Engine engine,
    node_t[:, ::1] rungs,
    const double[::1] resolutions,
    const Py_ssize_t[:] rows,
    uint8_t[::1] is_new,
    uint8_t[::1] is_rough,
    Stream stream,
) except -1 nogil
