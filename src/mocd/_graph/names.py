"""Which node a name stands for."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from mocd._graph.matrix import Nodes
from mocd._utils import spelled

STRANGER = -1
SIDES = "left:", "right:"  # in front of all names, where two modes share one


def are_positions(nodes: Nodes) -> bool:
    """Whether the nodes have no names of their own, as in a bare matrix."""
    return isinstance(nodes, range) and nodes == range(len(nodes))


def checked_names(names: Iterable[Hashable] | None, n_nodes: int) -> Nodes:
    if names is None:
        return range(n_nodes)
    nodes = names if isinstance(names, range) else list(names)
    n_distinct = len(nodes if isinstance(nodes, range) else set(nodes))
    if not n_distinct == len(nodes) == n_nodes:
        raise ValueError(
            f"nodes must hold {n_nodes} distinct names; got {len(nodes)}, of which "
            f"{n_distinct} are distinct."
        )
    return nodes


def counts_from_zero(names: Sequence[Hashable]) -> bool:
    return list(names) == list(range(len(names)))


def find_nodes(names: Sequence[Hashable], nodes: Nodes) -> np.ndarray:
    """Return the position of each name among the nodes, or STRANGER.

    Names may also be spelled as text, as they are after a trip through a file. The one
    spelling that finds the most is used for all of them.
    """
    found = _positions(names, nodes)
    if (found == STRANGER).any() and not (
        are_positions(names) and are_positions(nodes)
    ):
        spelled = list(map(_as_text, nodes))
        if len(set(spelled)) == len(spelled):
            as_text = _positions(list(map(_as_text, names)), spelled)
            found = min(found, as_text, key=lambda each: (each == STRANGER).sum())
    return found


def _positions(names: Sequence[Hashable], nodes: Nodes) -> np.ndarray:
    if are_positions(names) and are_positions(nodes):
        places = np.arange(len(names))
        return np.where(places < len(nodes), places, STRANGER)
    place = {node: index for index, node in enumerate(nodes)}
    return np.array([place.get(name, STRANGER) for name in names], dtype=np.intp)


def _as_text(name: Hashable) -> str:
    """A column of whole numbers turns into floats as soon as one is missing."""
    is_whole = isinstance(name, float) and name.is_integer()
    return str(int(name)) if is_whole else str(name)  # type: ignore[call-overload]


def places_by_name(names: Sequence[Hashable], nodes: Nodes) -> np.ndarray | None:
    """Return where each node stands among the names, if those are just the nodes."""
    found = find_nodes(names, nodes)
    is_each_once = np.array_equal(np.sort(found), np.arange(len(nodes)))
    return np.argsort(found) if is_each_once else None


def modes_of(nodes: Nodes, n_rows: int | None) -> list[Nodes]:
    """Return the names of each mode as the caller gave them, if there are two."""
    if n_rows is None:
        return [nodes]
    modes = [nodes[:n_rows], nodes[n_rows:]]
    if are_positions(nodes):
        return [range(len(mode)) for mode in modes]
    sided = list(zip(SIDES, modes, strict=True))
    if all(str(name).startswith(side) for side, mode in sided for name in mode):
        return [[str(name).removeprefix(side) for name in mode] for side, mode in sided]
    return modes


def have_sides(names: Sequence[Hashable]) -> bool:
    return all(isinstance(name, str) and name.startswith(SIDES) for name in names)


def sided_nodes(nodes: Nodes, n_rows: int) -> Nodes:
    """Return the names that two modes would have if they shared one."""
    modes = zip(SIDES, modes_of(nodes, n_rows), strict=True)
    return [f"{side}{name}" for side, mode in modes for name in mode]


def with_sides(
    names: Sequence[Hashable], nodes: Nodes, what: str
) -> Sequence[Hashable]:
    """Put ``left:`` or ``right:`` before the names, where the nodes have it."""
    ends = (nodes[0], nodes[-1]) if len(nodes) else ()
    if not ends or not all(str(end).startswith(SIDES) for end in ends):
        return names
    known = set(nodes)
    sided = [[f"{side}{name}" for name in names] for side in SIDES]
    for side, each in zip(SIDES, sided, strict=True):  # all of one mode, rows first
        if set(each) == {node for node in known if str(node).startswith(side)}:
            return each
    found = []
    for name, left, right in zip(names, *sided, strict=True):
        matches = [each for each in (name, left, right) if each in known]
        if matches == [left, right]:
            raise ValueError(
                f"{spelled(what)} names {name!r}, which is a node of both modes: "
                f"write {left!r} or {right!r}."
            )
        found.append(matches[0] if matches else name)
    return found
