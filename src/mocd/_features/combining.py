"""How features join the edges: as a layer of further edges, or as weights on them.

Each column counts by the square root of its correlation across the ends of the edges
(Moran's I), and not at all if chance could explain that. The features only weight the
edges if there is just one, or if the communities of the edges alone explain over nine
tenths of what neighbours share. Otherwise they are smoothed, and become a layer.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from mocd._core import Deadline, Ladder
from mocd._features.encoding import encoded
from mocd._features.layer import nearest_layer, smoothed
from mocd._features.reweighting import reweighted
from mocd._features.sharing import is_shared_within, shared_part, sharing_of
from mocd._front import FrontData
from mocd._graph import Graph, added_up, kernel_form, n_rows_of
from mocd._utils import (
    libraries_on_one_thread,
    positive_part,
    progress,
    usable_threads,
    warn,
)


class FeatureUse(NamedTuple):
    weight: Any  # from 0 to 1, or "auto"
    reweights: bool = False  # the edges, in place of adding a layer


def with_features(
    graph: Graph,
    features: Any,
    use: FeatureUse,
    *,
    n_neighbors: int,
    n_threads: int | None,
    title: str | None,
) -> tuple[Graph, FeatureUse]:
    """Return the graph to search, on the caller's nodes, and what "auto" came to."""
    if n_rows_of(graph) is not None:
        raise ValueError(
            "features cannot describe two kinds of node, and the graph is two-mode."
        )
    n_threads, links = usable_threads(n_threads), _attractions(graph)
    with libraries_on_one_thread(), progress(title, 3, "step with features") as advance:
        columns, n_features = encoded(features, graph, links)
        advance()
        correlations, certainty = sharing_of(columns, links)
        is_wanted, shared = use.weight != 0, shared_part(columns, correlations)
        if use.weight == "auto" and certainty:
            # A layer has communities of its own: bands of similar values. They would
            # overrule the edges where features say little, or nothing new.
            reweights = n_features == 1 or not is_shared_within(
                shared, links, _communities_of(links, n_threads)
            )
            # Two sources count the same, as far as the second is certain.
            use = FeatureUse(certainty / 2, reweights)
        elif use.weight == "auto":
            use = FeatureUse(0.0 if links.nnz else 1.0)
        if not columns.shape[1] or use.weight == 0:
            if is_wanted:
                reason = "Neighbours share no feature more than chance would"
                if not columns.shape[1]:
                    reason = "Every column is constant, or names the nodes"
                warn(f"{reason}, so the features are not used.")
            return graph, FeatureUse(0.0)
        advance()
        layers, weight = kernel_form(graph).layers, float(use.weight)
        if use.reweights:
            layers = reweighted(layers, shared, links, weight)
        else:
            rows = smoothed(columns, correlations, links) if certainty else columns
            layer = nearest_layer(rows, n_neighbors, n_threads, title)
            shares = [(1 - weight) * share for share in layers.weights or (1.0,)]
            layers = layers._replace(
                matrices=(*layers.matrices, layer), weights=(*shares, weight)
            )
    return Graph(layers, nodes=graph.nodes), FeatureUse(weight, use.reweights)


def _communities_of(links: sparse.csr_array, n_threads: int) -> np.ndarray:
    """Return the default pick on the edges alone, from the search's first stage."""
    graph, deadline = Graph(links, n_threads=n_threads), Deadline()
    rungs = Ladder(kernel_form(graph).searched, deadline, 0, n_threads).partitions()
    deadline.check()
    data = FrontData.among(rungs, graph, n_threads=n_threads)
    return data.labels[data.merits.pick]


def _attractions(graph: Graph) -> sparse.csr_array:
    """Return the positive edges of all layers, undirected, and of mean weight 1."""
    links = positive_part(added_up(kernel_form(graph).layers.in_proportion()))
    links = links / (links.data.max(initial=0) or 1)
    links = sparse.triu(links + links.T, 1, "csr")
    return sparse.csr_array(links + links.T) * (links.nnz / (links.sum() or 1))
