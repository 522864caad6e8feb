"""Which node a name stands for."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from itertools import compress, count, repeat
from typing import Any

import numpy as np

from mocd._graph.matrix import Nodes
from mocd._utils import spelled

STRANGER = -1
SIDES = "left:", "right:"  # in front of all names, where two modes share one
_DIGITS = re.compile(r"[0-9]{1,64}")
_WHOLE_AS_FLOAT = re.compile(r"-?(0|[1-9]\d{0,14})\.0|[1-9](\.\d+)?e\+\d\d", re.ASCII)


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


class Finder:
    """Looks up names among the nodes.

    Names may also be spelled as text or as numbers, as they are after a trip through a
    file. The one spelling that finds the most is used for all names of a list, unless
    it would make one node of two of them.
    """

    def __init__(self, nodes: Nodes) -> None:
        self.nodes = nodes

    def places(self, names: Sequence[Hashable]) -> np.ndarray:
        """Return the position of each name among the nodes, or STRANGER."""
        if are_positions(names) and are_positions(self.nodes):
            places = np.arange(len(names))
            return np.where(places < len(self.nodes), places, STRANGER)
        found = _looked_up(names, self._as_they_are)
        if self._may_be_misspelled(names, found) and len(self._as_text) == len(
            self.nodes
        ):
            as_text = _looked_up(map(_as_text, names), self._as_text)
            if _n_distinct(as_text) > _n_distinct(found):
                merged = {n for n, at in zip(names, as_text, strict=True) if at >= 0}
                found = as_text if len(merged) == _n_distinct(as_text) else found
        are_text = isinstance(next(iter(names), ""), str)
        if not are_text and STRANGER in found and self._as_numbers:
            as_numbers = _looked_up(names, self._as_numbers)
            found = max(found, as_numbers, key=_n_distinct)
        return found

    def _may_be_misspelled(self, names: Sequence[Hashable], found: np.ndarray) -> bool:
        """Whether a name that was not found has the text of a node that was not."""
        if not (is_stranger := found == STRANGER).any():
            return False
        if len(names) < len(self.nodes) // 2:  # a sample: reuse the texts of all nodes
            return True
        is_missed = np.bincount(found[~is_stranger], minlength=len(self.nodes)) == 0
        missed = set(map(_as_text, compress(self.nodes, is_missed.tolist())))
        return not missed.isdisjoint(
            map(_as_text, compress(names, is_stranger.tolist()))
        )

    @cached_property
    def _as_they_are(self) -> dict[Hashable, int]:
        return dict(zip(self.nodes, count()))

    @cached_property
    def _as_text(self) -> dict[Hashable, int]:
        return {_as_text(node): place for place, node in enumerate(self.nodes)}

    @cached_property
    def _as_numbers(self) -> dict[Hashable, int]:
        """pandas and ``to_frame`` make 7 of 007, if all ids are numbers and differ."""
        places: dict[Hashable, int] = {}
        for place, node in enumerate(self.nodes):
            if not isinstance(node, str) or not _DIGITS.fullmatch(node):
                return {}
            places[int(node)] = place
        return places if len(places) == len(self.nodes) else {}


def find_nodes(names: Sequence[Hashable], nodes: Nodes) -> np.ndarray:
    """Return the position of each name among the nodes, or STRANGER."""
    return Finder(nodes).places(names)


def _n_distinct(places: np.ndarray) -> int:
    return int(np.count_nonzero(np.bincount(places[places != STRANGER])))


def _looked_up(names: Iterable[Hashable], places: dict[Hashable, int]) -> np.ndarray:
    return np.fromiter(map(places.get, names, repeat(STRANGER)), np.intp)


def _as_text(name: Hashable) -> str:
    """A gap turns a column's whole numbers into 7.0, and R writes 100000 as 1e+05."""
    if isinstance(name, str) and _WHOLE_AS_FLOAT.fullmatch(name):
        name = float(name)
    is_whole = isinstance(name, float) and name.is_integer()
    return str(int(name)) if is_whole else str(name)  # type: ignore[call-overload]


def places_by_name(names: Sequence[Hashable], nodes: Nodes) -> np.ndarray | None:
    """Return where each node stands among the names, if those are just the nodes."""
    found = find_nodes(names, nodes)
    is_each_once = np.array_equal(np.sort(found), np.arange(len(nodes)))
    return np.argsort(found) if is_each_once else None


def attributes_at(columns: dict[Any, Any], places: np.ndarray) -> dict[Any, Any]:
    """Return the attributes of the nodes in these places."""
    return {
        name: [cells[i] for i in places] if isinstance(cells, list) else cells[places]
        for name, cells in columns.items()
    }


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


def are_sided(nodes: Nodes) -> bool:
    return len(nodes) > 0 and have_sides([nodes[0], nodes[-1]])


def without_sides(nodes: Nodes) -> Nodes:
    """Return all that the nodes may be called, with or without their sides."""
    if not are_sided(nodes):
        return nodes
    bare = (str(node).partition(":")[2] for node in nodes)
    return list(dict.fromkeys([*nodes, *bare]))


def on_side(names: list[Hashable], mode: int, nodes: Nodes) -> list[Hashable]:
    """Return the names of one mode as the nodes have them."""
    if not are_sided(nodes) or have_sides(names):
        return names
    return [f"{SIDES[mode]}{_as_text(name)}" for name in names]


def with_sides(
    names: Sequence[Hashable], nodes: Nodes, what: str
) -> Sequence[Hashable]:
    """Put ``left:`` or ``right:`` before the names, where the nodes have it."""
    if not are_sided(nodes):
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
