"""What local moving keeps track of: the communities, and the queue of active nodes."""

cimport cython

import numpy as np

from mocd._core.limits cimport sum_loads
from mocd._core.null_model cimport add_node, empty_community, set_resolution
from mocd._core.partition cimport make_singletons
from mocd._core.streams cimport shuffle

cdef enum:
    N_BLOCKS = 4096
    MAX_ATTRACTORS = 12


@cython.final
cdef class Workspace:
    def __init__(self, n_nodes, null_model, Accumulator tally):
        self.tally = tally
        self.totals = Totals(n_nodes, null_model)
        self.attractors = np.empty(MAX_ATTRACTORS + 1, dtype=np.int32)
        self.sizes = np.empty(n_nodes, dtype=np.int32)
        self.loads = np.empty(n_nodes, dtype=np.int64)
        self.vacant = np.empty(n_nodes + 1, dtype=np.int32)
        self.queue = np.empty(n_nodes + 1, dtype=np.int32)
        self.state = np.empty(n_nodes, dtype=np.uint8)
        self.blocks = np.empty(N_BLOCKS, dtype=np.int32)


cdef void prepare(Workspace self, Level level, Pass settings) noexcept nogil:
    """Sum up the communities, and queue the active nodes."""
    cdef node_t node, n_vacant = 0
    set_resolution(self.totals, level.null_model, settings.resolution)
    self.random_neighbor = settings.random_neighbor
    self.holds_count = settings.holds_count
    self.is_plain = level.null_model.is_plain and level.offsets[level.n_nodes] > 0
    self.is_plain &= not (level.is_limited or settings.random_neighbor)
    self.least_gain = settings.least_gain
    sum_loads(level, level.community, self.loads, level.n_nodes)
    for node in range(level.n_nodes):
        empty_community(self.totals, node)
        self.sizes[node] = 0
    for node in range(level.n_nodes):
        add_node(self.totals, level.null_model, node, level.community[node])
        self.sizes[level.community[node]] += 1
    for node in range(level.n_nodes):
        self.vacant[n_vacant] = node
        n_vacant += self.sizes[node] == 0
    self.n_vacant = n_vacant
    if settings.active == NULL:
        self.state[:level.n_nodes] = QUEUED
    else:
        for node in range(level.n_nodes):
            self.state[node] = QUEUED * settings.active[node]
    if level.null_model.strangers_can_attract:
        list_attractors(self, level)


cdef void list_attractors(Workspace self, Level level) noexcept nogil:
    """List the communities of most negative mass, for every node to consider.

    A node gains by joining those that chance would make its enemies, edge or no edge.
    """
    cdef node_t community, place
    cdef double mass
    self.n_attractors = 0
    for community in range(level.n_nodes):
        mass, place = self.totals.negative_mass(community), self.n_attractors
        if mass <= 0:
            continue
        while place and self.totals.negative_mass(self.attractors[place - 1]) < mass:
            self.attractors[place] = self.attractors[place - 1]
            place -= 1
        self.attractors[place] = community
        self.n_attractors = min(self.n_attractors + 1, MAX_ATTRACTORS)


cdef inline node_t block_size(Level level) noexcept nogil:
    return (level.n_nodes - 1) // N_BLOCKS + 1


cdef void shuffle_blocks(Workspace self, Level level, Stream* stream) noexcept nogil:
    """Shuffle runs of nodes rather than nodes, so that rows are still read in order."""
    cdef node_t n_blocks = (level.n_nodes - 1) // block_size(level) + 1
    make_singletons(self.blocks, n_blocks)
    shuffle(self.blocks, n_blocks, stream)


cdef node_t fill_queue(Workspace self, Level level) noexcept nogil:
    cdef node_t block, node, start, length = 0, size = block_size(level)
    for block in range((level.n_nodes - 1) // size + 1):
        start = self.blocks[block] * size
        for node in range(start, start + min(size, level.n_nodes - start)):
            self.queue[length] = node
            length += self.state[node] & QUEUED
    return length
