"""The resolutions that span a graph's scales."""

from __future__ import annotations

import numpy as np

from mocd._core.csr import CSRGraph

# On a large graph, crossing the rungs above this would cost most and matter least.
FINE_RESOLUTION = 16
SAMPLED_ENTRIES = 8000
NEGLIGIBLE = 0.008  # of modularity: no rung is searched for less
HIGHEST_OCTAVE = 32


def ladder_resolutions(graph: CSRGraph) -> np.ndarray:
    """Return falling resolutions, 1 among them, that span the graph's scales."""
    dense = np.arange(_highest_octave(graph), -2.5, -0.5)
    # Below a quarter, few edges are cut and the best partition changes slowly.
    return 2.0 ** np.append(dense, np.arange(-3, -11, -1))


def _highest_octave(graph: CSRGraph) -> int:
    """Return the last below those at which nothing is much better than singletons.

    None can gain more than every edge would by joining its ends. Among the usual
    resolutions the first of those counts too, since the front must be exact below it.
    """
    entries = np.arange(0, graph.n_entries, 1 + graph.n_entries // SAMPLED_ENTRIES)
    sources = np.searchsorted(graph.offsets, entries, side="right") - 1
    targets, weights = np.asarray(graph.neighbors)[entries], np.ones(len(entries))
    if graph.weighted:
        weights = np.asarray(graph.weights)[entries]
    break_even = graph.null_model.break_even(sources, targets, weights).clip(1e-9)
    weights = weights.clip(0)
    for octave in range(2, HIGHEST_OCTAVE):
        gains = weights * (1 - 2.0**octave / break_even).clip(0)
        if gains.sum() <= NEGLIGIBLE * weights.sum():
            return octave - (2**octave > FINE_RESOLUTION)
    return HIGHEST_OCTAVE
