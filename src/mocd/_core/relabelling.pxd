from mocd._core.schedule cimport Threads
from mocd._core.typedefs cimport node_t


cdef void fill(
    Threads threads, node_t* labels, node_t count, node_t value
) noexcept nogil
cdef void fill_singletons(Threads threads, node_t* labels, node_t count) noexcept nogil
cdef void copy(
    Threads threads, const node_t* source, node_t* target, node_t count
) noexcept nogil
cdef void look_up(
    Threads threads,
    const node_t* table,
    const node_t* keys,
    node_t* found,
    node_t count,
) noexcept nogil
cdef void name_after_first(
    Threads threads, node_t* labels, node_t count, node_t n_labels, node_t* scratch
) noexcept nogil
cdef node_t number_namesakes(
    Threads threads, node_t* labels, node_t count, node_t* scratch
) noexcept nogil
cdef node_t number(
    Threads threads, node_t* labels, node_t count, node_t* scratch
) noexcept nogil
cdef void intersect(
    Threads threads, node_t* keys, const node_t* labels, node_t count
) noexcept nogil
cdef void name_keys(
    Threads threads, const node_t* keys, node_t* names, node_t count, node_t* table
) noexcept nogil
cdef void sort_by_label(
    Threads threads,
    const node_t* labels,
    node_t count,
    node_t n_labels,
    node_t* starts,
    node_t* members,
    node_t* scratch,
) noexcept nogil
