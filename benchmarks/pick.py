"""How well the default pick matches known classes, and how sure it says it is."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.metrics import roc_auc_score

from benchmarks import peers
from benchmarks.datasets import LABELLED, Network, labelled
from benchmarks.measuring import Bench, Row
from mocd import HPMOCD

N_KNOWN = 20
GENERATED = "LFR(10,000, 0.3)", "LFR(10,000, 0.7)", "LFR(1,000, 0.7)"


def _finds_misplaced(
    classes: np.ndarray, labels: np.ndarray, confidence: np.ndarray
) -> float:
    """Return the AUC for nodes that are not of their community's commonest class."""
    table = sparse.csr_array((np.ones(len(labels)), (labels, classes)))
    is_odd = table.toarray().argmax(axis=1)[labels] != classes
    return roc_auc_score(is_odd, -confidence) if is_odd.any() else np.nan


def _scores(network: Network, seed: int) -> dict[str, float]:
    has_edge = np.diff(network.adjacency.indptr) > 0
    nodes = np.flatnonzero((network.classes >= 0) & has_edge)
    classes = network.classes[nodes]
    drawn = np.random.default_rng(seed).choice(nodes, N_KNOWN, replace=False)
    known = {node: network.classes[node] for node in drawn.tolist()}
    model = HPMOCD(random_state=seed).fit(network.adjacency)
    front = model.pareto_front_
    choices = {
        "pick": [model.labels_],
        "4 scales": [member.labels for member in front.scales(4)],
        f"{N_KNOWN} labels": [front.select(like=known).labels],
        "Leiden": [peers.leiden(network, seed).labels],
        "Infomap": [peers.infomap(network, seed)],
    }
    confidence = front.confidence(random_state=0)[nodes]
    return {
        name: max(ami(classes, labels[nodes]) for labels in partitions)
        for name, partitions in choices.items()
    } | {"AUC": _finds_misplaced(classes, model.labels_[nodes], confidence)}


@cache
def _mean_scores(network: Network) -> pd.Series:
    return pd.DataFrame([_scores(network, seed) for seed in range(3)]).mean()


def _row(name: str, networks: list[Network]) -> Row:
    scores = pd.DataFrame(map(_mean_scores, networks))
    row = {"data": name} | dict(scores.mean().dropna().map("{:.2f}".format))
    if len(networks) > 1:
        leads = scores["pick"] - scores["Leiden"]
        row["lead"] = f"{leads.min():+.2f} to {leads.max():+.2f}"
        row["losses"] = str((leads < -1e-9).sum())
    return row


def pick(bench: Bench) -> Iterator[Row]:
    real: list[Network] = []
    with bench.optional("the labelled twelve"):
        real += list(map(bench.network, LABELLED))
        yield _row("the labelled twelve", real)
    with bench.optional("the labelled sets"):
        for kind, noun in ("undirected", "more networks"), ("features", "tables"):
            networks = labelled(bench.labelled, kind)
            real += networks
            yield _row(f"{len(networks)} {noun}", networks)
        yield _row(f"all {len(real)}", real)
    for network in map(bench.network, GENERATED):
        yield _row(network.name, [network])
