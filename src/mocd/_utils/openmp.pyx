"""What the OpenMP runtime allows."""

cdef extern from *:
    """
    #ifdef _OPENMP
    #include <omp.h>
    #else
    #define omp_get_max_threads() 1
    #endif
    """
    int omp_get_max_threads() noexcept nogil


def openmp_threads():
    """Return the OpenMP runtime's thread limit, or 1 in a build without OpenMP."""
    return omp_get_max_threads()
