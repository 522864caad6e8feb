"""The rounds of the manual's loop, with one column a round and with ten."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.optimize import linprog
from scipy.sparse.csgraph import connected_components

from benchmarks.measuring import SEEDS, Bench, Row
from mocd import ReducedCostSearch

N_PAIRS = 30
MOST_ROUNDS = 1000


def _random_pairs(
    rng: np.random.Generator, n_nodes: int, count: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return pairs, and whether a hidden partition has each together."""
    hidden = rng.integers(4, size=n_nodes)
    pairs = rng.choice(np.transpose(np.triu_indices(n_nodes, 1)), count, replace=False)
    return pairs, hidden[pairs[:, 0]] == hidden[pairs[:, 1]]


def _modularity_matrix(adjacency: np.ndarray) -> np.ndarray:
    shares = adjacency / adjacency.sum()
    return shares - np.outer(shares.sum(axis=1), shares.sum(axis=1))


def _rounds(adjacency: np.ndarray, n_columns: int, seed: int) -> int:
    pairs, wanted = _random_pairs(np.random.default_rng(seed), len(adjacency), N_PAIRS)
    ends, w = tuple(pairs.T), _modularity_matrix(adjacency)
    new = [connected_components(sparse.coo_array((wanted, ends), w.shape) > 0)[1]]
    pricing = ReducedCostSearch(n_columns=n_columns, random_state=0)
    values, columns = [], []
    for n_rounds in range(1, MOST_ROUNDS):
        values += [w[np.equal.outer(labels, labels)].sum() for labels in new]
        columns += [[1, *np.equal(*labels[pairs.T])] for labels in new]
        master = linprog(
            np.negative(values), A_eq=np.transpose(columns), b_eq=[1, *wanted]
        )
        constant, *prices = -master.eqlin.marginals
        duals = {"mu": constant, "pairs": sparse.coo_array((prices, ends), w.shape)}
        if pricing.fit(adjacency, duals=duals).reduced_cost_ <= 1e-7:
            return n_rounds
        new = list(pricing.columns_)
    raise RuntimeError(f"The loop did not converge in {MOST_ROUNDS} rounds.")


def pricing_rounds(bench: Bench) -> Iterator[Row]:
    for name in "karate", "dolphins", "polbooks", "football":
        adjacency, row = bench.network(name).adjacency.toarray(), {"graph": name}
        for n_columns in 1, 10:
            rounds = [_rounds(adjacency, n_columns, seed) for seed in SEEDS]
            row[f"n_columns={n_columns}"] = f"{np.mean(rounds):.0f}"
        yield row
