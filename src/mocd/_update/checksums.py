"""Checksums of each node's edges, which show changes without the old graph."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mocd._core import Effort, add_checksums
from mocd._graph import Graph, KernelForm, kernel_form
from mocd._utils import usable_threads

Rows = tuple[np.ndarray, np.ndarray, np.ndarray]  # offsets, columns and weights


def checksums_of(
    graph: Graph, n_threads: int | None, numbers: np.ndarray | None = None
) -> np.ndarray:
    """Neighbours go by their ``numbers``, which by default are their positions."""
    checksums = np.zeros(graph.n_nodes, dtype=np.uint64)
    for salt, (offsets, columns, weights) in enumerate(_parts_of(graph)):
        add_checksums(
            checksums,
            np.ascontiguousarray(offsets, np.int64),
            np.ascontiguousarray(
                columns if numbers is None else numbers[columns], np.int32
            ),
            np.ascontiguousarray(weights, np.float64).view(np.uint64),
            salt,
            Effort(graph.n_nodes, len(columns)).threads_in_a_pass(
                usable_threads(n_threads)
            ),
        )
    return checksums


def _parts_of(graph: Graph) -> Iterator[Rows]:
    form = kernel_form(graph)
    if isinstance(form, KernelForm):
        yield form.rows[:3]
        if graph.account.get("self-loops", True):
            has_loop = form.rows.loops != 0
            offsets = np.append(0, has_loop.cumsum())
            yield offsets, np.flatnonzero(has_loop), form.rows.loops[has_loop]
        return
    layers = form.layers
    for matrix, share in zip(layers.matrices, layers.weights or (1.0,), strict=True):
        for ends in [matrix, matrix.tocsc()] if layers.has_arcs else [matrix]:
            yield ends.indptr, ends.indices, ends.data * share
