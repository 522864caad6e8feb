"""Which node each given label belongs to: by name, or else by position."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from mocd._graph import (
    STRANGER,
    Nodes,
    are_positions,
    counts_from_zero,
    find_nodes,
    have_sides,
    is_instance,
    sided_nodes,
    with_sides,
)
from mocd._labels.listed import Listed
from mocd._utils import warn


def wrong_shape(what: str, nodes: Nodes, shape: tuple[int, ...]) -> ValueError:
    return ValueError(
        f"{what} must hold one label for each of the {len(nodes)} nodes; got shape "
        f"{shape}."
    )


def match_nodes(entries: Listed, nodes: Nodes, what: str) -> np.ndarray | None:
    """Return the node of each entry, or None if they are in the nodes' order.

    Every node must have one entry. Names decide wherever both sides have them.
    """
    names, source, size = entries.names, entries.source, len(entries.values)
    if names is None or (source == "graph" and are_positions(nodes)):
        if size != len(nodes):
            raise wrong_shape(what, nodes, (size,))
        _warn_if_numbered_otherwise(source, nodes if names is None else names, what)
        return None
    if list(names) == list(nodes):
        return None
    places = find_nodes(with_sides(names, nodes, what), nodes)
    is_found = np.bincount(places + 1, minlength=len(nodes) + 1)[1:] > 0
    is_open = size == len(nodes) and source != "keys"
    if is_open and _goes_by_position(entries, places, is_found.all(), nodes, what):
        return None
    if not is_found.all():
        raise ValueError(f"{what} leaves out node {nodes[int(is_found.argmin())]!r}.")
    _check_names(names, places, what)
    return places


def in_order_of(nodes: Nodes, table: Any, what: str) -> Any:
    """Sort a named vector or square table by the nodes; leave all else as it is."""
    if isinstance(table, Mapping) or is_instance(table, "polars", "DataFrame"):
        import pandas as pd

        is_vector = isinstance(table, Mapping)
        table = (
            pd.Series(table)
            if is_vector
            else pd.DataFrame(table.to_numpy(), columns=table.columns)
        )
    is_square = is_instance(table, "pandas", "DataFrame") and len(set(table.shape)) == 1
    if (
        is_square
        and counts_from_zero(table.index)
        and set(table).isdisjoint(table.index)
    ):
        table = table.set_axis(table.columns)  # the header names the rows too
    if not any(is_instance(table, "pandas", kind) for kind in ("Series", "DataFrame")):
        return table
    for axis, index in enumerate(table.axes):
        names = index.tolist()
        places = match_nodes(Listed(names, names, "index"), nodes, what)
        table = table if places is None else table.take(np.argsort(places), axis=axis)
    return table


def warn_if_index_is_lost(given: Any, nodes: Nodes, what: str) -> None:
    """The steps of a pipeline drop the index of X, and pass that of others on."""
    if not is_instance(given, "pandas", "Series") or not are_positions(nodes):
        return
    if len(given) == len(nodes) and not counts_from_zero(names := given.index.tolist()):
        is_by_number = STRANGER not in find_nodes(names, nodes)
        reading = "taken for row numbers" if is_by_number else "ignored"
        warn(
            f"The rows of X have no names, so the index of {what} is {reading}. To go "
            "by position pass an array. In a pipeline, set_output(transform='pandas') "
            "keeps the names."
        )


def _warn_if_numbered_otherwise(source: str, nodes: Nodes, what: str) -> None:
    """The rows of a bare matrix may be the nodes in their order, or by their number."""
    is_other = source == "graph" and not counts_from_zero(nodes)
    if is_other and set(nodes) == set(range(len(nodes))):
        warn(
            f"{what} comes from a graph whose nodes may be in another order, and one "
            "of the two is a bare matrix. They are matched by position; an array or a "
            "dict is clear."
        )


def _goes_by_position(
    entries: Listed, places: np.ndarray, are_nodes: Any, nodes: Nodes, what: str
) -> bool:
    """Judge names that may say nothing, when there are as many as there are nodes."""
    names = entries.names or ()
    is_count = entries.source == "index" and counts_from_zero(names)
    is_in_place = ((places == np.arange(len(places))) | (places == STRANGER)).all()
    if are_nodes and is_count and not is_in_place:
        is_by_name = set(names) == set(nodes)
        warn(
            f"The index of {what} may count its rows, or name the nodes. It is matched "
            f"by {'name' if is_by_name else 'position'}; an array or a dict is clear."
        )
        return not is_by_name
    if are_nodes or is_count or are_positions(nodes):
        return not are_nodes
    if is_in_place or entries.source == "index" and _number_rows(names):
        stranger = names[int(places.argmin())]
        warn(
            f"The names in {what} are not just the nodes (see {stranger!r}), so it is "
            "matched by position. Pass an array to say that this is meant."
        )
        return True
    return False


def _number_rows(index: Sequence[Any]) -> bool:
    """Whether it is what a table keeps after rows were dropped, or tables joined."""
    are_numbers = all(isinstance(name, Integral) for name in index)
    return are_numbers and (
        list(index) == sorted(index) or len(set(index)) < len(index)
    )


def match_some_nodes(
    entries: Listed, nodes: Nodes, what: str, n_rows: int | None
) -> np.ndarray:
    """Return the node of each entry, where some nodes may have none."""
    names, size = entries.names, len(entries.values)
    is_whole = size == len(nodes) and entries.source != "keys"
    is_count = names is None or entries.source == "index" and counts_from_zero(names)
    if is_whole or names is None and size != n_rows or size == n_rows and is_count:
        own = nodes[:size] if size == n_rows else nodes
        places = match_nodes(entries, own, what)
        return np.arange(size) if places is None else places
    names = names or ()
    places = find_nodes(with_sides(names, nodes, what), nodes)
    if size == n_rows and entries.source == "index" and STRANGER in places:
        return match_some_nodes(entries, nodes[:size], what, None)
    _check_names(names, places, what)
    return places


def match_other_nodes(
    entries: Listed, nodes: Nodes, what: str, n_rows: int | None
) -> np.ndarray | None:
    """Return the node of each entry, or STRANGER, if they are of another graph's nodes.

    None leaves the entries to the strict rules.
    """
    names, size = entries.names, len(entries.values)
    fits = size in (len(nodes), n_rows) and entries.source != "keys"
    # In a bare matrix of two modes, a position does not say which mode it is of.
    if names is None and entries.source == "graph" and not fits and n_rows is None:
        names = range(size)
    if not names or fits and _may_go_by_position(entries, nodes):
        return None
    # The other graph's modes may have shared a name, even if these do not.
    spelled = sided_nodes(nodes, n_rows) if n_rows and have_sides(names) else nodes
    places = find_nodes(with_sides(names, spelled, what), spelled)
    known = np.flatnonzero(places != STRANGER)
    if len(known) == size == len(nodes) or fits and not len(known):
        return None
    if not len(known):
        raise ValueError(
            f"{what} names {names[0]!r}, which is not a node, and neither is any other "
            f"name in it. The nodes have names such as {nodes[0]!r}."
        )
    _check_names([names[index] for index in known.tolist()], places[known], what)
    return places


def _may_go_by_position(entries: Listed, nodes: Nodes) -> bool:
    is_index = entries.source == "index"
    return are_positions(nodes) or is_index and _number_rows(entries.names or ())


def _check_names(names: Sequence[Hashable], places: np.ndarray, what: str) -> None:
    if STRANGER in places:
        stranger = names[int(places.argmin())]
        raise ValueError(f"{what} names {stranger!r}, which is not a node.")
    if len(places) and (counts := np.bincount(places)).max() > 1:
        twice = names[int(np.argmax(places == counts.argmax()))]
        raise ValueError(f"{what} names node {twice!r} more than once.")
