cdef extern from "Python.h":
    # Picks a thread's scratch object out of a tuple without touching its refcount.
    void* scratch_of "PyTuple_GET_ITEM" (tuple pool, Py_ssize_t thread) noexcept nogil
