"""Partitions as callers hold them, and as kernels do."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Set
from itertools import chain, filterfalse
from typing import Any

import numpy as np

from mocd._core import sort_by_size
from mocd._graph.libraries import is_instance, places_by_name
from mocd._graph.matrix import Nodes
from mocd._utils import warn


def as_labels(partition: Any, nodes: Nodes, name: str = "labels") -> np.ndarray:
    """Return new int32 labels below n, from any labels, a dict, or node sets."""
    if isinstance(partition, str) or not isinstance(partition, Iterable):
        raise ValueError(f"{name} must be a partition of the nodes; got {partition!r}.")
    if not isinstance(partition, Mapping) and not hasattr(partition, "shape"):
        partition = list(partition)
        if _holds_communities(partition, nodes):
            partition = _community_of_each_node(partition, name)
    partition = in_order(partition, nodes, name)
    shape = getattr(partition, "shape", (len(partition),))
    if shape != (len(nodes),):
        raise ValueError(
            f"{name} must hold one label for each of the {len(nodes)} nodes; got shape "
            f"{shape}."
        )
    return _numbered(partition, name)


def in_order(labels: Any, nodes: Nodes, name: str) -> Any:
    """Put labels that name their nodes, in a dict or a Series, in the nodes' order."""
    if is_instance(labels, "pandas", "Series"):
        labels = _matched(labels, nodes, name)
    return _in_order_of(nodes, labels, name) if isinstance(labels, Mapping) else labels


def _matched(series: Any, nodes: Nodes, name: str) -> Any:
    """Return a Series' labels in the order of the nodes that its index names."""
    index, labels = series.index.tolist(), series.to_numpy()
    if index == list(nodes) or len(index) != len(nodes):
        return labels
    is_plain = index == list(range(len(index)))
    order = places_by_name(index, nodes)
    if order is None and not is_plain and nodes != range(len(nodes)):
        return dict(zip(index, labels.tolist(), strict=True))  # to name the stranger
    if is_plain and order is not None and order != index:
        is_by_name = set(index) == set(nodes)
        warn(
            f"The index of {name} may count its rows, or name the nodes. It is matched "
            f"by {'name' if is_by_name else 'position'}; an array or a dict is clear."
        )
        order = order if is_by_name else None
    return labels if order is None else labels[order]


def as_population(partitions: Any, nodes: Nodes, name: str) -> np.ndarray:
    """Like `as_labels`, with a row for each of one or more partitions."""
    partitions = getattr(partitions, "labels", partitions)  # a front, or a member
    if isinstance(partitions, Iterable) and not isinstance(partitions, Mapping | str):
        items: Any = partitions if hasattr(partitions, "shape") else list(partitions)
        if len(items) == 0:
            raise ValueError(f"{name} holds no partition.")
        if getattr(items, "ndim", 0) != 1 and all(
            _is_partition(i, nodes) for i in items
        ):
            return np.array([as_labels(item, nodes, name) for item in items])
        partitions = items
    return as_labels(partitions, nodes, name)[None]


def _is_partition(item: Any, nodes: Nodes) -> bool:
    if isinstance(item, list):
        return len(item) == len(nodes) or _holds_communities(item, nodes)
    return isinstance(item, Mapping) or getattr(item, "ndim", 0) == 1


def nodes_of(*partitions: Any) -> Nodes:
    """Return the nodes that partitions without a graph are about."""
    named = [each for each in partitions if _names_nodes(each)]
    series = [each for each in partitions if is_instance(each, "pandas", "Series")]
    if len(named) + len(series) < len(partitions):
        size = len(next(filterfalse(_names_nodes, partitions)))
        indexes = (each.index.tolist() for each in series)
        if named or any(i != sorted(i) for i in indexes if set(i) == set(range(size))):
            warn(
                "One partition names its nodes, and the other does not. Its labels are "
                "assumed to be in the order of the nodes 0, 1, 2 and so on."
            )
        return range(size)
    if named:
        first = named[0]
        members = first if isinstance(first, Mapping) else chain.from_iterable(first)
        return list(dict.fromkeys(members))
    indexes = (each.index.tolist() for each in series)
    plain = list(range(len(series[0])))
    return next((index for index in indexes if index != plain), range(len(plain)))


def _names_nodes(partition: Any) -> bool:
    return isinstance(partition, Mapping) or _holds_communities(list(partition), ())


def _holds_communities(items: list[Any], nodes: Nodes) -> bool:
    if not items or not all(isinstance(item, Set | list) for item in items):
        return False
    # One frozenset for each node may be a label, unless the sets share out the nodes.
    if len(items) == len(nodes) and all(isinstance(item, frozenset) for item in items):
        return sum(map(len, items)) == len(nodes) and set().union(*items) == set(nodes)
    return True


def _community_of_each_node(communities: list[Any], name: str) -> dict[Hashable, int]:
    labels: dict[Hashable, int] = {}
    for label, community in enumerate(communities):
        for node in community:
            if labels.setdefault(node, label) != label:
                raise ValueError(f"{name} puts node {node!r} in two communities.")
    return labels


def _in_order_of(nodes: Nodes, labels: Mapping[Hashable, Any], name: str) -> list[Any]:
    for node in nodes:
        if node not in labels:
            raise ValueError(f"{name} leaves out node {node!r}.")
    if len(labels) > len(nodes):
        known = set(nodes)
        stranger = next(node for node in labels if node not in known)
        raise ValueError(f"{name} names {stranger!r}, which is not a node.")
    return [labels[node] for node in nodes]


def _numbered(labels: Any, name: str) -> np.ndarray:
    if hasattr(labels, "shape"):
        labels = np.asarray(labels)
        if labels.dtype.kind in "iu" and ((labels >= 0) & (labels < len(labels))).all():
            return labels.astype(np.int32)
        labels = labels.tolist()
    numbers: dict[Hashable, int] = {}
    try:
        numbered = [numbers.setdefault(label, len(numbers)) for label in labels]
    except TypeError as error:
        raise ValueError(f"{name} must hold hashable labels: {error}.") from None
    for label, number in numbers.items():
        if isinstance(label, float) and np.isnan(label):
            raise ValueError(f"{name} is NaN at position {numbered.index(number)}.")
    return np.array(numbered, dtype=np.int32)


def largest_first(labels: np.ndarray) -> np.ndarray:
    """Return a copy whose communities are numbered from the largest down."""
    labels = np.array(labels, dtype=np.int32)
    sort_by_size(labels[None])
    return labels


def communities_of(labels: np.ndarray, nodes: Nodes) -> list[set[Hashable]]:
    communities: list[set[Hashable]] = [set() for _ in range(labels.max() + 1)]
    for node, label in zip(nodes, labels.tolist(), strict=True):
        communities[label].add(node)
    return communities
