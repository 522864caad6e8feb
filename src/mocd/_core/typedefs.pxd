from libc.stdint cimport int32_t, int64_t

ctypedef int32_t node_t  # a node, or a community: labels are always below n
ctypedef int64_t offset_t


cdef extern from *:
    """
    #if defined(__GNUC__)
    #define mocd_prefetch(address) __builtin_prefetch(address)
    #else
    #define mocd_prefetch(address) ((void) 0)
    #endif
    """
    void prefetch "mocd_prefetch" (const void* address) noexcept nogil
