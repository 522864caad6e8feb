"""Seeds from a ladder of resolutions, from singletons to one community a component."""

from __future__ import annotations

import numpy as np

from mocd._core.components import make_connected
from mocd._core.csr import PIN_LOAD, CSRGraph
from mocd._core.deadline import Deadline
from mocd._core.effort import Effort
from mocd._core.multilevel.local_search import LocalSearch
from mocd._core.objectives import modularities

# Neighbouring octaves come from different chains, so that crossing them gains.
N_CHAINS = 2
SAMPLED_EDGES = 8000
# Between these resolutions, rungs are crossed. Coarser ones cut too few edges to gain,
# and on a large graph finer ones would cost most and matter least.
COARSE_RESOLUTION, FINE_RESOLUTION = 0.2, 16
CROSSED_IN_TURN = 4  # rungs of one task: more would leave threads idle, and gain little
# Drafts at resolution 1 or below have few communities, so their crossing takes one more
# from this many octaves above, which leaves it smaller groups to arrange.
FINER_PARENT = 4


def ladder_resolutions(graph: CSRGraph) -> np.ndarray:
    """Return falling resolutions, 1 among them, that span the graph's scales."""
    top = np.clip(np.ceil(np.log2(_finest_resolution(graph))), 1, 32)
    dense = np.arange(top, -2.5, -0.5)
    # Below a quarter, few edges are cut and the best partition changes slowly.
    return 2.0 ** np.append(dense, np.arange(-3, -11, -1))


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


def ladder_partitions(
    graph: CSRGraph, seed: int, deadline: Deadline, n_threads: int
) -> np.ndarray:
    """Return a partition for each of the graph's resolutions, and for both extremes."""
    resolutions = ladder_resolutions(graph)
    rungs = np.empty((len(resolutions) + 2, graph.n_nodes), np.int32)
    fill_from_ladder(rungs, resolutions, LocalSearch(graph, deadline, seed, n_threads))
    return rungs


def fill_from_ladder(
    population: np.ndarray, resolutions: np.ndarray, local_search: LocalSearch
) -> None:
    """Fill a row for each resolution, then one of components and one of singletons."""
    octaves = np.flatnonzero(np.log2(resolutions).round(6) % 1 == 0)
    is_crossed = resolutions > COARSE_RESOLUTION
    if not (is_small := Effort.of(local_search.graph).is_small):
        is_crossed &= resolutions <= FINE_RESOLUTION
    _draft(population, resolutions, octaves, ~is_crossed, local_search)
    for row in np.setdiff1d(np.flatnonzero(~is_crossed), octaves):
        population[row] = population[row - 1]
    _cross(population, resolutions, octaves, np.flatnonzero(is_crossed), local_search)
    if _has_fixed_nodes(local_search.graph) and not is_small:
        _rival_with_own_runs(population, resolutions, local_search)
    population[-2] = 0
    make_connected(local_search.graph, population[-2:-1])
    population[-1] = np.arange(population.shape[1])


def _draft(
    population: np.ndarray,
    resolutions: np.ndarray,
    octaves: np.ndarray,
    is_final: np.ndarray,
    local_search: LocalSearch,
) -> None:
    """Fill the whole octaves. One at which nothing merged repeats the one before."""
    is_new = local_search.anneal(population, resolutions, octaves, N_CHAINS)
    repeats = [
        (earlier, row)
        for earlier, row in zip(octaves, octaves[N_CHAINS:], strict=False)
        if not is_new[row]
    ]
    is_final = is_final.astype(np.uint8)
    for earlier, row in reversed(repeats):
        is_final[earlier] |= is_final[row]
    rows = np.flatnonzero(is_new)
    local_search.polish(population, resolutions, rows, is_final[rows])
    for earlier, row in repeats:
        population[row] = population[earlier]


def _cross(
    population: np.ndarray,
    resolutions: np.ndarray,
    octaves: np.ndarray,
    rows: np.ndarray,
    local_search: LocalSearch,
) -> None:
    """Replace these rows, each from the drafts around it."""
    nearest = np.searchsorted(octaves, rows, side="right") - 1
    finer = nearest - FINER_PARENT * (resolutions[rows] <= 1)
    parents = np.column_stack([nearest - 1, nearest, nearest + 1, finer])
    parents = parents.clip(0, len(octaves) - 1)
    first = parents.min()
    drafts = population[octaves[first : parents.max() + 1]]
    local_search.cross(
        population, resolutions, rows, drafts, parents - first, CROSSED_IN_TURN
    )


def _has_fixed_nodes(graph: CSRGraph) -> bool:
    return graph.is_limited and bool(np.asarray(graph.loads).max() >= PIN_LOAD)


def _rival_with_own_runs(
    population: np.ndarray, resolutions: np.ndarray, local_search: LocalSearch
) -> None:
    """Search resolution 1 and the rung below afresh, cross all, and keep the best.

    Fixed groups cannot merge, so all drafts of a descent share its early choice of
    who joins which. A small graph mends that by breeding.
    """
    rows = np.flatnonzero((resolutions > 0.6) & (resolutions <= 1))
    if not (count := len(rows)):
        return
    runs = np.tile(np.arange(population.shape[1], dtype=np.int32), (count, 1))
    local_search.improve(runs, resolutions[rows], 0)
    rivals, own = np.vstack([runs, population[rows]]), np.arange(count)
    parents = np.column_stack([own, own + count, own[::-1]])
    local_search.cross(population, resolutions, rows, rivals, parents, 1)
    rivals = np.vstack([rivals, population[rows]])
    objectives = local_search.evaluate(rivals, np.arange(len(rivals)))
    population[rows] = rivals[
        modularities(objectives, resolutions[rows]).argmax(axis=0)
    ]
