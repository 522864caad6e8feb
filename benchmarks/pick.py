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
RULES = "auto", "description_length", "persistence", "modularity"


@cache
def _fronts(network: Network) -> list[ParetoFront]:
    models = (HPMOCD(random_state=seed) for seed in range(N_SEEDS))
    return [model.fit(network.adjacency).pareto_front_ for model in models]


def _scored_nodes(network: Network) -> np.ndarray:
    return (network.classes >= 0) & (np.diff(network.adjacency.indptr) > 0)


@cache
def _accuracy(network: Network, rule: str) -> np.ndarray:
    """Return the mean AMI, ARI and number of communities of a rule, or of Leiden."""
    if rule == "Leiden":
        picks = [peers.leiden(network, seed)[2] for seed in range(N_SEEDS)]
    else:
        picks = [front.select(rule).labels for front in _fronts(network)]
    scored = _scored_nodes(network)
    pairs = [(network.classes[scored], labels[scored]) for labels in picks]
    return np.mean([(ami(*p), ari(*p), len(set(p[1]))) for p in pairs], axis=0)


def _real_families(bench: Bench) -> dict[str, list[Network]]:
    return {
        "the labelled twelve": list(map(bench.network, LABELLED)),
        "15 more networks": labelled(bench.labelled, "undirected"),
        "9 tables of features": labelled(bench.labelled, "features"),
    }


def _real_sets(bench: Bench) -> list[Network]:
    return [each for family in _real_families(bench).values() for each in family]


def _both(values: np.ndarray) -> str:
    return f"{values[0]:.3f} / {values[1]:.3f}"


def pick_rules(bench: Bench) -> Iterator[Row]:
    families = _real_families(bench) | {"all 36": _real_sets(bench)}
    families["the seven feature sets"] = [
        neighbor_network(name, *table) for name, table in feature_sets().items()
    ]
    for mu in 0.3, 0.5, 0.6, 0.7:
        families[lfr(10_000, mu).name] = [lfr(10_000, mu)]
    families[lfr(1000, 0.7).name] = [lfr(1000, 0.7)]
    for name, networks in families.items():
        yield {"data": name} | {
            rule: _both(np.mean([_accuracy(each, rule) for each in networks], axis=0))
            for rule in (*RULES, "Leiden")
        }


def pick_sets(bench: Bench) -> Iterator[Row]:
    for network in _real_sets(bench):
        ours, theirs = _accuracy(network, "auto"), _accuracy(network, "Leiden")
        yield {
            "data": network.name,
            "classes": str(len(set(network.classes[_scored_nodes(network)]))),
            "picked": f"{ours[2]:.0f}",
            "auto": _both(ours),
            "Leiden": _both(theirs),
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
