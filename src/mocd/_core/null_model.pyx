"""The null model: the weight that chance would put between any two nodes.

In the plain model each node has one mass, its degree, and two nodes expect the product
of their masses over the volume, which is twice the total weight.

Every other kind of graph is a sum of such terms. A node has a mass for each, and each
term's masses add up to the volume. A term multiplies one node's mass by the other's
mass in its partner term, as an out-degree meets an in-degree, and counts by its share.

Three facts are apart from each other, though a signed graph has all: a term's share
may be negative, the resolution may leave a term alone, and edges may be negative.

Masses add up, so communities and contracted nodes follow the same rule.
"""

cimport cython

import numpy as np


@cython.final
cdef class NullModel:
    def __init__(
        self,
        masses,
        double volume,
        partners=(0,),
        term_shares=(1,),
        is_scaled=(True,),
        double negative_share=0,
    ):
        """`negative_share` is that of the edges, in the weight of all."""
        # joblib and Dask hand over read-only arrays, which these views cannot wrap.
        self.masses = np.require(np.ravel(masses), requirements="W")
        self.volume = volume
        self.width = len(partners)
        self.partners = np.array(partners, dtype=np.intc)
        self.term_shares = np.array(term_shares, dtype=np.float64)
        self.is_scaled = np.array(is_scaled, dtype=np.uint8)
        self.negative_share = negative_share
        self.is_plain = self.width == 1 and term_shares[0] > 0 and is_scaled[0]
        self.arrivals_can_repel = negative_share > 0
        self.strangers_can_attract = min(term_shares) < 0
        self.splits_can_lose = self.strangers_can_attract

    def __reduce__(self):
        return NullModel, (np.asarray(self.masses), *self.settings())

    def settings(self):
        """Return all that does not depend on the nodes."""
        terms = map(np.asarray, (self.partners, self.term_shares, self.is_scaled))
        return self.volume, *terms, self.negative_share

    cdef Expected expected_shares(
        self, const node_t[::1] labels, double[::1] scratch
    ) noexcept nogil:
        """`scratch` has an entry for each label, minus zero before and after."""
        cdef Expected expected = Expected(0, 0)
        cdef double share, products, square = self.volume * self.volume
        cdef int term
        if self.is_plain:
            return Expected(sum_of_squares(self, labels, scratch) / square, 0)
        for term in range(self.width):
            if self.partners[term] < term:
                continue
            share = self.term_shares[term] * (1 + (self.partners[term] > term))
            products = sum_of_products(self, term, labels, scratch) / square
            if self.is_scaled[term]:
                expected.scaled += share * products
            else:
                expected.unscaled += share * products
        return expected

    @property
    def table(self):
        """The masses, with a row for each node."""
        return np.asarray(self.masses).reshape(-1, self.width)

    def with_masses(self, masses):
        """Return the same model for other nodes, such as contracted ones."""
        return NullModel(masses, *self.settings())

    def blank(self, n_nodes):
        """Return room for the nodes of a contraction."""
        return self.with_masses(np.empty((n_nodes, self.width)))

    def renumbered(self, order):
        """Return the model in which node `order[i]` is called i."""
        return self.with_masses(self.table[order])

    def contracted(self, labels):
        """Return the model whose nodes are these communities."""
        return self.with_masses(
            np.column_stack([np.bincount(labels, each) for each in self.table.T])
        )

    def break_even(self, sources, targets, weights):
        """Return the resolution below which the ends of each edge gain by joining."""
        masses = self.table
        if self.is_plain:
            return self.volume / (masses[sources, 0] / weights * masses[targets, 0])
        products = masses[sources] * masses[targets][:, self.partners] / self.volume
        scaled = np.multiply(self.term_shares, self.is_scaled)
        gains = weights - products @ (self.term_shares - scaled)
        costs = products @ scaled
        return gains / np.maximum(costs, 1e-30 * np.abs(gains) + 1e-300)


cdef double sum_of_squares(
    NullModel self, const node_t[::1] labels, double[::1] scratch
) noexcept nogil:
    cdef node_t node, label, n_labels = 0
    cdef double squares = 0
    for node in range(labels.shape[0]):
        scratch[labels[node]] += self.masses[node]
        n_labels = max(n_labels, labels[node] + 1)
    for label in range(n_labels):
        squares += scratch[label] * scratch[label]
        scratch[label] = -0.0
    return squares


cdef double sum_of_products(
    NullModel self, int term, const node_t[::1] labels, double[::1] scratch
) noexcept nogil:
    cdef offset_t node, width = self.width, partner = self.partners[term]
    cdef double products = 0
    for node in range(labels.shape[0]):
        scratch[labels[node]] += self.masses[node * width + term]
    for node in range(labels.shape[0]):
        products += scratch[labels[node]] * self.masses[node * width + partner]
    for node in range(labels.shape[0]):
        scratch[labels[node]] = -0.0
    return products


@cython.final
cdef class Totals:
    """The masses of up to `n_communities` communities, at one resolution."""

    def __init__(self, n_communities, NullModel model):
        self.model, self.width, self.is_plain = model, model.width, model.is_plain
        self.penalties = np.empty(model.width)
        self.sums = np.empty(n_communities * model.width)

    cdef double dot(
        self, const double* masses, node_t community, const double* less
    ) noexcept nogil:
        """Return what these masses expect of a community, without `less` if given."""
        cdef offset_t term, start = <offset_t>community * self.width
        cdef double theirs, total = 0
        for term in range(self.width):
            theirs = self.sums[start + term] - (less[term] if less != NULL else 0)
            total += self.penalties[term] * masses[self.model.partners[term]] * theirs
        return total
