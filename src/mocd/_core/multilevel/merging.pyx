"""Greedy merging (Clauset, Newman and Moore 2004), down to a number of communities."""

import numpy as np

from mocd._core.csr cimport CSRGraph
from mocd._core.deadline cimport Deadline
from mocd._core.limits cimport fits
from mocd._core.multilevel.repair cimport Repairer, best_partner, survey
from mocd._core.null_model cimport expected_to, probe_of_community
from mocd._core.partition cimport root_of
from mocd._core.typedefs cimport node_t

cdef enum:
    # Up to so many communities, each is held against all the others.
    FEW = 128
    # A round makes one in so many of the merges that are left, so the last are exact.
    ROUNDS_AHEAD = 16


def merge_greedily(CSRGraph graph, Deadline deadline, *, bint strangers_too):
    """Merge nodes until as few communities are left as the graph's limits ask for.

    Too small communities go first, and then the pairs of best gain in modularity. Those
    without an edge between them merge only if `strangers_too`. More communities are
    left where no pair may merge.
    """
    cdef Repairer listing = Repairer(graph)
    cdef node_t[::1] labels = np.arange(graph.n_nodes, dtype=np.int32)
    cdef node_t surplus
    listing.merge_small(labels, 1)
    while (surplus := survey(listing, labels, 1) - graph.limits.most) > 0:
        partners, gains = propose(listing, labels, strangers_too)
        order = np.argsort(-gains, kind="stable")
        if not merge(listing, labels, partners, order, 1 + surplus // ROUNDS_AHEAD):
            break
        deadline.check()
    return np.asarray(labels)


cdef tuple propose(Repairer listing, node_t[::1] labels, bint strangers_too):
    """Return each community's best partner, or -1, and what the merge would gain."""
    cdef node_t label, place, first = 0, end = 0, count = listing.n_labels
    cdef node_t[::1] partners = np.empty(count, dtype=np.int32)
    cdef double[::1] gains = np.empty(count), weights = np.empty(count)
    for label in range(count):
        weights[label] = expected_to(
            listing.totals, probe_of_community(listing.totals, label), label
        )
    cdef node_t[::1] lightest_first = np.argsort(weights, kind="stable").astype("i4")
    for place in range(count):
        if strangers_too:
            # Strangers lose by the product of their weights: light ones pair off.
            first = 0 if count <= FEW else place
            end = count if count <= FEW else min(place + 2, count)
        label = lightest_first[place]
        partners[label] = best_partner(
            listing, labels, label, lightest_first[first:end], &gains[label]
        )
    return np.asarray(partners), np.asarray(gains)


cdef node_t merge(
    Repairer listing,
    node_t[::1] labels,
    const node_t[::1] partners,
    const Py_ssize_t[::1] order,
    node_t most,
):
    """Make up to `most` of the proposed merges, in this order; return how many."""
    cdef node_t[::1] parents = np.arange(listing.n_labels, dtype=np.int32)
    cdef unsigned char[::1] has_changed = np.zeros(listing.n_labels, dtype=np.uint8)
    cdef node_t place, label, partner, n_merged = 0
    for place in range(listing.n_labels):
        label = <node_t>order[place]
        if partners[label] < 0 or has_changed[label]:
            continue
        partner = root_of(parents, partners[label])
        # Its gain is stale. Among many, that is let pass, or a hub would take a round
        # for each of its leaves.
        if has_changed[partner] and listing.n_labels <= FEW:
            continue
        if fits(listing.graph, listing.loads[partner] + listing.loads[label]):
            listing.loads[partner] += listing.loads[label]
            parents[label] = partner
            has_changed[label] = has_changed[partner] = True
            n_merged += 1
            if n_merged == most:
                break
    for place in range(labels.shape[0]):
        labels[place] = root_of(parents, labels[place])
    return n_merged
