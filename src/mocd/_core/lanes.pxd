# Several partitions side by side: a table has a row for each node and a lane for each
# partition. One walk over the edges then serves them all, in vector code.

from mocd._core.typedefs cimport node_t


cdef extern from *:
    """
    #define MOCD_LANES 8
    #if defined(_OPENMP) && _OPENMP >= 201307
    #define MOCD_EACH_LANE _Pragma("omp simd") for (int i = 0; i < MOCD_LANES; i++)
    #else
    #define MOCD_EACH_LANE for (int i = 0; i < MOCD_LANES; i++)
    #endif
    #define mocd_count_where_apart(counts, a, b) \\
        MOCD_EACH_LANE (counts)[i] += (a)[i] != (b)[i]
    /* A comparison here would become a branch. Labels are never negative. */
    #define mocd_add_where_apart(sums, a, b, weight) \\
        MOCD_EACH_LANE (sums)[i] -= (weight) * (-((a)[i] ^ (b)[i]) >> 31)
    """
    void count_where_apart "mocd_count_where_apart" (
        node_t* counts, const node_t* one, const node_t* other
    ) noexcept nogil
    void add_where_apart "mocd_add_where_apart" (
        double* sums, const node_t* one, const node_t* other, double weight
    ) noexcept nogil

cdef enum:
    LANES = 8  # as MOCD_LANES


cdef inline void lay_side_by_side(
    const node_t[:, ::1] population,
    const Py_ssize_t[::1] rows,
    node_t begin,
    node_t end,
    node_t* table,
) noexcept nogil:
    """Fill these nodes' rows of the table. Partitions repeat if lanes are left."""
    cdef const node_t* labels[LANES]
    cdef Py_ssize_t node, lane
    for lane in range(LANES):
        labels[lane] = &population[rows[lane % rows.shape[0]], 0]
    for node in range(begin, end):
        for lane in range(LANES):
            table[node * LANES + lane] = labels[lane][node]
