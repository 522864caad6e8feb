"""The many forms in which callers hold labels, as values and perhaps names."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, MappingView, Sequence, Set
from typing import Any, NamedTuple

import numpy as np

from mocd._graph import (
    STRANGER,
    Nodes,
    are_positions,
    find_nodes,
    is_instance,
    vertex_names,
)
from mocd._labels.partition import as_partition


class Listed(NamedTuple):
    """Labels as given. Without `names`, they are in the order of the nodes."""

    values: Any
    names: Sequence[Hashable] | None = None
    source: str = "keys"  # of the names; an "index" may only count rows, or a "graph"


def listed(given: Any, nodes: Nodes, what: str) -> Listed:
    """``nodes`` only help to tell node sets from labels, and may be empty."""
    if (partition := as_partition(given)) is not None:
        return of_graph(partition.nodes, partition.labels)
    if is_instance(given, "igraph", "VertexClustering"):
        return Listed(given.membership, vertex_names(given.graph), "graph")
    if hasattr(given, "to_pylist"):  # Arrow, whose nulls NumPy may fill with a label
        return Listed([np.nan if each is None else each for each in given.to_pylist()])
    if is_instance(given, "pandas", "DataFrame") and given.shape[1] == 1:
        given = given.iloc[:, 0]
    if is_instance(given, "pandas", "Series"):
        return Listed(given.to_numpy(), given.index.tolist(), "index")
    if isinstance(given, Mapping):
        return Listed(list(given.values()), list(given))
    if isinstance(given, np.ma.MaskedArray) and np.ma.is_masked(given):
        return Listed(np.where(given.mask, np.nan, given.data.astype(object)))
    if hasattr(given, "__array__") and np.ndim(given):
        return Listed(np.asarray(given))
    if isinstance(given, str | np.ndarray) or not isinstance(given, Iterable):
        raise ValueError(
            f"{what} must be labels, a dict of them, or sets of nodes; got {given!r}."
        )
    return _of_items(given, nodes, what)


def of_graph(nodes: Nodes, labels: np.ndarray) -> Listed:
    return Listed(labels, None if are_positions(nodes) else nodes, "graph")


def _of_items(given: Iterable[Any], nodes: Nodes, what: str) -> Listed:
    items = [_as_python(item) for item in given]
    if holds_communities(items, nodes):
        return _of_communities(items, what)
    is_view = isinstance(given, MappingView | Set)
    if (is_view or len(items) == len(nodes)) and _are_pairs(items, nodes):
        return Listed([label for _, label in items], [node for node, _ in items])
    if isinstance(given, set | frozenset):
        raise ValueError(f"{what} is a set, whose labels have no order; got {given!r}.")
    return Listed(items)


def _as_python(item: Any) -> Any:
    """Unwrap an item of a masked array, or of Arrow's."""
    if hasattr(item, "as_py"):
        return item.as_py() if item.is_valid else np.nan
    return np.nan if item is np.ma.masked else item


def holds_communities(items: list[Any], nodes: Nodes) -> bool:
    if not items or not all(isinstance(item, Set | list) for item in items):
        return False
    # One frozenset for each node may be a label, unless the sets share out the nodes.
    if len(items) == len(nodes) and all(isinstance(item, frozenset) for item in items):
        return sum(map(len, items)) == len(nodes) and set().union(*items) == set(nodes)
    return True


def _of_communities(communities: list[Any], what: str) -> Listed:
    labels: dict[Hashable, int] = {}
    for label, community in enumerate(communities):
        for node in community:
            if labels.setdefault(node, label) != label:
                raise ValueError(f"{what} puts node {node!r} in two communities.")
    return Listed(list(labels.values()), list(labels))


def _are_pairs(items: list[Any], nodes: Nodes) -> bool:
    """Whether each is a node and its label, as ``graph.nodes(data="club")`` yields."""
    if not items or not all(isinstance(i, tuple) and len(i) == 2 for i in items):
        return False
    firsts = [item[0] for item in items]
    if not all(isinstance(first, Hashable) for first in firsts):
        return False
    are_nodes = not len(nodes) or STRANGER not in find_nodes(firsts, nodes)
    return are_nodes and len(set(firsts)) == len(firsts)
