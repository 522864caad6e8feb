"""An order of the nodes in which neighbours lie close in memory."""

from __future__ import annotations

import numpy as np

from mocd._core import CSRGraph, Deadline, Engine


def local_order(graph: CSRGraph, n_threads: int, deadline: Deadline) -> np.ndarray:
    """Order nodes by a first clustering."""
    labels = np.arange(graph.n_nodes, dtype=np.int32)
    engine = Engine(graph, deadline, refine=False, tol=1e-2, n_threads=n_threads)
    engine.run(labels, 1.0, 0)
    deadline.check()
    # Within a community, by its smallest groups: those are what the engine walks.
    groups = engine.groupings()[:1]
    return np.lexsort([*groups, labels]).astype(np.int32)
