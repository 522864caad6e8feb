from libc.stdint cimport uint8_t

from mocd._core.typedefs cimport node_t


cdef extern from "intrinsics.h" nogil:
    void prefetch "mocd_prefetch" (const void* address) noexcept

    # Atomic, for what several threads may touch in one loop.
    uint8_t load_flag "mocd_load_flag" (const uint8_t* flag) noexcept
    void set_flag "mocd_set_flag" (uint8_t* flag) noexcept
    node_t load_node "mocd_load_node" (const node_t* node) noexcept
    void store_node "mocd_store_node" (node_t* node, node_t value) noexcept
    # Stores the value only in place of the expected one, and returns whether it did.
    bint replace_node "mocd_replace_node" (
        node_t* node, node_t expected, node_t value
    ) noexcept
    void lower_node "mocd_lower_node" (node_t* node, node_t value) noexcept
    void add_double "mocd_add_double" (double* total, double step) noexcept
