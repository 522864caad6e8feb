from mocd._core.multilevel.level cimport Level
from mocd._core.schedule cimport Threads
from mocd._core.typedefs cimport node_t


cdef node_t find_cores(
    Threads threads,
    Level level,
    const node_t[:, ::1] population,
    const Py_ssize_t[::1] rows,
    node_t[::1] keys,
) noexcept nogil
