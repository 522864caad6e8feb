"""A partition, with the totals from which any move's gain follows.

W is sparse plus low rank. Its diagonal is the same for every partition, and is left
out. Moving a set gains twice its affinity to the target, less twice that to the rest
of its own community.
"""

cimport cython
from libc.math cimport INFINITY

import numpy as np

from mocd._core.accumulator cimport add_link, clear

_TOTALS = np.dtype([("size", float), ("volume", float), ("dual", float)])


@cython.final
cdef class State:
    """Up to `width` communities, or members of one, no step takes a short cut.

    `tally` is the scratch of the thread that owns the state.
    """

    def __init__(self, w, labels, Accumulator tally, width):
        self.n_nodes, self.width = len(w.degrees), width
        self.offsets, self.neighbors, self.weights = w.rows
        self.diagonal = w.diagonal
        nodes = np.ones(self.n_nodes, dtype=_TOTALS)
        nodes["volume"], nodes["dual"] = w.degrees, w.node_duals
        self.nodes = nodes
        scale = np.abs(w.rows.weights).sum() + np.abs(w.node_duals).sum() + 1
        self.noise = 1e-13 * scale  # a smaller gain is rounding, and could cycle

        n_labels = self.n_nodes + 2  # a split opens two before it closes one
        self.labels = np.array(labels, dtype=np.int32)
        self.communities = np.zeros(n_labels, dtype=_TOTALS)
        self.vacant, self.shortlist, self.scratch = np.empty(
            (3, n_labels + 1), dtype=np.int32
        )
        self.tally = tally
        self.reset()

    cdef node_t reset(self) noexcept nogil:
        """Number communities from 0 and sum them anew; return how many there are."""
        cdef node_t node, label, count = 0
        self.scratch[:] = -1
        self.communities[:] = Totals(0, 0, 0)
        for node in range(self.n_nodes):
            if self.scratch[self.labels[node]] < 0:
                self.scratch[self.labels[node]] = count
                count += 1
            self.labels[node] = self.scratch[self.labels[node]]
            add(&self.communities[self.labels[node]], self.nodes[node], 1)
        self.n_vacant, self.n_labels_used = 0, count
        for label in range(self.n_nodes + 1, count - 1, -1):
            self.vacant[self.n_vacant] = label
            self.n_vacant += 1
        return count

    cdef void draw_shortlist(self) noexcept nogil:
        """List the communities to try without an edge to them: all, if they are few.

        Otherwise, list the one that suits each of an even sample of nodes best.
        """
        cdef node_t label, index, best, sample, count = 0, n_samples = self.width // 2
        cdef double value, highest
        for label in range(self.n_nodes + 2):
            self.scratch[count] = label
            count += self.communities[label].size > 0
        self.n_shortlisted = 0
        for sample in range(count if count <= self.width else n_samples):
            best = self.scratch[sample]
            if count > self.width:
                highest = -INFINITY
                for index in range(count):
                    value = low_rank(
                        self.nodes[<offset_t>sample * self.n_nodes // n_samples],
                        self.communities[self.scratch[index]],
                    )
                    if value > highest:
                        best, highest = self.scratch[index], value
            self.n_shortlisted = add_link(self.tally, self.n_shortlisted, best, 1)
        for index in range(self.n_shortlisted):
            self.shortlist[index] = self.tally.touched[index]
        clear(self.tally, self.n_shortlisted)

    cdef node_t gather(
        self, Accumulator tally, node_t count, node_t node
    ) noexcept nogil:
        """Add the node's row to the tally, by label; return its new count."""
        cdef offset_t edge, start = self.offsets[node], end = self.offsets[node + 1]
        cdef node_t label
        if end - start < 4 * self.n_labels_used:
            for edge in range(start, end):
                label = self.labels[self.neighbors[edge]]
                count = add_link(tally, count, label, self.weights[edge])
            return count
        # A dense dual makes rows so long that it is cheaper to list every label.
        for label in range(self.n_labels_used):
            count = add_link(tally, count, label, 0)
        for edge in range(start, end):
            tally.links[self.labels[self.neighbors[edge]]] += self.weights[edge]
        return count

    cdef double attachment(self, Accumulator tally, node_t node) noexcept nogil:
        """Return the gathered node's affinity to the rest of its community."""
        cdef Totals rest = self.communities[self.labels[node]]
        if rest.size == 1:
            return 0
        add(&rest, self.nodes[node], -1)
        return tally.links[self.labels[node]] + low_rank(self.nodes[node], rest)

    cdef Choice best_target(
        self, Accumulator tally, node_t count, Totals mover, node_t own
    ) noexcept nogil:
        """Return the best place, other than its own, for what was gathered."""
        cdef Choice best = Choice(ALONE, 0)
        cdef node_t index, label
        cdef double value
        for index in range(count + self.n_shortlisted):
            if index < count:
                label = tally.touched[index]
            else:
                label = self.shortlist[index - count]
            value = affinity(self, tally, mover, label)
            if value > best.affinity and label != own and self.communities[label].size:
                best = Choice(label, value)
        return best

    cdef node_t place(self, node_t node, node_t target) noexcept nogil:
        """Relabel a node, whose gain is the caller's to add; return its label."""
        cdef node_t own = self.labels[node]
        if target == ALONE:
            self.n_vacant -= 1
            target = self.vacant[self.n_vacant]
            self.n_labels_used = max(self.n_labels_used, target + 1)
        self.labels[node] = target
        add(&self.communities[target], self.nodes[node], 1)
        add(&self.communities[own], self.nodes[node], -1)
        if self.communities[own].size == 0:
            self.communities[own] = Totals(0, 0, 0)
            self.vacant[self.n_vacant] = own
            self.n_vacant += 1
        return target

    cdef node_t move(self, node_t node, node_t target) noexcept nogil:
        """Move a node to a community in use, or to ALONE, and add what that gains."""
        if target == self.labels[node]:
            return target
        cdef node_t count = self.gather(self.tally, 0, node)
        self.gained -= 2 * self.attachment(self.tally, node)
        if target != ALONE:
            self.gained += 2 * affinity(self, self.tally, self.nodes[node], target)
        clear(self.tally, count)
        return self.place(node, target)


cdef inline void add(Totals* totals, Totals part, double sign) noexcept nogil:
    totals.size += sign * part.size
    totals.volume += sign * part.volume
    totals.dual += sign * part.dual
