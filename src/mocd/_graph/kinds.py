"""Graphs that are directed, signed, two-mode or layered, as one matrix a layer."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from mocd._graph.matrix import Nodes, check_square, value_range
from mocd._utils import warn

NULL_MODELS = "degree", "constant"


class Layers(NamedTuple):
    """Square matrices without stored zeros, which are symmetric unless `has_arcs`.

    A two-mode graph has `n_rows` nodes of the first mode, and arcs from those alone.
    """

    matrices: tuple[sparse.csr_array, ...]
    directed: bool = False
    signed: bool = False
    n_rows: int | None = None
    weights: tuple[float, ...] | None = None  # None unless it was made from layers

    @property
    def has_arcs(self) -> bool:
        return self.directed or self.n_rows is not None

    @property
    def kinds(self) -> list[str]:
        applies = {
            "directed": self.directed,
            "signed": self.signed,
            "two-mode": self.n_rows is not None,
            "multilayer": self.weights is not None,
        }
        return [kind for kind in applies if applies[kind]]

    def each(self, change: Any) -> Layers:
        changed = (sparse.csr_array(change(matrix)) for matrix in self.matrices)
        return self._replace(matrices=tuple(changed))

    def adjacency(self) -> sparse.csr_array:
        total = added_up(self.matrices).copy()
        return total if self.n_rows is None else sparse.csr_array(total + total.T)

    def in_proportion(self) -> list[sparse.csr_array]:
        """Return the layers, each with a total weight in proportion to its share."""
        if self.weights is None:
            return list(self.matrices)
        scaled = []
        for matrix, share in zip(self.matrices, self.weights, strict=True):
            matrix = matrix / (np.abs(matrix.data).max(initial=0) or 1)
            scaled.append(matrix * (share / (np.abs(matrix.data).sum() or 1)))
        return scaled

    def n_edges(self) -> int:
        linked = added_up(list(map(abs, self.matrices)))
        count = linked.nnz - int(np.count_nonzero(linked.diagonal()))
        return count if self.has_arcs else count // 2

    def converted(self, directed: bool | None, signed: bool | None) -> Layers:
        """Return the layers as the kind that is asked for; None changes nothing."""
        layers = self
        if directed is not None and self.n_rows is None:
            if self.directed and not directed:
                layers = layers.each(without_direction)
            layers = layers._replace(directed=bool(directed))
        if signed is not None:
            for matrix in layers.matrices:
                value_range(matrix, "the graph", signed=bool(signed))
            layers = layers._replace(signed=bool(signed))
        return layers


def added_up(matrices: Sequence[sparse.csr_array]) -> sparse.csr_array:
    """Add in halves, since adding one at a time takes the square of their number."""
    half = len(matrices) // 2
    return (
        added_up(matrices[:half]) + added_up(matrices[half:]) if half else matrices[0]
    )


def without_direction(arcs: sparse.csr_array) -> sparse.csr_array:
    """Add up the two directions; a self-loop has only one."""
    return arcs + (arcs - sparse.diags_array(arcs.diagonal())).T


def two_mode(biadjacency: sparse.csr_array, *, signed: bool) -> Layers:
    n_rows, size = biadjacency.shape[0], sum(biadjacency.shape)
    check_square((size, size))
    offsets = np.pad(biadjacency.indptr, (0, size - n_rows), mode="edge")
    parts = biadjacency.data, biadjacency.indices + n_rows, offsets
    return Layers((sparse.csr_array(parts, (size, size)),), False, signed, n_rows)


def two_mode_names(rows: Nodes, columns: Nodes) -> Nodes:
    """Name the rows, then the columns. A name that both modes use gets its side."""
    if isinstance(rows, range) and isinstance(columns, range):
        return range(rows.start, rows.start + len(rows) + len(columns))
    if set(rows).isdisjoint(columns):
        return [*rows, *columns]
    return [*(f"left:{name}" for name in rows), *(f"right:{name}" for name in columns)]


def stacked(
    layers: Sequence[Layers], names: Sequence[Nodes], weights: Any
) -> tuple[Layers, Nodes]:
    """Return single layers as one graph on the union of their nodes."""
    if any(each.weights is not None for each in layers):
        raise ValueError("A layer must not have layers of its own.")
    nodes = names[0]
    if len({each.n_rows for each in layers}) > 1:
        raise ValueError("If one layer is two-mode, all must be, with the same rows.")
    if all(isinstance(each, range) for each in names) and len(set(names)) > 1:
        raise ValueError(
            "Layers whose nodes have no names must be of one size; got "
            f"{[len(each) for each in names]}."
        )
    matrices = [each.matrices[0] for each in layers]
    if any(each is not nodes and each != nodes for each in names):
        _warn_if_apart(names)
        place: dict[Hashable, int] = {}
        places = [[place.setdefault(n, len(place)) for n in each] for each in names]
        nodes, n_rows = list(place), layers[0].n_rows
        if n_rows and any(max(each[:n_rows]) >= n_rows for each in places):
            raise ValueError("Two-mode layers must have the same rows.")
        matrices = [
            _renumbered(matrix, np.array(numbers), len(nodes))
            for matrix, numbers in zip(matrices, places, strict=True)
        ]
    directed, signed = np.any([(each.directed, each.signed) for each in layers], axis=0)
    shares = _checked_layer_weights(weights, len(layers))
    kind = bool(directed), bool(signed), layers[0].n_rows, shares
    return Layers(tuple(matrices), *kind), nodes


def _warn_if_apart(names: Sequence[Nodes]) -> None:
    """Layers that share no node mostly spell the same nodes in two ways."""
    reached, left = set(names[0]), list(range(1, len(names)))
    while joined := [i for i in left if not reached.isdisjoint(names[i])]:
        reached.update(*(names[i] for i in joined))
        left = [i for i in left if i not in joined]
    if left:
        warn(
            f"Layers 0 and {left[0]} share no node: one has {names[0][0]!r}, and the "
            f"other {names[left[0]][0]!r}. Nodes match by name, and those of a bare "
            "matrix are called 0, 1, 2. Graph(matrix, nodes=...) names them."
        )


def _renumbered(
    matrix: sparse.csr_array, numbers: np.ndarray, size: int
) -> sparse.csr_array:
    entries = matrix.tocoo()
    ends = numbers[entries.row], numbers[entries.col]
    return sparse.csr_array((entries.data, ends), shape=(size, size))


def _checked_layer_weights(weights: Any, count: int) -> tuple[float, ...]:
    try:
        values = np.ones(count) if weights is None else np.array(weights, dtype=float)
    except (TypeError, ValueError):
        values = np.empty(0)
    is_valid = values.shape == (count,) and np.isfinite(values).all()
    if not is_valid or values.min() < 0 or not values.any():
        raise ValueError(
            f"layer_weights must be {count} numbers of zero or more, not all zero; got "
            f"{weights!r}."
        )
    values /= values.max()
    return tuple((values / values.sum()).tolist())
