"""An order of the nodes in which the engine reads them faster."""

from __future__ import annotations

import numpy as np

from mocd._core import CSRGraph, Deadline, Effort, Engine, move_columns, order_by
from mocd._views.view import View


class Renumbered(View):
    """Node ``order[i]`` of the view below is node i here."""

    def __init__(self, below: View, n_threads: int, deadline: Deadline) -> None:
        self.below, self.order = below, _fast_order(below.graph, n_threads, deadline)
        self._n_threads = n_threads
        super().__init__(below.graph.renumbered(self.order, n_threads))

    def from_nodes(self, labels: np.ndarray) -> np.ndarray:
        return self.below.from_nodes(labels).take(self.order, axis=-1)

    def to_nodes(self, labels: np.ndarray) -> np.ndarray:
        """Overwrite the labels, since a large population has no room for a copy."""
        move_columns(np.atleast_2d(labels), self.order, self._n_threads)
        return self.below.to_nodes(labels)


def _fast_order(graph: CSRGraph, n_threads: int, deadline: Deadline) -> np.ndarray:
    """Order nodes by falling degree, and those of a large graph by community first.

    Rows of like length make the end of each loop predictable.
    """
    lengths = np.diff(graph.offsets).astype(np.int32)
    order = order_by(lengths.max() - lengths, n_threads)
    if graph.n_nodes < Effort.UNCACHED_FROM:
        return order
    labels = np.arange(graph.n_nodes, dtype=np.int32)
    engine = Engine(graph, deadline, refine=False, tol=1e-2, n_threads=n_threads)
    engine.run(labels, 1.0, 0)
    deadline.check()
    return order.take(order_by(labels.take(order), n_threads))
