"""The default pick on graphs that mislead a simple rule: dense, lopsided or random."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import networkx as nx
import numpy as np
from scipy import sparse
from sklearn.metrics import adjusted_rand_score as ari

from benchmarks import peers
from benchmarks.datasets import Network, planted_groups, symmetric
from benchmarks.measuring import Bench, Row
from mocd import HPMOCD

SEEDS = range(3)
Blocks = Callable[[np.ndarray, np.random.Generator], np.ndarray]


def _weighted(classes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    return rng.random((len(classes),) * 2) + 0.3 * np.equal.outer(classes, classes)


def _binary(classes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    chances = np.where(np.equal.outer(classes, classes), 0.6, 0.3)
    return (rng.random(chances.shape) < chances) * 1.0


def _correlations(classes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Each series has a part that all share, one of its group, and noise."""
    series = rng.normal(size=(500, classes.max() + 1))[:, classes]
    series += rng.normal(size=(500, 1)) + 1.5 * rng.normal(size=series.shape)
    return np.abs(np.corrcoef(series.T))


def _dense(blocks: Blocks, count: int, size: int, seed: int) -> Network:
    classes = np.arange(count * size) // size
    upper = np.triu(blocks(classes, np.random.default_rng(seed)), 1)
    return Network("dense", sparse.csr_array(upper + upper.T), classes)


def _with_clique(n_nodes: int, size: int, weight: float, seed: int) -> Network:
    """Groups of 50, and a clique that hangs on them by one edge."""
    network = planted_groups(n_nodes, 5 * n_nodes, 50, seed)
    both = sparse.block_diag([network.adjacency, weight * (1 - np.eye(size))])
    both = both + symmetric(np.array([[0, n_nodes]]), n_nodes + size)
    return Network("clique", sparse.csr_array(both), network.classes)


def _with_edge(n_nodes: int, weight: float, seed: int) -> Network:
    network = planted_groups(n_nodes, 5 * n_nodes, 50, seed)
    heavy = symmetric(np.array([[0, 1]]), n_nodes, np.array([weight]))
    return Network("edge", network.adjacency + heavy, network.classes)


def planted_families() -> dict[str, Callable[[int], Network]]:
    families = {
        f"{blocks.__name__[1:]}, {count} blocks of {size}": partial(
            _dense, blocks, count, size
        )
        for blocks in (_weighted, _binary, _correlations)
        for count, size in ((4, 100), (10, 60), (20, 80))
    }
    return families | {
        "100 groups, a clique of 200": partial(_with_clique, 5000, 200, 1),
        "20 groups, a clique of 150": partial(_with_clique, 1000, 150, 1),
        "40 groups, a clique of 10 of weight 500": partial(_with_clique, 2000, 10, 500),
        "100 groups, an edge of weight 10,000": partial(_with_edge, 5000, 1e4),
        "100 groups, an edge of weight 1,000,000": partial(_with_edge, 5000, 1e6),
    }


def pick_planted(bench: Bench) -> Iterator[Row]:
    for name, make in planted_families().items():
        scores = []
        for seed in SEEDS:
            network = make(seed)
            model = HPMOCD(random_state=seed).fit(network.adjacency)
            found = model.labels_, peers.leiden(network, seed)[2]
            ours, theirs, *members = (
                ari(network.classes, labels[: len(network.classes)])
                for labels in (*found, *model.pareto_front_.labels)
            )
            scores.append([ours, max(members), theirs])
        cells = zip(
            ["auto", "best member", "Leiden"], np.mean(scores, axis=0), strict=True
        )
        yield {"graph": name} | {key: f"{score:.3f}" for key, score in cells}


def _uniform(n_nodes: int, degree: int, seed: int) -> sparse.csr_array:
    ends = np.random.default_rng(seed).integers(
        n_nodes, size=(n_nodes * degree // 2, 2)
    )
    return symmetric(ends[ends[:, 0] != ends[:, 1]], n_nodes).sign()


def _preferential(n_nodes: int, degree: int, seed: int) -> sparse.csr_array:
    graph = nx.barabasi_albert_graph(n_nodes, degree // 2, seed)
    return symmetric(np.array(graph.edges), n_nodes)


def random_families() -> dict[str, Callable[[int], sparse.csr_array]]:
    kinds = (_uniform, 3), (_uniform, 6), (_uniform, 10), (_preferential, 6)
    return {
        f"{make.__name__[1:]}, {n_nodes:,} nodes of degree {degree}": partial(
            make, n_nodes, degree
        )
        for make, degree in kinds
        for n_nodes in (5000, 30_000, 100_000)
    }


def pick_random(bench: Bench) -> Iterator[Row]:
    for name, make in random_families().items():
        models = [HPMOCD(random_state=seed).fit(make(seed)) for seed in SEEDS]
        shares = [m.modularity_ / m.pareto_front_.modularity.max() for m in models]
        yield {
            "graph": name,
            "mean share": f"{np.mean(shares):.3f}",
            "lowest": f"{min(shares):.3f}",
        }
