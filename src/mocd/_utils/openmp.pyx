"""What the OpenMP runtime allows."""

cdef extern from *:
    """
    #ifdef _OPENMP
    #include <omp.h>
    #define MOCD_HAS_OPENMP 1
    #else
    #define MOCD_HAS_OPENMP 0
    #define omp_get_max_threads() 1
    #define omp_get_num_procs() 1
    #endif
    """
    const bint MOCD_HAS_OPENMP
    int omp_get_max_threads() noexcept nogil
    int omp_get_num_procs() noexcept nogil


def has_openmp():
    return MOCD_HAS_OPENMP


def openmp_threads():
    """Return the OpenMP runtime's thread limit, or 1 in a build without OpenMP."""
    return omp_get_max_threads()


def openmp_cores():
    """Return the cores that threads may run on, even if this thread is bound to one."""
    return omp_get_num_procs()
