"""The null model: the weight that chance would put between any two nodes.

Each node has a mass, its degree, and two nodes expect the product of their masses over
the volume, which is twice the total weight. Masses add up, so communities and
contracted nodes follow the same rule.
"""

cimport cython

import numpy as np


@cython.final
cdef class NullModel:
    def __init__(self, masses, double volume):
        # joblib and Dask hand over read-only arrays, which these views cannot wrap.
        self.masses = np.require(masses, requirements="W")
        self.volume = volume

    def __reduce__(self):
        return NullModel, (np.asarray(self.masses), self.volume)

    cdef double expected_share(
        self, const node_t[::1] labels, double[::1] scratch
    ) noexcept nogil:
        """Return f2. `scratch` has an entry for each label, zero before and after."""
        cdef node_t node
        cdef double squares = 0
        for node in range(labels.shape[0]):
            scratch[labels[node]] += self.masses[node]
        for node in range(labels.shape[0]):
            if self.masses[node] > 0:
                squares += scratch[labels[node]] * scratch[labels[node]]
                scratch[labels[node]] = 0
        return squares / (self.volume * self.volume)

    def with_masses(self, masses):
        """Return the same model for other nodes, such as contracted ones."""
        return NullModel(masses, self.volume)

    def blank(self, n_nodes):
        """Return room for the nodes of a contraction."""
        return self.with_masses(np.empty(n_nodes))

    def renumbered(self, order):
        """Return the model in which node `order[i]` is called i."""
        return self.with_masses(np.asarray(self.masses)[order])

    def restricted(self, nodes):
        """Return the model of a graph that has these nodes alone."""
        masses = np.asarray(self.masses)[nodes]
        return NullModel(masses, masses.sum())

    def contracted(self, labels):
        """Return the model whose nodes are these communities."""
        return self.with_masses(np.bincount(labels, self.masses))

    def break_even(self, sources, targets, weights):
        """Return the resolution below which the ends of each edge gain by joining."""
        masses = np.asarray(self.masses)
        return self.volume / (masses[sources] / weights * masses[targets])

    def shares(self, labels):
        """Return the chance that a new edge ends in each community."""
        return np.bincount(labels, self.masses) / (self.volume or 1)


@cython.final
cdef class Totals:
    """The masses of up to `n_communities` communities, at one resolution."""

    def __init__(self, n_communities):
        self.sums = np.empty(n_communities)
