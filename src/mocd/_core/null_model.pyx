"""The null model: the weight that chance would put between any two nodes.

In the plain model each node has one mass, its degree, and two nodes expect the product
of their masses over the volume, which is twice the total weight.

Every other kind of graph is a sum of such terms. A node has a mass for each, and each
term's masses add up to the volume. A term multiplies one node's mass by the other's
mass in its partner term, as an out-degree meets an in-degree, and counts by its share.

Three facts are apart from each other, though a signed graph has all: a term's share
may be negative, the resolution may leave a term alone, and edges may be negative.

Masses add up, so communities and contracted nodes follow the same rule.

With many layers or snapshots, a node has mass in few of the terms. Its masses then come
as a sparse table, and time and memory follow the masses that are there. An edge need
not add to any mass: such are the ties between a node's copies in time.
"""

cimport cython
from libc.stdlib cimport calloc, free, qsort

import math

import numpy as np
from scipy import sparse

from mocd._core.sparse_sums cimport NO_TERM, mass_in

_ENTRY = np.dtype([("term", np.intc), ("mass", float)], align=True)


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
        """`negative_share` is that of the edges, in the weight of all.

        Partners must be next to each other.
        """
        self.is_sparse = sparse.issparse(masses)
        if self.is_sparse:
            store_sparse(self, sparse.csr_array(masses, copy=True))
            masses = np.empty(0)
        # joblib and Dask hand over read-only arrays, which these views cannot wrap.
        self.masses = np.require(np.ravel(masses), requirements="W")
        self.volume = volume
        self.width = len(partners)
        self.partners = np.array(partners, dtype=np.intc)
        self.term_shares = np.array(term_shares, dtype=np.float64)
        self.is_scaled = np.array(is_scaled, dtype=np.uint8)
        self.negative_share = negative_share
        self.is_plain = self.width == 1 and term_shares[0] > 0 and is_scaled[0]
        self.is_plain &= not self.is_sparse
        self.arrivals_can_repel = negative_share > 0
        self.strangers_can_attract = min(term_shares) < 0
        self.splits_can_lose = self.strangers_can_attract

    def __reduce__(self):
        return NullModel, (self.table, *self.settings())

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
            if self.is_sparse:
                products = sum_of_sparse_products(self, term, labels, scratch) / square
            else:
                products = sum_of_products(self, term, labels, scratch) / square
            if self.is_scaled[term]:
                expected.scaled += share * products
            else:
                expected.unscaled += share * products
        return expected

    cdef void merge_sparse_nodes(
        self, const node_t[::1] starts, const node_t[::1] members, NullModel coarser
    ) noexcept nogil:
        """Make `members[starts[i]:starts[i + 1]]` the node i of a contraction."""
        merge_entries(self, starts, members, coarser)

    cdef void merge_dense_nodes(
        self,
        const node_t[::1] starts,
        const node_t[::1] members,
        node_t first,
        node_t end,
        NullModel coarser,
    ) noexcept nogil:
        """Do the same in a dense model, for the nodes from `first` up to `end`."""
        cdef offset_t group, place, term, width = self.width
        cdef double mass
        for group in range(first, end):
            for term in range(width):
                mass = 0
                for place in range(starts[group], starts[group + 1]):
                    mass += self.masses[members[place] * width + term]
                coarser.masses[group * width + term] = mass

    @property
    def table(self):
        """The masses, with a row for each node."""
        if not self.is_sparse:
            return np.asarray(self.masses).reshape(-1, self.width)
        columns = map(np.asarray, (self.term_masses, self.term_nodes, self.term_starts))
        shape = len(self.starts) - 1, self.width
        return sparse.csc_array(tuple(columns), shape).tocsr()

    @property
    def n_masses(self):
        """The number of masses that are stored."""
        return len(self.entries) - 1 if self.is_sparse else len(self.masses)

    def with_masses(self, masses):
        """Return the same model for other nodes, such as contracted ones."""
        return NullModel(masses, *self.settings())

    def blank(self, n_nodes):
        """Return room for the nodes of a contraction."""
        if not self.is_sparse:
            return self.with_masses(np.empty((n_nodes, self.width)))
        cdef NullModel model = self.with_masses(sparse.csr_array((0, self.width)))
        model.starts = np.empty(n_nodes + 1, dtype=np.int64)
        model.entries = np.empty(len(self.entries), dtype=_ENTRY)
        model.term_starts = np.zeros(self.width, dtype=np.int64)  # now scratch
        return model

    def renumbered(self, order):
        """Return the model in which node `order[i]` is called i."""
        return self.with_masses(self.table[np.asarray(order)])

    def contracted(self, labels):
        """Return the model whose nodes are these communities."""
        size = len(labels)
        groups = sparse.csc_array((np.ones(size), labels, np.arange(size + 1)))
        return self.with_masses(groups @ self.table)

    def expected_towards(self, nodes, labels, communities):
        """Return the positive weight that chance puts between nodes and communities."""
        totals = self.contracted(labels).table[communities]
        products = self.table[nodes] * totals[:, np.asarray(self.partners)]
        return products @ np.multiply(self.term_shares, self.is_scaled) / self.volume

    def break_even(self, sources, targets, weights):
        """Return the resolution below which the ends of each edge gain by joining."""
        masses = self.table
        if self.is_plain:
            return self.volume / (masses[sources, 0] / weights * masses[targets, 0])
        partners = np.asarray(self.partners)
        products = masses[sources] * masses[targets][:, partners] / self.volume
        scaled = np.multiply(self.term_shares, self.is_scaled)
        gains = weights - products @ (self.term_shares - scaled)
        costs = products @ scaled
        return gains / np.maximum(costs, 1e-30 * np.abs(gains) + 1e-300)


