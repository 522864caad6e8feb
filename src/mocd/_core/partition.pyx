"""Relabelling partitions in place. Every `scratch` has an entry for each node."""

from cython.parallel cimport prange, threadid

import numpy as np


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
    for row in prange(population.shape[0], nogil=True, num_threads=n_threads):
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
