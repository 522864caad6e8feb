"""From the X of ``predict`` to its links with the fitted nodes."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from mocd._fit.layout import Layout, column_names
from mocd._fit.links import Links, links_of_graph
from mocd._fit.neighbors import nearest_stored
from mocd._fit.reading import Reading, is_graph
from mocd._graph import are_positions, check_is_array, checked_csr, value_range
from mocd._labels import Listed, match_nodes
from mocd._utils import usable_threads


def links_of_rows(X: Any, layout: Layout, reading: Reading, validate: Any) -> Links:
    """``validate`` is scikit-learn's check of X against the fitted columns."""
    if layout.row_index is not None:
        check_is_array(X)
        rows = np.asarray(X) if isinstance(X, np.matrix) else X
        names = layout.column_names
        if names and set(column_names(X) or ()) == set(names):
            rows = X[names]
        rows = validate(rows, accept_sparse="csr")
        n_threads = usable_threads(reading.running.n_threads)
        return Links.of(layout.row_index.links_from(rows, n_threads))
    if is_graph(X):
        graph = layout.graph_like_fit(X, reading)
        return links_of_graph(graph, layout.nodes, layout.first_column)
    if reading.affinity in ("precomputed", "biadjacency"):
        links = checked_csr(X)
        value_range(links, signed=layout.is_signed)
    else:
        links = nearest_stored(X, reading.n_neighbors, skip_self=False)
    links = _in_fitted_order(X, links, layout, validate)
    return Links.of(links if reading.weight is not None else links.sign())


def _in_fitted_order(
    X: Any, links: sparse.csr_array, layout: Layout, validate: Any
) -> sparse.csr_array:
    nodes, names = layout.nodes[layout.first_column :], column_names(X)
    fitted_names = layout.feature_names
    if names is None or links.shape[1] != len(nodes):
        if names is not None or fitted_names is None:
            validate(X, skip_check_array=True)
        if links.shape[1] != len(nodes):
            raise ValueError(f"X must have {len(nodes)} columns, one a node.")
        return links
    if fitted_names is not None and are_positions(layout.nodes):
        nodes = fitted_names
    elif isinstance(nodes, range) and set(names) == set(range(len(nodes))):
        nodes = range(len(nodes))  # a second mode that was numbered from 0
    places = match_nodes(Listed(names, names, "index"), nodes, "X's header")
    return links if places is None else links[:, np.argsort(places)]