cdef store_sparse(NullModel self, table):
    table.sum_duplicates()
    entries = np.zeros(table.nnz + 1, dtype=_ENTRY)  # an empty last row has an address
    entries["term"][:table.nnz], entries["mass"][:table.nnz] = table.indices, table.data
    self.starts, self.entries = table.indptr.astype(np.int64), entries
    columns = table.tocsc()
    self.term_starts = columns.indptr.astype(np.int64)
    self.term_nodes = columns.indices.astype(np.int32)
    self.term_masses = columns.data.astype(np.float64)


cdef int by_term(const void* one, const void* other) noexcept nogil:
    return (<Entry*>one).term - (<Entry*>other).term


cdef void merge_entries(
    NullModel self,
    const node_t[::1] starts,
    const node_t[::1] members,
    NullModel coarser,
) noexcept nogil:
    cdef offset_t group, place, index, slot, first = 0, end = 0
    cdef offset_t* slots = &coarser.term_starts[0]  # where each term was last written
    cdef Entry* merged = &coarser.entries[0]
    cdef Entry entry
    coarser.starts[0] = 0
    for group in range(starts.shape[0] - 1):
        for place in range(starts[group], starts[group + 1]):
            for index in range(
                self.starts[members[place]], self.starts[members[place] + 1]
            ):
                entry = self.entries[index]
                slot = slots[entry.term]
                if first <= slot < end and merged[slot].term == entry.term:
                    merged[slot].mass += entry.mass
                else:
                    merged[end], slots[entry.term] = entry, end
                    end += 1
        for index in range(first + 1, end):
            if merged[index - 1].term > merged[index].term:
                qsort(merged + first, end - first, sizeof(Entry), by_term)
                break
        coarser.starts[group + 1] = first = end


cdef double sum_of_squares(
    NullModel self, const node_t[::1] labels, double[::1] scratch
) noexcept nogil:
    cdef node_t node, label, part, n_labels = 0
    cdef const double* masses = &self.masses[0]
    cdef double[4] squares  # apart, so that no sum waits for the one before
    for node in range(labels.shape[0]):
        label = labels[node]
        scratch[label] += masses[node]
        n_labels = max(n_labels, label + 1)
    squares[0] = squares[1] = squares[2] = squares[3] = 0
    for label in range(0, n_labels - 3, 4):
        for part in range(4):
            squares[part] += scratch[label + part] * scratch[label + part]
            scratch[label + part] = -0.0
    for label in range(n_labels - n_labels % 4, n_labels):
        squares[0] += scratch[label] * scratch[label]
        scratch[label] = -0.0
    return (squares[0] + squares[1]) + (squares[2] + squares[3])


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


