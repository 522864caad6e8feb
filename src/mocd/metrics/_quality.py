"""The quality of one partition of a graph, each in O(n + m)."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from mocd._front import measure
from mocd._graph import Graph, as_graph, kinds_of, with_null_model
from mocd._labels import AS_FITTED, as_fitted, as_labels, as_partition
from mocd._utils import check_number, warn, with_shared_docs

Weight = Hashable | None


def _measure(
    name: str, data: Any, labels: Any, weight: Weight, **settings: float
) -> float:
    graph, partition = as_fitted(data, labels, weight), as_partition(labels)
    is_of_kind_itself = isinstance(data, Graph) and bool(kinds_of(data))
    if partition is not None and not is_of_kind_itself and _could_be_plain(graph):
        if graph.directed:
            warn(f"{name} ignores the model's direction: edges both ways add up.")
        graph = as_graph(data, partition.reader.weight_unless(weight), directed=False)
    return _value(name, graph, labels, **settings)


def _could_be_plain(graph: Graph) -> bool:
    kinds = set(kinds_of(graph))
    return (
        bool(kinds) and kinds <= {"directed", "signed"} and graph.adjacency.min() >= 0
    )


def _value(name: str, graph: Graph, labels: Any, **settings: float) -> float:
    population = as_labels(labels, graph.nodes)[None]
    return float(measure(graph, population, [name], **settings)[0, 0])


@with_shared_docs
def modularity(
    graph: Any,
    labels: Any,
    *,
    resolution: float = 1.0,
    null_model: str = "degree",
    weight: Weight = AS_FITTED,
) -> float:
    """Return the share of weight inside communities, less chance's. Higher is better.

    It is 0 on a graph without edges. A :class:`~mocd.Graph` of another kind gets that
    kind's modularity. A model's ``null_model`` counts only if you pass it too.

    Parameters
    ----------
    {measure_parameters}
    resolution : float, default=1.0
        Larger values favour smaller communities.
    {null_model}

    Returns
    -------
    float
        The measure of the partition.

    Examples
    --------
    {example_partition}
    >>> round(metrics.modularity(two_triangles, labels), 3)
    0.357
    """
    check_number("resolution", resolution)
    graph = with_null_model(as_fitted(graph, labels, weight), null_model)
    return _value("modularity", graph, labels, resolution=resolution)


@with_shared_docs
def modularity_density(graph: Any, labels: Any, *, weight: Weight = AS_FITTED) -> float:
    """Return the sum of (2 * inner weight - cut) / size. Higher is better.

    Parameters
    ----------
    {measure_parameters}

    Returns
    -------
    float
        The measure of the partition.

    Examples
    --------
    {example_partition}
    >>> round(metrics.modularity_density(two_triangles, labels), 3)
    3.333
    """
    return _measure("modularity_density", graph, labels, weight)


@with_shared_docs
def min_max_cut(graph: Any, labels: Any, *, weight: Weight = AS_FITTED) -> float:
    """Return the sum of cut / (2 * inner weight). Lower is better.

    A community without a cut adds 0. One with a cut and no inner edge makes the
    result infinite.

    Parameters
    ----------
    {measure_parameters}

    Returns
    -------
    float
        The measure of the partition.

    Examples
    --------
    {example_partition}
    >>> round(metrics.min_max_cut(two_triangles, labels), 3)
    0.333
    """
    return _measure("min_max_cut", graph, labels, weight)


@with_shared_docs
def silhouette(graph: Any, labels: Any, *, weight: Weight = AS_FITTED) -> float:
    """Return the mean over communities of their members' silhouettes. Higher is better.

    A node's is (a - b) / max(a, b), where a is its mean weight to the others in its
    community and b its largest mean weight to another community. It is -1 for a node
    that is alone and has neighbours, and 0 for a node without any.

    Parameters
    ----------
    {measure_parameters}

    Returns
    -------
    float
        The measure of the partition.

    Examples
    --------
    {example_partition}
    >>> round(metrics.silhouette(two_triangles, labels), 3)
    0.889
    """
    return _measure("silhouette", graph, labels, weight)


@with_shared_docs
def conductance(graph: Any, labels: Any, *, weight: Weight = AS_FITTED) -> float:
    """Return the sum of cut / volume. Lower is better.

    A community without a cut adds 0.

    Parameters
    ----------
    {measure_parameters}

    Returns
    -------
    float
        The measure of the partition.

    Examples
    --------
    {example_partition}
    >>> round(metrics.conductance(two_triangles, labels), 3)
    0.286
    """
    return _measure("conductance", graph, labels, weight)


@with_shared_docs
def expansion(graph: Any, labels: Any, *, weight: Weight = AS_FITTED) -> float:
    """Return the sum of cut / size. Lower is better.

    Parameters
    ----------
    {measure_parameters}

    Returns
    -------
    float
        The measure of the partition.

    Examples
    --------
    {example_partition}
    >>> round(metrics.expansion(two_triangles, labels), 3)
    0.667
    """
    return _measure("expansion", graph, labels, weight)


@with_shared_docs
def normalized_cut(graph: Any, labels: Any, *, weight: Weight = AS_FITTED) -> float:
    """Return the sum of cut / volume + cut / the others' volume. Lower is better.

    A community without a cut adds 0.

    Parameters
    ----------
    {measure_parameters}

    Returns
    -------
    float
        The measure of the partition.

    Examples
    --------
    {example_partition}
    >>> round(metrics.normalized_cut(two_triangles, labels), 3)
    0.571
    """
    return _measure("normalized_cut", graph, labels, weight)


@with_shared_docs
def community_score(
    graph: Any, labels: Any, *, r: float = 2.0, weight: Weight = AS_FITTED
) -> float:
    """Return Pizzuti's community score. Higher is better.

    Each community adds twice its inner weight, times the mean over its members of
    (inner degree / size) ** r.

    Parameters
    ----------
    {measure_parameters}
    r : float, default=2.0
        Larger values favour denser communities.

    Returns
    -------
    float
        The measure of the partition.

    Examples
    --------
    {example_partition}
    >>> round(metrics.community_score(two_triangles, labels), 3)
    5.333
    """
    check_number("r", r)
    return _measure("community_score", graph, labels, weight, power=r)


@with_shared_docs
def community_fitness(
    graph: Any, labels: Any, *, alpha: float = 1.0, weight: Weight = AS_FITTED
) -> float:
    """Return the sum over nodes of inner degree / degree ** alpha. Higher is better.

    A node without edges adds 0.

    Parameters
    ----------
    {measure_parameters}
    alpha : float, default=1.0
        Larger values give hubs less say.

    Returns
    -------
    float
        The measure of the partition.

    Examples
    --------
    {example_partition}
    >>> round(metrics.community_fitness(two_triangles, labels), 3)
    5.333
    """
    check_number("alpha", alpha)
    return _measure("community_fitness", graph, labels, weight, alpha=alpha)
