"""f1 and f2 for searches that spend most of their time on them."""

cimport cython

from mocd._core.objectives cimport objectives_of_cut
from mocd._core.typedefs cimport offset_t

cdef double[2] IS_CUT = [0, 1]  # a table, since a branch here is unpredictable


@cython.final
cdef class EdgeList:
    """Each edge once, in flat arrays: more memory, and no branch at each row's end."""

    def __init__(self, CSRGraph graph):
        sources, targets, weights = graph.entries()
        once = sources < targets
        self.graph = graph
        self.sources, self.targets = sources[once], targets[once]
        if graph.weighted:
            self.weights = weights[once]

    cdef Objectives evaluate(
        self, const node_t[::1] labels, Accumulator tally
    ) noexcept nogil:
        cdef offset_t edge, count = 0
        cdef double[4] parts = [0, 0, 0, 0]  # one sum would wait for each addition
        if self.graph.weighted:
            for edge in range(self.sources.shape[0]):
                parts[edge & 3] += self.weights[edge] * IS_CUT[
                    labels[self.sources[edge]] != labels[self.targets[edge]]
                ]
        else:
            for edge in range(self.sources.shape[0]):
                count += labels[self.sources[edge]] != labels[self.targets[edge]]
        return objectives_of_cut(
            self.graph, labels, tally, count + parts[0] + parts[1] + parts[2] + parts[3]
        )
