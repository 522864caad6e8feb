"""The graph as kernels see it, and the passes that rearrange it."""

from libc.stdint cimport uint8_t

import numpy as np

from mocd._core.assembly import symmetric_rows
from mocd._core.renumbering import renumbered_rows

from mocd._core.limits cimport fits

PIN_LOAD = PINNED


cdef class CSRGraph:
    """Symmetric sorted rows without a diagonal: self-loops count in `degrees` only.

    `weights` are None where every edge weighs 1, and positive unless the null model
    is signed. That model is the one of the degrees, unless another is given.
    """

    def __init__(self, offsets, neighbors, weights, degrees, null_model=None):
        self.n_nodes = len(degrees)
        self.weighted = weights is not None
        # joblib and Dask hand over read-only arrays, which these views cannot wrap.
        self.offsets = np.require(offsets, requirements="W")
        self.ends = self.offsets[1:]
        self.neighbors = np.require(neighbors, requirements="W")
        self.n_entries = len(self.neighbors)
        self.weights = np.require(weights if self.weighted else [], requirements="W")
        self.narrow_weights = np.empty(0, dtype=np.float32)
        self.degrees = np.require(degrees, requirements="W")
        self.null_model = null_model or NullModel(self.degrees, np.sum(degrees))
        self.volume = self.null_model.volume
        self.loads = np.empty(0, dtype=np.int64)

    def __reduce__(self):
        weights = np.asarray(self.weights) if self.weighted else None
        rows = np.asarray(self.offsets), np.asarray(self.neighbors)
        arguments = *rows, weights, np.asarray(self.degrees), self.null_model
        limits = (np.asarray(self.loads), self.limits) if self.is_limited else None
        return CSRGraph, arguments, limits

    def __setstate__(self, state):
        self.limit(*state)

    def limit(self, loads, Limits limits):
        """Make the engine keep communities within these limits."""
        self.loads = np.require(loads, np.int64, "W")
        self.limits, self.is_limited = limits, True

    def limit_like(self, CSRGraph finer, groups=None):
        """Take over the limits, if any, of a graph whose node i is in `groups[i]`."""
        if finer.is_limited:
            self.limit(np.zeros(self.n_nodes, dtype=np.int64), finer.limits)
            if groups is not None:
                np.add.at(np.asarray(self.loads), groups, finer.loads)

    def limited(self, loads, Limits limits):
        """Return a graph that shares this one's arrays, and has these limits."""
        graph = self.with_weights(self.weights if self.weighted else None)
        graph.limit(loads, limits)
        return graph

    def sizes(self):
        """Return how many of the caller's nodes each node of a limited graph holds."""
        return np.asarray(self.loads) % PIN_LOAD

    def has_room_for(self, nodes):
        """Whether the limits let these nodes be one community."""
        return fits(self, np.asarray(self.loads)[nodes].sum())

    def contracted(self, groups, around=None):
        """Return the graph with a node for each of these groups, numbered from 0.

        Given a mask of nodes to contract `around`, it may omit edges that touch none.
        """
        size = int(groups.max()) + 1
        if size == self.n_nodes:
            return self.renumbered(np.argsort(groups).astype(np.int32))
        if around is None:
            around = np.ones(self.n_nodes, dtype=bool)
        edges = edges_between(
            self, np.ascontiguousarray(groups, np.int32), around.view(np.uint8)
        )
        graph = CSRGraph(
            *symmetric_rows(*edges, size, 1),
            np.bincount(groups, self.degrees),
            self.null_model.contracted(groups),
        )
        graph.limit_like(self, groups)
        return graph

    def __sizeof__(self):
        """Dask reads this to decide what to send ahead of the tasks."""
        return 16 * self.n_nodes + self.neighbors.nbytes + self.weights.nbytes

    def renumbered(self, order, int n_threads=1):
        """Return the same graph with node `order[i]` called i."""
        names = np.empty(self.n_nodes, dtype=np.int32)
        names[order] = np.arange(self.n_nodes, dtype=np.int32)
        graph = CSRGraph(
            *renumbered_rows(self, order, names, n_threads),
            np.asarray(self.degrees)[order],
            self.null_model.renumbered(order),
        )
        graph.limit_like(self, names)
        return graph

    def within(self, labels):
        """Return the graph without its edges between labels; the null model stays."""
        is_kept = np.repeat(labels, np.diff(self.offsets)) == labels[self.neighbors]
        return CSRGraph(
            np.append(0, is_kept.cumsum())[self.offsets],
            np.asarray(self.neighbors)[is_kept],
            np.asarray(self.weights)[is_kept] if self.weighted else None,
            self.degrees,
            self.null_model,
        )

    def with_weights(self, weights):
        """Return the graph with a new weight on each entry, and the same null model."""
        return CSRGraph(
            self.offsets, self.neighbors, weights, self.degrees, self.null_model
        )

    def entries(self):
        """Return the row, the column and the weight of each entry."""
        nodes = np.arange(self.n_nodes, dtype=np.int32)
        columns = np.asarray(self.neighbors)
        weights = np.asarray(self.weights) if self.weighted else np.ones(len(columns))
        return nodes.repeat(np.diff(self.offsets)), columns, weights


cdef tuple edges_between(
    CSRGraph graph, const node_t[::1] groups, const uint8_t[::1] around
):
    """List the edges that have an end in `around` and join two groups, once each."""
    cdef node_t node, neighbor, own, other
    cdef offset_t edge, count = 1
    for node in range(graph.n_nodes):
        count += around[node] * (graph.offsets[node + 1] - graph.offsets[node])
    cdef node_t[::1] sources = np.empty(count, dtype=np.int32)
    cdef node_t[::1] targets = np.empty(count, dtype=np.int32)
    cdef double[::1] weights = np.empty(count)
    count = 0
    for node in range(graph.n_nodes):
        if not around[node]:
            continue
        own = groups[node]
        for edge in range(graph.offsets[node], graph.offsets[node + 1]):
            neighbor = graph.neighbors[edge]
            other = groups[neighbor]
            sources[count], targets[count] = own, other
            weights[count] = weight_at(graph, edge)
            count += (own < other) | ((own != other) & (around[neighbor] == 0))
    return sources[:count], targets[:count], weights[:count]
