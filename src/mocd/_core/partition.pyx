"""Relabelling partitions in place. Every `scratch` has an entry for each node."""

from cython.parallel cimport prange, threadid
from libc.math cimport log

import numpy as np

from mocd._core.schedule cimport threads_of

cdef enum:
    STIRLING_FROM = 64  # from here on, its series is exact to twelve digits

cdef double TWO_PI = 2 * np.pi  # standard C has no such constant


cdef void name_after_hubs(
    CSRGraph graph, node_t[::1] labels, node_t[::1] scratch
) noexcept nogil:
    """Label each community with its node of highest degree.

    Similar communities of different partitions then tend to share a label.
    """
    cdef node_t node, hub
    for node in range(graph.n_nodes):
        scratch[node] = -1
    for node in range(graph.n_nodes):
        hub = scratch[labels[node]]
        if hub < 0 or graph.degrees[node] > graph.degrees[hub]:
            scratch[labels[node]] = node
    for node in range(graph.n_nodes):
        labels[node] = scratch[labels[node]]


cdef void number_by_size(
    node_t[::1] labels, node_t[::1] sizes, node_t[::1] starts, node_t[::1] ranking
) noexcept nogil:
    cdef node_t node, label, n_nodes = labels.shape[0], largest = 0
    cdef node_t n_labels = compact(labels, n_nodes, sizes)
    for label in range(n_labels):
        sizes[label] = 0
    for node in range(n_nodes):
        sizes[labels[node]] += 1
    for label in range(n_labels):
        largest = max(largest, sizes[label])
    for label in range(n_labels):
        sizes[label] = largest - sizes[label]
    list_members(sizes, n_labels, largest, starts, ranking)
    for label in range(n_labels):
        sizes[ranking[label]] = label
    for node in range(n_nodes):
        labels[node] = sizes[labels[node]]


def sort_by_size(node_t[:, ::1] population, int n_threads=1):
    """Number each row's communities from the largest down, ties by first node."""
    cdef node_t[:, :, ::1] scratch = np.empty(
        (n_threads, 3, population.shape[1] + 1), dtype=np.int32
    )
    cdef Py_ssize_t row
    cdef int thread
    for row in prange(
        population.shape[0], nogil=True, num_threads=n_threads, schedule="dynamic"
    ):
        thread = threadid()
        number_by_size(
            population[row], scratch[thread, 0], scratch[thread, 1], scratch[thread, 2]
        )


def align_labels(CSRGraph graph, node_t[:, ::1] population):
    """Name every row's communities after their hubs, so that rows can be compared."""
    cdef node_t[::1] scratch = np.empty(graph.n_nodes, dtype=np.int32)
    cdef Py_ssize_t row
    with nogil:
        for row in range(population.shape[0]):
            name_after_hubs(graph, population[row], scratch)


def community_sizes(const node_t[::1] labels, const node_t[::1] nodes):
    """Count these nodes by label, without the copies that NumPy would make."""
    cdef node_t[::1] sizes = np.zeros(len(labels), dtype=np.int32)
    cdef node_t place, n_labels = 0
    for place in range(nodes.shape[0]):
        sizes[labels[nodes[place]]] += 1
        n_labels = max(n_labels, labels[nodes[place]] + 1)
    return np.asarray(sizes)[:n_labels]


def move_columns(node_t[:, ::1] population, const node_t[::1] places, int n_threads=1):
    """Move each row's entry i to `places[i]`, with room for one row a thread."""
    cdef node_t[:, ::1] copies = np.empty((n_threads, len(places)), dtype=np.int32)
    cdef Py_ssize_t row, node, thread
    for row in prange(population.shape[0], nogil=True, num_threads=n_threads):
        thread = threadid()
        copy_labels(population[row], copies[thread], places.shape[0])
        for node in range(places.shape[0]):
            population[row, places[node]] = copies[thread, node]


def take_rows(const node_t[:, ::1] population, rows, int n_threads=1):
    """Return `population[rows]`. Fresh memory is slow, so threads share the copy."""
    cdef const Py_ssize_t[::1] chosen = np.ascontiguousarray(rows, dtype=np.intp)
    taken = np.empty((len(rows), population.shape[1]), dtype=np.int32)
    cdef node_t[:, ::1] copies = taken
    cdef Py_ssize_t row
    for row in prange(chosen.shape[0], nogil=True, num_threads=n_threads):
        copy_labels(population[chosen[row]], copies[row], population.shape[1])
    return taken


def project_rows(
    const node_t[:, ::1] coarse,
    const node_t[::1] groups,
    node_t[:, ::1] population,
    const Py_ssize_t[::1] rows,
    int n_threads,
):
    """In these rows of the population, give each node the label of its group."""
    cdef Py_ssize_t place, node
    for place in prange(rows.shape[0], nogil=True, num_threads=n_threads):
        for node in range(groups.shape[0]):
            population[rows[place], node] = coarse[rows[place], groups[node]]


def order_by(const node_t[::1] labels, int n_threads=1):
    """Return the nodes in ascending order of their labels, and then of themselves."""
    cdef node_t n_nodes = len(labels)
    cdef node_t[:, ::1] arrays = np.empty((3, n_nodes + 1), dtype=np.int32)
    sort_by_label(
        threads_of(n_threads),
        &labels[0],
        n_nodes,
        n_nodes,
        &arrays[0, 0],
        &arrays[1, 0],
        &arrays[2, 0],
    )
    return np.array(arrays[1, :n_nodes])


def log_factorials_of_sizes(
    const node_t[:, ::1] population, const node_t[::1] nodes, int n_threads=1
):
    """Return each row's sum of log(size!) and number of communities, on these nodes."""
    cdef node_t[:, ::1] sizes = np.zeros((n_threads, population.shape[1]), np.int32)
    cdef double[:, ::1] results = np.zeros((len(population), 2))
    cdef const double[::1] exact = np.log(np.arange(STIRLING_FROM).clip(1)).cumsum()
    cdef Py_ssize_t row
    for row in prange(population.shape[0], nogil=True, num_threads=n_threads):
        add_log_factorials(
            population[row], nodes, sizes[threadid()], exact, results[row]
        )
    return tuple(np.asarray(results).T)


cdef void add_log_factorials(
    const node_t[::1] labels,
    const node_t[::1] nodes,
    node_t[::1] sizes,
    const double[::1] exact,
    double[::1] results,
) noexcept nogil:
    cdef node_t place, label, n_labels = 0, count = 0
    cdef double size, total = 0
    for place in range(nodes.shape[0]):
        sizes[labels[nodes[place]]] += 1
        n_labels = max(n_labels, labels[nodes[place]] + 1)
    for label in range(n_labels):
        size, sizes[label] = sizes[label], 0
        count += size > 0
        if size < STIRLING_FROM:
            total += exact[<int>size]
        else:
            total += size * (log(size) - 1) + log(TWO_PI * size) / 2
            total += (1 - 1 / (30 * size * size)) / (12 * size)
    results[0], results[1] = total, count
