"""Louvain beside igraph's Leiden and NetworKit's PLM."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from benchmarks import peers
from benchmarks.datasets import Network
from benchmarks.measuring import SEEDS, Bench, Row, timed
from mocd import Louvain

LARGE = "github", "dblp", "LFR(100,000, 0.3)", "LFR(1,000,000, 0.3)"


def _means(
    network: Network, kind: Callable[..., Louvain] = Louvain, **options: Any
) -> np.ndarray:
    models = (kind(random_state=seed, **options) for seed in SEEDS)
    runs = (timed(model.fit, network.adjacency) for model in models)
    return np.mean([(seconds, model.modularity_) for seconds, model in runs], axis=0)


def louvain_speed(bench: Bench) -> Iterator[Row]:
    for network in map(bench.network, LARGE):
        # In turns and by medians, since a machine's speed drifts.
        runs = []
        for seed in SEEDS if network.adjacency.nnz < 10**7 else SEEDS[:2]:
            seconds, model = timed(Louvain(random_state=seed).fit, network.adjacency)
            theirs = *peers.plm(network, 1), peers.libreville(network, seed)
            runs.append([seconds, model.modularity_, *theirs])
        seconds, value, *plm, libreville = np.median(runs, axis=0)
        seeds = SEEDS if network.adjacency.nnz < 10**7 else SEEDS[:1]  # a minute each
        leiden = np.median([peers.leiden(network, seed)[:2] for seed in seeds], axis=0)
        peers.as_igraph.cache_clear()
        yield {
            "graph": network.name,
            "seconds": f"{seconds:.3f}",
            "faster than Leiden": f"{leiden[0] / seconds:.1f}×",
            "than PLM": f"{plm[0] / seconds:.1f}×",
            "than libreville": f"{libreville / seconds:.1f}×",
            "Q": f"{value:.4f}",
            "Leiden's Q": f"{leiden[1]:.4f}",
            "PLM's Q": f"{plm[1]:.4f}",
        }


def louvain_options(bench: Bench) -> Iterator[Row]:
    networks = list(map(bench.network, LARGE[:3]))
    defaults = [_means(network) for network in networks]
    for name, value in (
        ("neighbor_selection", "random"),
        ("tol", 1e-6),
        ("refine", False),
    ):
        row = {"option": f"``{name}={value!r}``"}
        for network, default in zip(networks, defaults, strict=True):
            seconds, quality = _means(network, **{name: value})
            row[network.name] = (
                f"{seconds / default[0]:.2f}×, {quality - default[1]:+.4f}"
            )
        yield row


def louvain_published(bench: Bench) -> Iterator[Row]:
    for network in map(bench.network, ("karate", "cora", "github", "dblp")):
        row = {"graph": network.name}
        for name, kind in ("as published", Louvain.published), ("default", Louvain):
            seconds, value = _means(network, kind)
            row[name] = f"{value:.4f} / {seconds:.3f}"
        yield row
