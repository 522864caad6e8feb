"""The role of each node in a partition, after Guimerà and Amaral (2005)."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from mocd._graph import Ties, as_table
from mocd._labels import AS_FITTED, as_fitted, indicator, named_labels
from mocd._utils import with_shared_docs

if TYPE_CHECKING:
    import pandas as pd

_ROUNDING = 1e-10  # members whose weights differ by a smaller share are alike


@with_shared_docs
def node_roles(
    graph: Any, labels: Any, *, weight: Hashable | None = AS_FITTED
) -> pd.DataFrame:
    """Say which nodes are the hubs of their community, and which link several.

    See :ref:`roles`.

    Parameters
    ----------
    {measure_parameters}

    Returns
    -------
    pandas.DataFrame
        A row for each node, with its ``community``. ``participation`` is 0 if all its
        weight goes to one community, and nears 1 as it spreads over many.
        ``within_degree`` is its weight to its own community, in standard deviations
        from the mean of the members. Both count positive edges. A signed graph also
        has ``negative_participation`` and ``negative_within_degree``.

    Notes
    -----
    Participation is one less the sum of the squared shares of a node's weight to each
    community. As in :func:`describe`, the two directions of an arc add up, each layer
    counts by its weight, and a self-loop counts once. In a two-mode graph, a node is
    compared with the members of both modes.

    Examples
    --------
    {example_partition}
    >>> metrics.node_roles(two_triangles, labels)["participation"].round(2).tolist()
    [0.0, 0.0, 0.44, 0.44, 0.0, 0.0]
    """
    graph = as_fitted(graph, labels, weight)
    labels, names = named_labels(labels, graph.nodes)
    ties = Ties.of(graph)
    columns: dict[Hashable, Any] = {"community": names[labels]}
    parts = {"": ties.positive} | ({"negative_": ties.negative} if graph.signed else {})
    for sign, links in parts.items():
        towards = (links @ indicator(labels)).tocoo()
        columns[f"{sign}participation"] = _participation(towards)
        columns[f"{sign}within_degree"] = _within_degree(towards, labels)
    return as_table(columns, graph.nodes).rename_axis("node")


def _participation(towards: sparse.coo_array) -> np.ndarray:
    totals = np.bincount(towards.row, towards.data, towards.shape[0])
    squares = (towards.data / totals[towards.row]) ** 2
    return np.where(totals, 1 - np.bincount(towards.row, squares, len(totals)), 0.0)


def _within_degree(towards: sparse.coo_array, labels: np.ndarray) -> np.ndarray:
    is_own = towards.col == labels[towards.row]
    own = np.bincount(towards.row[is_own], towards.data[is_own], len(labels))
    sizes = np.bincount(labels)
    means = (np.bincount(labels, own) / sizes)[labels]
    excess = (own - means) / np.where(means, means, 1)
    spreads = np.sqrt(np.bincount(labels, excess**2) / sizes)[labels]
    return np.where(spreads > _ROUNDING, excess / np.maximum(spreads, _ROUNDING), 0.0)
