"""Seeds from a ladder of resolutions, from singletons to one community a component."""

from __future__ import annotations

import numpy as np

from mocd._core.csr import CSRGraph
from mocd._core.effort import Effort
from mocd._core.multilevel.local_search import LocalSearch
from mocd._core.partition import make_connected

# Neighbouring octaves come from different chains, so that crossing them gains. Further
# threads help inside the rungs.
N_CHAINS = 2
SAMPLED_EDGES = 8000
# Above this resolution, and this share of cut edges, rungs cost most and matter least.
FINE_RESOLUTION, FINE_CUT = 64, 0.45


def ladder_resolutions(graph: CSRGraph) -> np.ndarray:
    """Return falling resolutions, 1 among them, that span the graph's scales."""
    top = np.clip(np.ceil(np.log2(_finest_resolution(graph))), 1, 32)
    dense = np.arange(top, -2.5, -0.5)
    # Below a quarter, few edges are cut and the best partition changes slowly.
    return 2.0 ** np.append(dense, [-3, -4, -5, -6, -8, -10])


def _finest_resolution(graph: CSRGraph) -> float:
    """Return a resolution at which communities are hardly more than pairs."""
    n_entries = len(graph.neighbors)
    if n_entries == 0:
        return 1.0
    edges = np.arange(0, n_entries, 1 + n_entries // SAMPLED_EDGES)
    sources = np.searchsorted(graph.offsets, edges, side="right") - 1
    weights = (
        np.asarray(graph.weights)[edges] if graph.weighted else np.ones(len(edges))
    )
    targets = np.asarray(graph.neighbors)[edges]
    break_even = graph.null_model.break_even(sources, targets, weights).clip(1e-9)
    weights = weights.clip(0)
    order = np.argsort(break_even)
    reached = np.cumsum(weights[order])
    median = break_even[order[np.searchsorted(reached, reached[-1] / 2)]]
    # On a small graph the last pairs matter, and further rungs cost nothing.
    return min(
        max(median / (2 if Effort.of(graph).is_small else 4), 64), break_even.max()
    )


def fill_from_ladder(
    population: np.ndarray, resolutions: np.ndarray, local_search: LocalSearch
) -> None:
    """Fill a row for each resolution, then one of components and one of singletons."""
    is_octave = np.log2(resolutions).round(6) % 1 == 0
    octaves, between = np.flatnonzero(is_octave), np.flatnonzero(~is_octave)
    local_search.descend_ladder(population, resolutions, octaves, N_CHAINS)
    if not Effort.of(local_search.graph).is_small:
        fine = between[resolutions[between] > FINE_RESOLUTION]
        cuts = local_search.evaluate(population, fine + 1)[:, 0]
        skipped = fine[cuts > FINE_CUT]
        for row in skipped:
            population[row] = population[row + 1]
        between = np.setdiff1d(between, skipped)
    local_search.fill_between(population, resolutions, between)
    population[-2] = 0
    make_connected(local_search.graph, population[-2:-1])
    population[-1] = np.arange(population.shape[1])
