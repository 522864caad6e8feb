"""Whether a graph has communities at all. Even a random one has high modularity."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from mocd._core import CSRGraph, Deadline, Engine, modularities, population_objectives
from mocd._front.main_part import MainPart
from mocd._graph import Graph, kernel_form

CLEAR_SAVING = 0.5  # nats a node; a random graph that is nearly a forest saves a little
STANDARD_DEVIATIONS = 3.5
SWAP_ROUNDS = 8
EDGE_BUDGET = 200_000  # shared between the rewired graphs, of which there are 5 to 30


def has_communities(main: MainPart) -> bool:
    """Say yes if a member clearly shortens the description, or beats rewired graphs.

    The first test is free but strict: it fails on small graphs such as the karate club.
    """
    if main.evidence.max() > CLEAR_SAVING * len(main.nodes):
        return True
    # Tiny components are no evidence. But without them, a sparse random graph would
    # no longer be a typical one of its degrees.
    return _beats_rewired(main.graph) and (
        main.graph is main.whole or _beats_rewired(main.whole)
    )


def _beats_rewired(graph: CSRGraph) -> bool:
    rows, columns, weights = graph.entries()
    if not len(rows):
        return False
    edges = np.column_stack([rows, columns])[rows < columns]
    weights, n_nodes = weights[rows < columns], graph.n_nodes
    rng = np.random.default_rng(0)
    chance = [
        _modularity(_graph_of(rewired(edges, rng), weights, n_nodes))
        for _ in range(np.clip(EDGE_BUDGET // len(edges), 5, 30))
    ]
    # The same search on both sides, since the front's own is far more thorough.
    excess = _modularity(_graph_of(edges, weights, n_nodes)) - np.mean(chance)
    # Few draws, or a graph that swaps hardly change, understate the spread.
    spread = max(float(np.std(chance, ddof=1)), 0.1 / np.sqrt(len(edges)))
    return bool(excess > STANDARD_DEVIATIONS * spread)


def rewired(edges: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Swap ends between random pairs of edges, unless a loop or a repeat results."""
    edges = edges.astype(np.int64)
    for _ in range(SWAP_ROUNDS):
        edges = rng.permuted(edges, axis=1)
        pairs = rng.permutation(len(edges))[: len(edges) // 2 * 2].reshape(2, -1)
        swapped = np.stack([edges[pairs, 0], edges[pairs[::-1], 1]], axis=-1)
        ends = np.sort(np.vstack([edges, *swapped]), axis=1)
        keys = ends[:, 0] << 32 | ends[:, 1]
        _, places, counts = np.unique(keys, return_inverse=True, return_counts=True)
        is_new = (counts[places] == 1) & (ends[:, 0] != ends[:, 1])
        allowed = is_new[len(edges) :].reshape(2, -1).all(axis=0)
        edges[pairs[:, allowed]] = swapped[:, allowed]
    return edges


def _graph_of(edges: np.ndarray, weights: np.ndarray, n_nodes: int) -> CSRGraph:
    ends = np.concatenate([edges, edges[:, ::-1]]).T
    matrix = sparse.csr_array((np.tile(weights, 2), tuple(ends)), (n_nodes, n_nodes))
    return kernel_form(Graph(matrix)).searched


def _modularity(graph: CSRGraph) -> float:
    labels, deadline = np.arange(graph.n_nodes, dtype=np.int32), Deadline()
    engine = Engine(graph, deadline)
    for seed in range(3):
        engine.run(labels, 1.0, seed)
    deadline.check()
    return float(modularities(population_objectives(graph, labels[None]), 1.0)[0])
