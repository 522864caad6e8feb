"""What the OpenMP runtime allows."""

cdef extern from *:
    """
    #ifdef _OPENMP
    #include <omp.h>
    #else
    #define omp_get_max_threads() 1
    #define omp_get_num_procs() 1
    #endif
    """
    int omp_get_max_threads() noexcept nogil
    int omp_get_num_procs() noexcept nogil


def openmp_threads():
    """Return the OpenMP runtime's thread limit, or 1 in a build without OpenMP."""
    return omp_get_max_threads()


def openmp_cores():
    """Return the cores that threads may run on, even if this thread is bound to one."""
    return omp_get_num_procs()
