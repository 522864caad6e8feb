from libc.stdint cimport int32_t, int64_t

ctypedef int32_t node_t  # a node, or a community: labels are always below n
ctypedef int64_t offset_t