cdef double sum_of_sparse_products(
    NullModel self, int term, const node_t[::1] labels, double[::1] scratch
) noexcept nogil:
    cdef offset_t index, partner = self.partners[term]
    cdef double products = 0
    for index in range(self.term_starts[term], self.term_starts[term + 1]):
        scratch[labels[self.term_nodes[index]]] += self.term_masses[index]
    for index in range(self.term_starts[partner], self.term_starts[partner + 1]):
        products += scratch[labels[self.term_nodes[index]]] * self.term_masses[index]
    for index in range(self.term_starts[term], self.term_starts[term + 1]):
        scratch[labels[self.term_nodes[index]]] = -0.0
    return products


@cython.final
cdef class Totals:
    """The masses of up to `n_communities` communities, at one resolution."""

    def __init__(self, n_communities, NullModel model):
        self.model, self.width = model, model.width
        self.is_plain, self.is_sparse = model.is_plain, model.is_sparse
        self.has_long_costs = model.width > 2 and not model.strangers_can_attract
        # A power of two above any total, even while threads are halfway through moves.
        self.rounder = math.ldexp(4, math.frexp(model.volume)[1])
        self.penalties = np.empty(model.width)
        self.sums = np.empty(0 if model.is_sparse else n_communities * model.width)
        if model.is_sparse:
            self.sparse_sums = <Sums*>calloc(n_communities, sizeof(Sums))
            if self.sparse_sums == NULL:
                raise MemoryError()
            self.n_communities = n_communities

    def __dealloc__(self):
        cdef node_t community
        for community in range(self.n_communities):
            free(self.sparse_sums[community].more_slots)
        free(self.sparse_sums)

    cdef double dot(self, Probe probe, node_t community, bint is_own) noexcept nogil:
        """Return what a node expects of a community, without itself if `is_own`."""
        if self.is_sparse:
            return sparse_dot(self, probe, self.sparse_sums + community, is_own)
        cdef const double* masses = <const double*>probe.masses
        cdef offset_t term, start = <offset_t>community * self.width
        cdef double theirs, total = 0
        for term in range(self.width):
            theirs = self.sums[start + term]
            theirs -= rounded(self, masses[term]) if is_own else 0
            total += self.penalties[term] * masses[self.model.partners[term]] * theirs
        return total

    cdef double negative_mass(self, node_t community) noexcept nogil:
        if self.is_plain:
            return 0
        cdef Probe probe = probe_of_community(self, community)
        cdef Entry entry
        cdef double total = 0
        cdef int index
        for index in range(probe.n_entries if self.is_sparse else self.width):
            if self.is_sparse:
                entry = (<const Entry*>probe.masses)[index]
            else:
                entry = Entry(index, (<const double*>probe.masses)[index])
            if entry.term != NO_TERM:
                total -= min(self.penalties[entry.term], 0) * entry.mass
        return total


cdef inline double sparse_dot(
    Totals self, Probe probe, Sums* sums, bint is_own
) noexcept nogil:
    cdef const Entry* entries = <const Entry*>probe.masses
    cdef int index, partner, beside
    cdef double theirs, total = 0
    for index in range(probe.n_entries):
        if entries[index].term == NO_TERM:
            continue
        partner = self.model.partners[entries[index].term]
        theirs = mass_in(sums, partner)
        beside = index + partner - entries[index].term
        if is_own and 0 <= beside < probe.n_entries and entries[beside].term == partner:
            theirs -= rounded(self, entries[beside].mass)
        total += self.penalties[partner] * entries[index].mass * theirs
    return total
