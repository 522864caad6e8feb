"""What each community is: its size, its cohesion, its leaders and its traits."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from mocd._graph import Graph, Ties, display_names, n_rows_of, table_for
from mocd._labels import AS_FITTED, as_fitted, named_labels
from mocd._utils import with_shared_docs
from mocd.metrics._traits import Traits

if TYPE_CHECKING:
    import pandas as pd

N_NAMED = 3


@with_shared_docs
def describe(
    graph: Any,
    labels: Any,
    attributes: Any = None,
    *,
    weight: Hashable | None = AS_FITTED,
) -> pd.DataFrame:
    """Say what each community is. See :ref:`profiles`.

    Parameters
    ----------
    {measure_parameters}
    attributes : table, array, or names of attributes, optional
        What is known about the nodes. A table is matched to them by name, and may lack
        some. By default, the graph's own attributes.

    Returns
    -------
    pandas.DataFrame
        A row for each community, by its label. ``size`` counts its nodes, and
        ``inside`` is the share of their weight that stays among them. ``leaders`` are
        the three with the most weight, and ``bridges`` the three with the most to other
        communities. ``traits`` says in words which attributes set it apart, and is
        empty if none does. A signed graph also has ``negative_inside``, and a two-mode
        graph ``first_mode`` and ``second_mode``, the nodes of each. If the attributes
        hold the nodes' names, ``leader_names`` has those of the leaders.

    Notes
    -----
    A category is a trait if it is ten percentage points more common than overall, by a
    binomial test. An amount is one if the members' mean rank lies a tenth of all ranks
    from the middle, by Wilcoxon's test. Whole numbers are a category if most members
    share one. The tests are corrected for the number of attributes and values, and
    shares are among the nodes that have a value.

    Examples
    --------
    {example_partition}
    >>> metrics.describe(two_triangles, labels)["bridges"].tolist()
    [[2], [3]]
    >>> club = nx.karate_club_graph()  # its nodes have the attribute "club"
    >>> metrics.describe(club, [node < 14 for node in club]).loc[True, "traits"]
    'club: 93% Mr. Hi, against 50% overall'
    """
    import pandas as pd

    graph = as_fitted(graph, labels, weight)
    labels, names = named_labels(labels, graph.nodes)
    table = table_for(attributes, graph)
    profiles = Profiles(graph, table).of(labels)
    if (shown := display_names(graph.nodes, table)) is not graph.nodes:
        leaders = profiles["leaders"]
        profiles["leader_names"] = [[shown[i] for i in each] for each in leaders]
    for key in "leaders", "bridges":
        profiles[key] = [[graph.nodes[i] for i in each] for each in profiles[key]]
    profiles["traits"] = ["; ".join(each) for each in profiles["traits"]]
    return pd.DataFrame(profiles, names.rename("community"))


class Profiles:
    """A graph and its attributes, read once for any number of partitions."""

    def __init__(self, graph: Graph, attributes: Mapping[Any, pd.Series]) -> None:
        self.graph, self.ties, self.traits = graph, Ties.of(graph), Traits(attributes)
        self.strongest_first = self.ties.strongest_first()

    def of(self, labels: np.ndarray) -> dict[str, Any]:
        """Return the columns of `describe`, with positions and lists of traits."""
        sizes = np.bincount(labels)
        inside, outside = _weights(self.ties.positive, labels)
        columns: dict[str, Any] = {"size": sizes}
        if (n_rows := n_rows_of(self.graph)) is not None:
            columns["first_mode"] = np.bincount(labels[:n_rows], minlength=len(sizes))
            columns["second_mode"] = sizes - columns["first_mode"]
        columns["inside"] = _share_inside(labels, inside, outside)
        if self.graph.signed:
            weights = _weights(self.ties.negative, labels)
            columns["negative_inside"] = _share_inside(labels, *weights)
        most_outside = np.argsort(-outside.astype(np.float32), kind="stable")
        return columns | {
            "leaders": _firsts(labels, self.strongest_first),
            "bridges": _firsts(labels, most_outside[: np.count_nonzero(outside)]),
            "traits": self.traits.of(labels),
        }


def _weights(links: sparse.csr_array, labels: np.ndarray) -> list[np.ndarray]:
    """Return each node's weight to its own community, and to all others."""
    is_inside = labels.repeat(np.diff(links.indptr)) == labels[links.indices]
    return [
        sparse.csr_array((links.data * side, links.indices, links.indptr), links.shape)
        @ np.ones(len(labels))
        for side in (is_inside, ~is_inside)
    ]


def _share_inside(
    labels: np.ndarray, inside: np.ndarray, outside: np.ndarray
) -> np.ndarray:
    """A community without edges has no such share."""
    totals = np.bincount(labels, inside + outside)
    return np.bincount(labels, inside) / np.where(totals, totals, np.nan)


def _firsts(labels: np.ndarray, order: np.ndarray) -> list[list[int]]:
    """Return the first members of each community among these nodes."""
    grouped = order[np.argsort(labels[order], kind="stable")].tolist()
    ends = np.bincount(labels[order], minlength=labels.max() + 1).cumsum().tolist()
    spans = zip([0, *ends], ends, strict=False)
    return [grouped[start : min(end, start + N_NAMED)] for start, end in spans]
