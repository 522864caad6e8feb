"""How much memory a search will take. The figures are fitted to measured peaks."""

from __future__ import annotations

import joblib

from mocd._core import CSRGraph, Effort
from mocd._utils import usable_threads

INTERPRETER = 1.3e8  # bytes of a worker process that has imported scikit-learn


def engine_bytes(graph: CSRGraph) -> float:
    """Return the size of one engine: its scratch and its contracted levels."""
    n_entries = len(graph.neighbors)
    by_node = 110.0 + 3 * _further_masses(graph)  # two sets of totals, and the levels
    return (
        by_node * graph.n_nodes + (14 if Effort.of(graph).is_narrow else 25) * n_entries
    )


def copy_bytes(graph: CSRGraph) -> float:
    by_node = 30.0 + _further_masses(graph)
    return by_node * graph.n_nodes + (12 if graph.weighted else 4) * len(
        graph.neighbors
    )


def _further_masses(graph: CSRGraph) -> float:
    """Return the bytes that layers, direction and signs add to each node."""
    model = graph.null_model
    if model.is_sparse:  # an entry with its term, and a table for each community
        return 28.0 * model.n_masses / graph.n_nodes + 40
    return 8.0 * (model.width - 1)


def model_bytes(graph: CSRGraph) -> float:
    """Return the size of the null model in which partitions are measured."""
    return _further_masses(graph) * graph.n_nodes


def needs_of_one_engine(graph: CSRGraph) -> dict[str, float]:
    return {"the graph's size": engine_bytes(graph) + model_bytes(graph)}


def local_workers(n_workers: int, n_threads: int | None) -> tuple[int, int, float]:
    """Return how many searches run here at once, their threads, and their overhead."""
    backend = joblib.parallel.get_active_backend()[0]
    threads = usable_threads(n_threads)
    if n_workers > 1 and isinstance(backend, joblib.parallel.ThreadingBackend):
        return n_workers, threads, 0
    pools = joblib.parallel.LokyBackend, joblib.parallel.MultiprocessingBackend
    if n_workers > 1 and isinstance(backend, pools):
        # joblib divides the cores among its processes.
        return n_workers, n_threads or max(threads // n_workers, 1), INTERPRETER
    return 1, threads, 0
