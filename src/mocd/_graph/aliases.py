"""Second names for the nodes: those that a caller gives, or that igraph keeps."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np

from mocd._graph.libraries import is_instance
from mocd._graph.matrix import Nodes
from mocd._graph.names import are_positions, counts_from_zero, places_by_name
from mocd._utils import warn

# Where igraph leaves the names of networkx's nodes, and those in GraphML, GML or Pajek.
_KEYS = "_nx_name", "id", "label"

Aliases = dict[str, list[Hashable]]


def vertex_aliases(graph: Any) -> Aliases:
    """Return the attributes that tell apart the vertices of a graph without names."""
    present = graph.vs.attributes()
    if "name" in present:
        return {}
    columns = {key: graph.vs[key] for key in _KEYS if key in present}
    return {
        key: names
        for key, names in columns.items()
        if all(isinstance(name, Hashable) for name in names)
        and len(set(names)) == len(names)
    }


def alias_to_match_by(of_graphs: list[Aliases], nodes: list[Nodes]) -> str | None:
    """Return one that holds the other graphs' names, or that contradicts positions."""
    aliased = [aliases for aliases in of_graphs if aliases]
    others = [own for own, aliases in zip(nodes, of_graphs, strict=True) if not aliases]
    if not aliased or any(map(are_positions, others)):
        return None
    if not others:
        return conflicting_alias(aliased)
    names = set[Hashable]().union(*others)
    for key in _KEYS:
        if all(not names.isdisjoint(aliases.get(key, ())) for aliases in aliased):
            return key
    return None


def conflicting_alias(of_graphs: list[Aliases]) -> str | None:
    """Return an alias that all graphs have, and that differs at some position."""
    for key in _KEYS:
        if of_graphs and all(key in aliases for aliases in of_graphs):
            lists = [aliases[key] for aliases in of_graphs]
            longest = max(lists, key=len)
            is_shared = len(set().union(*lists)) < sum(map(len, lists))
            if is_shared and any(names != longest[: len(names)] for names in lists):
                return key
    return None


def order_asked_for(wanted: Nodes, own: Nodes | None, data: Any) -> np.ndarray | None:
    """Return where each wanted node stands now, if the data's own names are wanted."""
    if is_instance(data, "igraph", "Graph"):
        aliases = vertex_aliases(data).values()
        own = next((names for names in aliases if set(names) == set(wanted)), own)
    if own is None or are_positions(own) or list(own) == list(wanted):
        return None
    if is_instance(data, "pandas", "DataFrame") and counts_from_zero(own):
        return None
    if (order := places_by_name(own, wanted)) is not None:
        return order
    names = set(own)
    for old, new in zip(own, wanted, strict=True):
        if new != old and new in names:
            warn(
                f"nodes holds names that the graph lacks, so it renames the nodes by "
                f"position: {old!r} is now {new!r}, which was another node's name."
            )
            break
    return None
