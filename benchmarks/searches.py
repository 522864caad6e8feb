"""Every search and its preset on the labelled twelve, beside pymocd and the paper."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from sklearn.metrics import adjusted_mutual_info_score as ami

from benchmarks import peers
from benchmarks.datasets import LABELLED, Network
from benchmarks.measuring import Bench, Row, timed
from mocd import HPMOCD, MOCDPSO, PRISM, metrics

# Santos et al. 2025: modularity and AMI, as means of 20 runs.
PAPER = {
    "karate": (0.417, 0.658),
    "dolphins": (0.518, 0.532),
    "polbooks": (0.525, 0.502),
    "football": (0.584, 0.881),
    "eu-core": (0.399, 0.494),
    "databases": (0.683, 0.313),
    "networking": (0.633, 0.254),
    "os": (0.580, 0.282),
    "programming": (0.669, 0.342),
    "citeseer": (0.792, 0.199),
    "as": (0.503, 0.345),
    "cora": (0.660, 0.441),
}
OURS: dict[str, Callable[..., Any]] = {
    "HPMOCD()": HPMOCD,
    "PRISM()": PRISM,
    "PRISM(max_iter=0)": partial(PRISM, max_iter=0),
    "MOCDPSO()": MOCDPSO,
    "HPMOCD.published()": HPMOCD.published,
    "the same, at pymocd's rates": partial(
        HPMOCD.published, crossover_rate=0.7, mutation_rate=0.5
    ),
    "PRISM.published()": PRISM.published,
    "MOCDPSO.published()": MOCDPSO.published,
}


def _ours(kind: Callable[..., Any], network: Network) -> np.ndarray:
    runs = []
    for seed in range(3):
        model = kind(random_state=seed, n_threads=2)
        seconds = timed(model.fit, network.adjacency)[0]
        agreement = ami(network.classes, model.labels_)
        best = model.pareto_front_.modularity.max()
        runs.append([seconds, model.modularity_, agreement, best])
    return np.mean(runs, axis=0)


def _theirs(bench: Bench, name: str, network: Network) -> list[float]:
    seconds, labels = peers.pymocd(bench, name, network)
    value = metrics.modularity(network.adjacency, labels)
    return [seconds, value, ami(network.classes, labels)]


def _row(name: str, by_network: Any) -> Row:
    seconds, *scores = np.transpose(by_network)
    means = (f"{each.mean():.3f}" for each in scores)
    cells = dict(zip(["modularity", "AMI", "front's best"], means, strict=False))
    return {"search": name, "seconds": f"{seconds.sum():.1f}"} | cells


def searches(bench: Bench) -> Iterator[Row]:
    networks = list(map(bench.network, LABELLED))
    for name, kind in OURS.items():
        yield _row(name, [_ours(kind, network) for network in networks])
    for name in "hpmocd", "prism", "rimpso":
        with bench.optional(f"pymocd.{name}"):
            yield _row(f"pymocd.{name}", [_theirs(bench, name, n) for n in networks])
    value, agreement = np.mean([PAPER[name] for name in LABELLED], axis=0)
    yield {
        "search": "HP-MOCD's paper",
        "modularity": f"{value:.3f}",
        "AMI": f"{agreement:.3f}",
    }
