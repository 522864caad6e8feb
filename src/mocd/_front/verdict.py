"""Whether a graph has communities at all. Even a random one has high modularity."""

from __future__ import annotations

from functools import partial

import numpy as np
from scipy import sparse

from mocd._core import (
    CSRGraph,
    Deadline,
    Effort,
    Engine,
    modularities,
    population_objectives,
)
from mocd._front.main_part import MainPart, as_main_part
from mocd._front.merit import STEADY, Merits
from mocd._graph import KernelForm, LayeredForm

CLEAR_SAVING = 0.5  # nats a node; a random graph that is nearly a forest saves a little
STANDARD_DEVIATIONS = 3.5
SWAP_ROUNDS = 8


def doubt_about(merits: Merits) -> str | None:
    """Return a sentence if the front gives no reason to trust any one member."""
    if not has_communities(as_main_part(merits.main)):
        return (
            "No scale stands out, and there is no evidence of communities: a random "
            "graph would split as well."
        )
    if merits.steadiness[merits.pick] <= STEADY:
        return (
            "No scale stands out: the communities change with the resolution, as they "
            "would in a smooth cloud of points."
        )
    return None


def has_communities(main: MainPart) -> bool:
    """Say yes if a member clearly shortens the description, or beats rewired graphs.

    The first test is free but strict: it fails on small graphs such as the karate club.
    """
    if main.evidence.max() > CLEAR_SAVING * len(main.nodes):
        return True
    # Tiny components are no evidence. But without them, a sparse random graph would
    # no longer be a typical one of its degrees.
    return _beats_rewired(main.form) and (
        main.form is main.whole or _beats_rewired(main.whole)
    )


def _beats_rewired(form: KernelForm | LayeredForm) -> bool:
    if not len(form.exact.neighbors):
        return False
    layers, rng = form.layers, np.random.default_rng(0)
    rewire = partial(_rewired_layer, has_arcs=layers.has_arcs, rng=rng)
    chance = [
        _modularity(form.with_layers(layers.each(rewire)).searched)
        for _ in range(Effort(form.exact.n_nodes, 2 * form.n_observed).n_rewirings)
    ]
    # The same search on both sides, since the front's own is far more thorough.
    excess = _modularity(form.searched) - np.mean(chance)
    # Few draws, or a graph that swaps hardly change, understate the spread.
    spread = max(float(np.std(chance, ddof=1)), 0.1 / np.sqrt(form.n_observed))
    return bool(excess > STANDARD_DEVIATIONS * spread)


def _rewired_layer(
    matrix: sparse.csr_array, has_arcs: bool, rng: np.random.Generator
) -> sparse.csr_array:
    loops = sparse.diags_array(matrix.diagonal())
    links = (matrix - loops).tocoo() if has_arcs else sparse.triu(matrix, 1, "coo")
    ends = rewired(np.column_stack([links.row, links.col]), rng, has_arcs)
    links = sparse.csr_array((links.data, tuple(ends.T)), matrix.shape)
    return links + loops if has_arcs else links + links.T + loops


def rewired(
    edges: np.ndarray, rng: np.random.Generator, are_arcs: bool = False
) -> np.ndarray:
    """Swap ends between random pairs of edges, unless a loop or a repeat results."""
    edges = edges.astype(np.int64)
    for _ in range(SWAP_ROUNDS):
        edges = edges if are_arcs else rng.permuted(edges, axis=1)
        pairs = rng.permutation(len(edges))[: len(edges) // 2 * 2].reshape(2, -1)
        swapped = np.stack([edges[pairs, 0], edges[pairs[::-1], 1]], axis=-1)
        ends = np.vstack([edges, *swapped])
        ends = ends if are_arcs else np.sort(ends, axis=1)
        keys = ends[:, 0] << 32 | ends[:, 1]
        _, places, counts = np.unique(keys, return_inverse=True, return_counts=True)
        is_new = (counts[places] == 1) & (ends[:, 0] != ends[:, 1])
        allowed = is_new[len(edges) :].reshape(2, -1).all(axis=0)
        edges[pairs[:, allowed]] = swapped[:, allowed]
    return edges


def _modularity(graph: CSRGraph) -> float:
    labels, deadline = np.arange(graph.n_nodes, dtype=np.int32), Deadline()
    engine = Engine(graph, deadline)
    for seed in range(3):
        engine.run(labels, 1.0, seed)
    deadline.check()
    return float(modularities(population_objectives(graph, labels[None]), 1.0)[0])
