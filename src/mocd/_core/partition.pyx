"""Relabelling partitions in place. Every `scratch` has an entry for each node."""

from cython.parallel cimport prange, threadid

import numpy as np

from mocd._core.typedefs cimport offset_t

cdef int MOST_PARTS = 8  # each part reads all labels


cdef node_t compact(
    node_t[::1] labels, node_t n_nodes, node_t[::1] scratch
) noexcept nogil:
    """Number communities from 0 in order of their first node; return how many."""
    cdef node_t node, label, count = 0
    cdef bint is_new
    for node in range(n_nodes):
        scratch[node] = -1
    for node in range(n_nodes):
        label = scratch[labels[node]]
        is_new = label < 0
        label += is_new * (count + 1)
        count += is_new
        scratch[labels[node]] = label
        labels[node] = label
    return count


cdef node_t number_keys(node_t[::1] keys, node_t[::1] table) noexcept nogil:
    """Name the nodes of each key from `intersect` after the first; return how many.

    `table` has two entries for each node. It holds such first nodes, whose keys stay
    until the end, while the others note theirs as a negative number.
    """
    cdef node_t node, first, count = 0
    cdef offset_t slot, size = table.shape[0]
    table[:] = -1
    for node in range(keys.shape[0]):
        slot = keys[node] * size >> 31
        while table[slot] >= 0 and keys[table[slot]] != keys[node]:
            slot = slot + 1 if slot + 1 < size else 0
        first = table[slot]
        table[slot] = node if first < 0 else first
        keys[node] = keys[node] if first < 0 else ~first
        count += first < 0
    for node in range(keys.shape[0]):
        keys[node] = node if keys[node] >= 0 else ~keys[node]
    return count


cdef node_t split_disconnected(
    CSRGraph graph, node_t[::1] labels, node_t[::1] scratch
) noexcept nogil:
    """Like `compact`, but each connected piece of a community gets its own number.

    Labels may be any integers.
    """
    unite(graph, labels, scratch, 0, 0)
    return number_pieces(labels, scratch, graph.n_nodes)


cdef void unite(
    CSRGraph graph, const node_t[::1] labels, node_t[::1] parents, int part, int mask
) noexcept nogil:
    """Find the pieces of the communities whose label ends in these bits.

    It is a union-find that reads each edge once, from its higher end, and in which a
    parent always has a lower number than its child.
    """
    cdef node_t node, neighbor, label, root, other
    cdef offset_t edge
    for node in range(graph.n_nodes):
        label = labels[node]
        if label & mask != part:
            continue
        parents[node] = root = node
        for edge in range(graph.offsets[node], graph.offsets[node + 1]):
            neighbor = graph.neighbors[edge]
            if neighbor > node:
                break
            # One test, which is rarely true and so easy to predict.
            if (labels[neighbor] == label) * (parents[neighbor] ^ root):
                other = root_of(parents, neighbor)
                parents[max(root, other)] = parents[neighbor] = min(root, other)
                root = min(root, other)
        parents[node] = root


cdef node_t number_pieces(
    node_t[::1] labels, const node_t[::1] parents, node_t n_nodes
) noexcept nogil:
    cdef node_t node, count = 0
    for node in range(n_nodes):
        labels[node] = count
        count += parents[node] == node
        labels[node] = labels[parents[node]]
    return count


cdef node_t split_on_threads(
    CSRGraph graph, node_t[::1] labels, node_t[::1] scratch, int n_threads
) except -1:
    """Do `split_disconnected`, with the communities dealt out to threads."""
    cdef int part, n_parts = 1 << (int(min(n_threads, MOST_PARTS)).bit_length() - 1)
    # Each has its own parents, or the threads would fight over cache lines.
    cdef node_t[:, ::1] parents = np.zeros((n_parts, graph.n_nodes), dtype=np.int32)
    cdef node_t node
    for part in prange(n_parts, nogil=True, num_threads=n_threads, schedule="static"):
        unite(graph, labels, parents[part], part, n_parts - 1)
    for node in range(graph.n_nodes):
        scratch[node] = parents[labels[node] & (n_parts - 1), node]
    return number_pieces(labels, scratch, graph.n_nodes)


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


cdef void list_members(
    const node_t[::1] labels,
    node_t n_nodes,
    node_t n_labels,
    node_t[::1] starts,
    node_t[::1] members,
) noexcept nogil:
    """Sort nodes by label: community c is `members[starts[c]:starts[c + 1]]`."""
    cdef node_t node, label
    for label in range(n_labels + 1):
        starts[label] = 0
    for node in range(n_nodes):
        starts[labels[node]] += 1
    for label in range(n_labels):
        starts[label + 1] += starts[label]
    for node in range(n_nodes - 1, -1, -1):
        starts[labels[node]] -= 1
        members[starts[labels[node]]] = node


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


def make_connected(CSRGraph graph, node_t[:, ::1] population, int n_threads=1):
    """Split every row's disconnected communities, which lowers f2 and keeps f1."""
    cdef node_t[:, ::1] scratch = np.empty((n_threads, graph.n_nodes), dtype=np.int32)
    cdef Py_ssize_t row
    for row in prange(population.shape[0], nogil=True, num_threads=n_threads):
        split_disconnected(graph, population[row], scratch[threadid()])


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


def components_of(CSRGraph graph):
    """Return the component of each node."""
    labels = np.zeros((1, graph.n_nodes), dtype=np.int32)
    make_connected(graph, labels)
    return labels[0]


def split_where_it_gains(CSRGraph graph, population, int n_threads=1):
    """Split disconnected communities in place, unless the null model may unite them."""
    if not graph.null_model.splits_can_lose:
        make_connected(graph, population, n_threads)


def move_columns(node_t[:, ::1] population, const node_t[::1] places, int n_threads=1):
    """Move each row's entry i to `places[i]`, with room for one row a thread."""
    cdef node_t[:, ::1] copies = np.empty((n_threads, len(places)), dtype=np.int32)
    cdef Py_ssize_t row, node, thread
    for row in prange(population.shape[0], nogil=True, num_threads=n_threads):
        thread = threadid()
        copy_labels(population[row], copies[thread], places.shape[0])
        for node in range(places.shape[0]):
            population[row, places[node]] = copies[thread, node]
