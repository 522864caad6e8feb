"""Whether a community, a split or a whole graph's modularity is more than chance."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy import sparse

from mocd._evidence import (
    NOBODY,
    Cloud,
    Links,
    best_modularity,
    modularities_by_chance,
    significance_of,
)
from mocd._front import resampling_seeds, threads_for
from mocd._graph import Graph, as_graph, kernel_form, table_for
from mocd._labels import (
    AS_FITTED,
    Measurements,
    as_fitted,
    measurements_of,
    named_labels,
)
from mocd._utils import with_shared_docs

if TYPE_CHECKING:
    import pandas as pd


class ModularityTestResult(NamedTuple):
    statistic: float
    pvalue: float
    null_distribution: np.ndarray


@with_shared_docs
def significance(
    graph: Any,
    labels: Any,
    features: Any = None,
    *,
    weight: Hashable | None = AS_FITTED,
) -> pd.DataFrame:
    """Say which communities are more than chance, and which should stay apart.

    The p-values allow for the search that found the partition on the same data, and for
    the number of communities. See :ref:`significance`.

    Parameters
    ----------
    {measure_parameters}
    features : array, sparse matrix, table, or names of attributes, optional
        A row of numbers for each node, if the graph joins nearest neighbours. A cut of
        such a graph often beats chance, so ``p_split`` then tests for a valley in the
        density of the rows, each pair by itself. A model that was fitted on rows brings
        its own.

    Returns
    -------
    pandas.DataFrame
        A row for each community, with its ``size``. ``p_value`` is the chance that a
        random graph of these degrees holds any set that stands out as much. ``nearest``
        is the community that it would join first, and ``p_split`` is small if the two
        are more than pieces of one. Both are missing if it has no neighbour.

    Notes
    -----
    The surprise of k of the n nodes is minus the logarithm of the chance of so many
    inner edges. Of two null models, the one that gives the larger chance counts. One
    pairs the ends of all edges at random, and the other spreads the set's edges over
    the pairs that touch it. That chance is multiplied by n · C(n, k), for all the sets
    that a search could have chosen.

    With weights, the test also runs on the heavier half of the edges, the heaviest
    quarter, and so on. The best result counts, times the number of these levels.

    Edges that close triangles are not independent, which shows in the skewness of the
    eigenvalues. So the surprise is lowered to that of a chi-square distribution of the
    same skewness. This step is an approximation, which was checked by simulation.

    For ``p_split``, a community is tested in an imagined network of itself and as many
    copies of its nearest as its outer edges need. The better side counts, doubled.

    In a tiny network that bound is too strict. So 199 rewired copies are also searched,
    with a fixed seed, and the p-value is twice the smaller of the two results.

    For a valley, the rows of both clusters are projected on the line that best parts
    them, each by a line that was fitted without it. A binomial test compares the number
    of rows midway with the smaller number around the two medians. Clusters that no edge
    joins are also tested where they come closest. More than 50 columns are first
    reduced to their main axes.

    Examples
    --------
    >>> import networkx as nx
    >>> from mocd import metrics
    >>> graph = nx.barbell_graph(10, 0)
    >>> table = metrics.significance(graph, [0] * 10 + [1] * 5 + [2] * 5)
    >>> table["nearest"].tolist(), (table["p_split"] < 0.05).tolist()
    ([1, 2, 1], [True, False, False])
    """
    import pandas as pd

    given, graph = labels, as_fitted(graph, labels, weight)
    labels, names = named_labels(given, graph.nodes)
    if features is None:
        measurements = measurements_of(given, graph.nodes)
    else:
        measurements = Measurements.of_all(_rows(features, graph))
    links = Links.of(graph)
    p_value, nearest, p_split = significance_of(links, labels)
    if measurements is not None:
        between = links.between(labels, weighted=True)
        nearest, p_split = Cloud(measurements).splits(labels, between)
    columns = {
        "size": np.bincount(labels),
        "p_value": p_value,
        "nearest": _named(nearest, names),
        "p_split": p_split,
    }
    return pd.DataFrame(columns, index=names.rename("community"))


def _named(numbers: np.ndarray, names: pd.Index) -> Any:
    """Whole numbers stay whole beside missing ones."""
    if NOBODY not in numbers:
        return names[numbers]
    kind = "Int64" if names.dtype.kind == "i" else object
    return names.astype(kind).array.take(numbers, allow_fill=True)


def _rows(features: Any, graph: Graph) -> Any:
    from sklearn.utils import check_array

    is_matrix = sparse.issparse(features) or isinstance(features, np.ndarray)
    rows = features if is_matrix else table_for(features, graph)
    if np.ndim(rows) == 1:
        rows = rows.reshape(-1, 1)
    try:
        rows = check_array(rows, accept_sparse="csr", input_name="features")
    except (TypeError, ValueError) as error:
        reason = str(error).splitlines()[0]
        raise ValueError(
            f"features must have finite numbers for every node: {reason}"
        ) from None
    if rows.shape[0] != graph.n_nodes:
        raise ValueError(
            f"features must have a row for each of the {graph.n_nodes:,} nodes; got "
            f"{rows.shape[0]:,}."
        )
    return rows


def modularity_test(
    graph: Any,
    n_resamples: int = 99,
    random_state: Any = None,
    *,
    weight: Hashable | None = "weight",
) -> ModularityTestResult:
    """Test whether a graph is more modular than random graphs of the same degrees.

    One quick search runs on the graph and on each rewired copy. See
    :ref:`modularity-test`.

    Parameters
    ----------
    graph : graph
        Anything that :class:`mocd.Graph` takes. A ``Graph`` of another kind is rewired
        as that kind.
    n_resamples : int, default=99
        The number of rewired copies. The p-value is at least 1 / (n_resamples + 1).
    random_state : int, RandomState, Generator or None, default=None
        The same seed gives the same result.
    weight : hashable or None, default="weight"
        The attribute that holds the edges' weights. None gives each weight 1.

    Returns
    -------
    named tuple
        ``statistic`` is the modularity that the search finds in the graph, and
        ``null_distribution`` holds that of each copy. ``pvalue`` is the share of all
        these graphs that reach the statistic.

    Notes
    -----
    Two modes stay two modes. A pair of nodes moves with all its arcs and layers, and
    swaps only with pairs that have the same, so neither reciprocity nor the overlap of
    layers counts as order. The weights are dealt out again, so that nodes with heavy
    edges tend to keep heavy edges.

    Examples
    --------
    >>> import networkx as nx
    >>> from mocd import metrics
    >>> metrics.modularity_test(nx.karate_club_graph(), random_state=0).pvalue
    0.01
    """
    seeds = resampling_seeds(n_resamples, random_state)
    graph = as_graph(graph, weight)
    form = kernel_form(graph)
    statistic = best_modularity(form)
    chance = modularities_by_chance(form, seeds, threads_for(graph, None))
    # A copy that is the same graph may differ by rounding.
    n_as_high = np.count_nonzero(chance >= statistic - 1e-12)
    pvalue = float(1 + n_as_high) / (1 + len(seeds))
    return ModularityTestResult(statistic, pvalue, chance)
