"""The further communities of the nodes that belong to several."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse, special

from mocd._graph import Graph, kernel_form
from mocd._labels import indicator, named_labels

# What a node's weight to a further community must reach.
SHARE_OF_OWN, MEAN_EDGES, CHANCE = 0.5, 2, 0.05
_ROUNDING = 1 + 1e-9


def memberships_of(graph: Graph, partition: Any) -> sparse.csr_array:
    """Column c is community c, also where an update has left gaps in the numbers."""
    labels, numbers = named_labels(partition, graph.nodes)
    return (_shares(graph, labels) @ indicator(numbers.to_numpy())).sorted_indices()


def _shares(graph: Graph, labels: np.ndarray) -> sparse.csr_array:
    """Share each node out among its communities, by its weight to them."""
    form, members = kernel_form(graph), indicator(labels)
    if not (exact := form.exact).volume:
        return members
    mean_edge = exact.volume / 2 / form.n_observed
    sources, targets, weights = exact.entries()
    ends = sources, labels[targets]
    towards = sparse.csr_array((weights / mean_edge, ends), members.shape).tocoo()
    is_own = towards.col == labels[towards.row]
    own = np.bincount(towards.row[is_own], towards.data[is_own], len(labels))

    least = np.maximum(SHARE_OF_OWN * own[towards.row], MEAN_EDGES)
    is_heavy = ~is_own & (towards.data * _ROUNDING >= least)
    nodes, others = towards.row[is_heavy], towards.col[is_heavy]
    counts = towards.data[is_heavy]
    expected = exact.null_model.expected_towards(nodes, labels, others) / mean_edge
    is_member = special.gammainc(counts, expected) < CHANCE  # Poisson's upper tail
    nodes, others, counts = nodes[is_member], others[is_member], counts[is_member]

    # The partition put the node where it is, so no further share may be larger.
    shares = np.where(own > 0, own, 1.0)
    np.maximum.at(shares, nodes, counts * _ROUNDING)
    totals = shares + np.bincount(nodes, counts, len(labels))
    members.data = shares / totals
    further = sparse.csr_array((counts / totals[nodes], (nodes, others)), members.shape)
    return members + further
