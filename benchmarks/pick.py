"""How well the default pick matches known classes, and how sure it says it is."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

import numpy as np
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.metrics import adjusted_rand_score as ari
from sklearn.metrics import roc_auc_score

from benchmarks import peers
from benchmarks.datasets import (
    LABELLED,
    Network,
    feature_sets,
    labelled,
    lfr,
    neighbor_network,
)
from benchmarks.measuring import Bench, Row
from mocd import HPMOCD, ParetoFront

N_SEEDS = 3
N_KNOWN = 20
BEST_OF_FOUR, LIKE = "best of 4 scales", f"like {N_KNOWN} labels"
RULES = "auto", BEST_OF_FOUR, LIKE, "description_length", "persistence", "modularity"


@cache
def _fronts(network: Network) -> list[ParetoFront]:
    models = (HPMOCD(random_state=seed) for seed in range(N_SEEDS))
    return [model.fit(network.adjacency).pareto_front_ for model in models]


def _scored_nodes(network: Network) -> np.ndarray:
    return (network.classes >= 0) & (np.diff(network.adjacency.indptr) > 0)


def _known(network: Network, seed: int) -> dict[int, int]:
    nodes = np.flatnonzero(_scored_nodes(network))
    drawn = np.random.default_rng(seed).choice(nodes, N_KNOWN, replace=False)
    return {node: network.classes[node] for node in drawn.tolist()}


def _choices(network: Network, rule: str, seed: int) -> list[np.ndarray]:
    if rule == "Leiden":
        return [peers.leiden(network, seed)[2]]
    if rule == "Infomap":
        return [peers.infomap(network, seed)]
    front = _fronts(network)[seed]
    if rule == BEST_OF_FOUR:
        return [member.labels for member in front.scales(4)]
    how = {"like": _known(network, seed)} if rule == LIKE else {"rule": rule}
    return [front.select(**how).labels]


@cache
def _by_seed(network: Network, rule: str) -> np.ndarray:
    """Return the AMI, ARI and number of communities of a rule or a peer, by seed."""
    scored, rows = _scored_nodes(network), []
    for seed in range(N_SEEDS):
        choices = _choices(network, rule, seed)
        pairs = [(network.classes[scored], labels[scored]) for labels in choices]
        rows.append(np.max([(ami(*p), ari(*p), len(set(p[1]))) for p in pairs], axis=0))
    return np.array(rows)


def _accuracy(network: Network, rule: str) -> np.ndarray:
    return _by_seed(network, rule).mean(axis=0)


def _real_families(bench: Bench) -> dict[str, list[Network]]:
    networks, tables = (labelled(bench.labelled, k) for k in ("undirected", "features"))
    return {
        "the labelled twelve": list(map(bench.network, LABELLED)),
        f"{len(networks)} more networks": networks,
        f"{len(tables)} tables of features": tables,
    }


def _real_sets(bench: Bench) -> list[Network]:
    return [each for family in _real_families(bench).values() for each in family]


def _both(values: np.ndarray) -> str:
    return f"{values[0]:.3f} / {values[1]:.3f}"


def pick_rules(bench: Bench) -> Iterator[Row]:
    families = _real_families(bench) | {"all real sets": _real_sets(bench)}
    families["the seven feature sets"] = [
        neighbor_network(name, *table) for name, table in feature_sets().items()
    ]
    for mu in 0.3, 0.5, 0.6, 0.7, 0.75:
        families[lfr(10_000, mu).name] = [lfr(10_000, mu)]
    families[lfr(1000, 0.7).name] = [lfr(1000, 0.7)]
    for name, networks in families.items():
        yield {"data": name} | {
            rule: _both(np.mean([_accuracy(each, rule) for each in networks], axis=0))
            for rule in (*RULES, "Leiden", "Infomap")
        }


def pick_sets(bench: Bench) -> Iterator[Row]:
    for network in _real_sets(bench):
        ours, theirs = _accuracy(network, "auto"), _accuracy(network, "Leiden")
        yield {
            "data": network.name,
            "classes": str(len(set(network.classes[_scored_nodes(network)]))),
            "picked": f"{ours[2]:.0f}",
            "auto": _both(ours),
            "spread": f"{np.ptp(_by_seed(network, 'auto')[:, 0]):.3f}",
            "Leiden": _both(theirs),
            "Infomap": _both(_accuracy(network, "Infomap")),
            "lead in AMI": f"{ours[0] - theirs[0]:+.3f}",
        }


def pick_tiny_components(bench: Bench) -> Iterator[Row]:
    networks = [*_real_sets(bench), lfr(10_000, 0.3), lfr(10_000, 0.7)]
    for size, name in enumerate(["nodes", "edges", "triangles"], start=1):
        agreements = []
        for network in networks:
            matrix = network.adjacency
            clique = (1 - np.eye(size)) * matrix.data.mean()
            added = sparse.kron(sparse.eye(max(100, matrix.shape[0] // 10)), clique)
            model = HPMOCD(random_state=0).fit(sparse.block_diag([matrix, added]))
            before = _fronts(network)[0].select().labels
            agreements.append(ari(before, model.labels_[: len(before)]))
        yield {
            "added": f"isolated {name}",
            "mean ARI": f"{np.mean(agreements):.3f}",
            "lowest": f"{min(agreements):.3f}",
        }


def pick_confidence(bench: Bench) -> Iterator[Row]:
    families = _real_families(bench)
    families["LFR(2,000, 0.6), 20 graphs"] = [lfr(2000, 0.6, s) for s in range(1, 21)]
    for name, networks in families.items():
        areas = []
        for network in networks:
            scored = _scored_nodes(network)
            classes = network.classes[scored]
            for front in _fronts(network):
                labels = front.select().labels[scored]
                table = sparse.csr_array((np.ones(len(labels)), (labels, classes)))
                is_odd = table.toarray().argmax(axis=1)[labels] != classes
                if is_odd.any():
                    confidence = front.confidence(random_state=0)[scored]
                    areas.append(roc_auc_score(is_odd, -confidence))
        yield {
            "data": name,
            "fits with such nodes": f"{len(areas)} of {N_SEEDS * len(networks)}",
            "mean AUC": f"{np.mean(areas):.3f}",
        }
