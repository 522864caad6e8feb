"""A hierarchy that follows its graph for some nights, beside fresh ones."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy import sparse

from benchmarks.datasets import Network, symmetric
from benchmarks.hierarchy import fresh_table, leaves_of
from benchmarks.measuring import Bench, Row, timed
from mocd import update_hierarchy

N_NIGHTS, SEEDS = 5, range(3)
Nights = list[sparse.csr_array]


def held_back(network: Network, seed: int, n_nights: int = N_NIGHTS) -> Nights:
    """Each night brings 1% of the real nodes with their edges, and 1% more edges."""
    rng, n_nodes = np.random.default_rng(seed), network.adjacency.shape[0]
    edges, step = rng.permutation(n_nodes)[network.edges], n_nodes // 100
    n_first = n_nodes - n_nights * step
    nights = ((edges.max(axis=1) - n_first) // step + 1).clip(0)
    late = rng.permutation(np.flatnonzero(nights == 0))[: len(edges) // 100 * n_nights]
    nights[late] = np.arange(len(late)) % n_nights + 1
    return [
        symmetric(edges[nights <= night], n_first + night * step)
        for night in range(n_nights + 1)
    ]


def at_random(network: Network, seed: int) -> Nights:
    """Each night brings 1% new nodes of two edges, and 1% further edges, all random."""
    rng, edges = np.random.default_rng(seed), network.edges
    graphs = [network.adjacency]
    for _ in range(N_NIGHTS):
        n_old = graphs[-1].shape[0]
        new = np.arange(n_old, n_old + n_old // 100)
        ends = np.append(new.repeat(2), rng.integers(n_old, size=len(edges) // 100))
        added = np.column_stack([ends, rng.integers(n_old, size=len(ends))])
        edges = np.vstack([edges, added[added[:, 0] != added[:, 1]]])
        graphs.append(symmetric(edges, new[-1] + 1).sign())
    return graphs


def _clusters(table: pd.DataFrame) -> set[frozenset[int]]:
    return set(table.groupby("cluster")["node"].agg(frozenset))


def _inside(graph: sparse.csr_array, table: pd.DataFrame) -> float:
    leaves, entries = leaves_of(table), graph.tocoo()
    return np.mean(leaves[entries.row] == leaves[entries.col])


def _follow(graphs: Nights, seed: int) -> dict[str, float]:
    table = fresh_table(graphs[0], seed)
    fit_seconds, refitted = timed(fresh_table, graphs[1], seed)
    clusters = _clusters(refitted)
    by_a_fit = len(clusters - _clusters(table)) / len(clusters)
    shares, times = [], []
    for old, new in pairwise(graphs):
        seconds, table = timed(update_hierarchy, table, old, new, random_state=seed)
        shares.append(table.groupby("cluster")["change"].first().gt(0).mean())
        times.append(seconds)
    return {
        "least": min(shares),
        "most": max(shares),
        "by a fit": by_a_fit,
        "faster": fit_seconds / np.median(times),
        "inside": _inside(new, table) / _inside(new, fresh_table(new, seed)),
    }


def _runs(network: Network, *nights: Callable[[Network, int], Nights]) -> pd.DataFrame:
    runs = (_follow(make(network, seed), seed) for make in nights for seed in SEEDS)
    return pd.DataFrame(runs)


def hierarchy_updates(bench: Bench) -> Iterator[Row]:
    for network in map(bench.network, ["pgp", "cora", "github", "programming"]):
        week = _runs(network, held_back, at_random)
        month = _runs(network, partial(held_back, n_nights=30))
        yield {
            "graph": network.name,
            "changed": f"{week['least'].min():.0%} to {week['most'].max():.0%}",
            "by a fit": f"{week['by a fit'].mean():.0%}",
            "faster": f"{week['faster'].median():.0f}×",
            f"{N_NIGHTS} nights": f"{week['inside'].mean():.0%}",
            "30 nights": f"{month['inside'].mean():.0%}",
        }
