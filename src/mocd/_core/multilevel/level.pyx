"""One level of the multilevel hierarchy."""

cimport cython

import numpy as np


@cython.final
cdef class Level(CSRGraph):
    """A graph, a `community` for each node, and its `group`: its node in `coarser`.

    It shares the arrays of its graph. Coarser levels are buffers that are kept between
    runs. Their arrays are longer than the graph they hold, and they keep no degrees.
    Their rows have gaps between them, and are sorted only so far that the neighbours of
    a lower number than the node come first.
    """

    def __init__(self, CSRGraph graph, thresholds):
        self.n_nodes, self.n_entries = graph.n_nodes, graph.n_entries
        self.offsets, self.ends = graph.offsets, graph.ends
        self.neighbors, self.degrees = graph.neighbors, graph.degrees
        self.weighted, self.weights = graph.weighted, graph.weights
        self.is_narrow, self.narrow_weights = graph.is_narrow, graph.narrow_weights
        self.null_model, self.volume = graph.null_model, graph.volume
        self.is_limited, self.limits = graph.is_limited, graph.limits
        self.loads, self.thresholds = graph.loads, thresholds
        self.community, self.group = np.empty((2, self.n_nodes), dtype=np.int32)

    cdef int reserve_coarser(self, node_t n_nodes) except -1 nogil:
        """Make room for a contraction to `n_nodes`, which never gains edges."""
        cdef offset_t n_edges = self.n_entries
        if (
            self.coarser is None
            or self.coarser.group.shape[0] < n_nodes
            or self.coarser.neighbors.shape[0] <= n_edges
        ):
            with gil:
                self.allocate_coarser(self.n_nodes, n_edges + n_edges // 4 + 1)
        self.coarser.n_nodes = n_nodes
        return 0

    cdef int allocate_coarser(self, node_t n_nodes, offset_t n_edges) except -1:
        # Generous sizes cost nothing: pages become memory only once written.
        deeper = None if self.coarser is None else self.coarser.coarser
        is_narrow = self.n_entries >= self.thresholds.narrow_from
        is_narrow |= self.is_narrow
        cdef CSRGraph room = CSRGraph(
            np.empty(n_nodes + 1, dtype=np.int64),
            np.empty(n_edges, dtype=np.int32),
            np.empty(0 if is_narrow else n_edges),
            np.empty(n_nodes),
            self.null_model.blank(n_nodes),
        )
        room.ends = np.empty(n_nodes, dtype=np.int64)
        room.is_narrow = is_narrow
        room.narrow_weights = np.empty(n_edges * is_narrow, dtype=np.float32)
        room.limit_like(self)
        self.coarser = Level(room, self.thresholds)
        self.coarser.coarser = deeper
        return 0
