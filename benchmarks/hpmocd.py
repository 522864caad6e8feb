"""HPMOCD, as published and by default."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from sklearn.metrics import adjusted_mutual_info_score as ami

from benchmarks import peers
from benchmarks.datasets import LABELLED, UNLABELLED, Network
from benchmarks.measuring import SEEDS, Bench, Row, timed
from mocd import HPMOCD, ParetoFront, metrics

TIMED = "as", "cora", "LFR(10,000, 0.3)"
BESIDE_LEIDEN = (
    *("football", "jazz", "eu-core", "email"),
    *("os", "wiki", "programming", "citeseer", "power", "blogcatalog", "lastfm_asia"),
    *("pgp", "dblp_citations", "mathoverflow", "facebook_pages", "as", "cora"),
    *("coauthor_physics", "github", "dblp"),
    *("LFR(10,000, 0.3)", "LFR(100,000, 0.3)", "15 neighbours of 100,000 rows"),
    *("as, weighted", "cora, weighted"),
)
PYMOCD_RATES = {"crossover_rate": 0.7, "mutation_rate": 0.5}
# Santos et al. 2025, means of 20 runs, in the order of LABELLED.
PAPER_Q = (
    0.417,
    0.518,
    0.525,
    0.584,
    0.399,
    0.683,
    0.633,
    0.58,
    0.669,
    0.792,
    0.503,
    0.66,
)
PAPER_AMI = (
    0.658,
    0.532,
    0.502,
    0.881,
    0.494,
    0.313,
    0.254,
    0.282,
    0.342,
    0.199,
    0.345,
    0.441,
)
# Published records; for power and pgp, the best of 20 Leiden runs of 20 iterations.
BEST_KNOWN = {
    "karate": 0.419790,
    "dolphins": 0.528519,
    "polbooks": 0.527237,
    "football": 0.604570,
    "jazz": 0.445144,
    "celegans": 0.453248,
    "email": 0.582829,
    "power": 0.940880,
    "pgp": 0.886712,
}


def median_seconds(
    kind: Callable[..., Any], network: Network, n_runs: int = 5, **options: Any
) -> float:
    models = (kind(random_state=seed, **options) for seed in range(n_runs))
    return float(
        np.median([timed(model.fit, network.adjacency)[0] for model in models])
    )


def beside_peer(kind: Callable[..., Any], network: Network, **options: Any) -> Any:
    """Return the median seconds and modularity of three fits on two threads."""
    models = (kind(random_state=seed, n_threads=2, **options) for seed in range(3))
    runs = (timed(model.fit, network.adjacency) for model in models)
    return np.median([(seconds, fit.modularity_) for seconds, fit in runs], axis=0)


def hpmocd_speed(bench: Bench) -> Iterator[Row]:
    for network in map(bench.network, TIMED):
        seconds = median_seconds(HPMOCD, network)
        row = {"graph": network.name, "seconds": f"{seconds:.2f}"}
        for name in "hpmocd", "rimpso":
            theirs = peers.pymocd(bench, name, network)[0]
            row[f"faster than pymocd.{name}"] = f"{theirs / seconds:.0f}×"
        yield row


def hpmocd_leiden_runs(bench: Bench) -> Iterator[Row]:
    for network in map(bench.network, BESIDE_LEIDEN):
        runs = [
            (
                timed(HPMOCD(random_state=seed).fit, network.adjacency)[0],
                timed(HPMOCD(random_state=seed, n_threads=1).fit, network.adjacency)[0],
                peers.leiden(network, seed)[0],
            )
            for seed in (SEEDS if network.adjacency.nnz < 10**6 else SEEDS[:3])
        ]
        seconds, alone, leiden = np.median(runs, axis=0)
        yield {
            "graph": network.name,
            "nodes": f"{network.adjacency.shape[0]:,}",
            "edges": f"{network.adjacency.nnz // 2:,}",
            "seconds": f"{seconds:.2f}",
            "in Leiden runs": f"{seconds / leiden:.2f}",
            "on one thread": f"{alone / leiden:.1f}",
        }


def published_speed(bench: Bench) -> Iterator[Row]:
    for network in map(bench.network, TIMED):
        theirs, labels = peers.pymocd(bench, "hpmocd", network)
        two = median_seconds(HPMOCD.published, network, 3, n_threads=2)
        one = median_seconds(HPMOCD.published, network, 3, n_threads=1)
        equal, value = beside_peer(HPMOCD.published, network, **PYMOCD_RATES)
        yield {
            "graph": network.name,
            "seconds": f"{two:.2f}",
            "faster at 0.8, 0.2": f"{theirs / two:.1f}×",
            "at 0.7, 0.5": f"{theirs / equal:.1f}×",
            "Q at 0.7, 0.5": f"{value:.3f}",
            "pymocd's Q": f"{metrics.modularity(network.adjacency, labels):.3f}",
            "two threads over one": f"{one / two:.2f}×",
        }


def published_quality(bench: Bench) -> Iterator[Row]:
    for name, paper_q, paper_ami in zip(LABELLED, PAPER_Q, PAPER_AMI, strict=True):
        network = bench.network(name)
        fits = [HPMOCD.published(random_state=s).fit(network.adjacency) for s in SEEDS]
        agreements = [ami(network.classes, fit.labels_) for fit in fits]
        defaults = [HPMOCD(random_state=s).fit(network.adjacency) for s in SEEDS]
        best = [fit.pareto_front_.modularity.max() for fit in defaults]
        picks = [ami(network.classes, fit.labels_) for fit in defaults]
        yield {
            "graph": name,
            "Q": f"{np.mean([fit.modularity_ for fit in fits]):.3f}",
            "paper's Q": f"{paper_q:.3f}",
            "default's best Q": f"{np.mean(best):.3f}",
            "AMI": f"{np.mean(agreements):.3f}",
            "paper's AMI": f"{paper_ami:.3f}",
            "default's AMI": f"{np.mean(picks):.3f}",
        }


def _best_at(front: ParetoFront, resolutions: np.ndarray) -> np.ndarray:
    f1, f2 = front.objectives.T
    return (1 - f1 - resolutions[:, None] * f2).max(axis=1)


def hpmocd_front(bench: Bench) -> Iterator[Row]:
    for network in map(bench.network, LABELLED + UNLABELLED):
        is_small = network.adjacency.shape[0] < 2000
        resolutions = np.geomspace(0.25, 16, 25 if is_small else 8)
        n_runs = 10 if is_small else 3 if network.adjacency.nnz > 500_000 else 5
        leiden = [peers.mean_leiden(network, each, n_runs) for each in resolutions]
        row = {"graph": network.name}
        for stage, options in {"seeds alone": {"max_iter": 0}, "default": {}}.items():
            models = (HPMOCD(random_state=seed, **options) for seed in range(n_runs))
            fronts = (model.fit(network.adjacency).pareto_front_ for model in models)
            margins = (
                np.array([_best_at(each, resolutions) for each in fronts]) - leiden
            )
            row[stage] = f"{margins.mean():+.4f}"
        yield row | {"default, at worst": f"{margins.min():+.4f}"}


def hpmocd_fine_front(bench: Bench) -> Iterator[Row]:
    # Halfway between two octaves is where a front is weakest.
    resolutions = 2 ** np.arange(4.5, 14, 1)
    names = "eu-core", "os", "power", "pgp", "as", "cora", "LFR(10,000, 0.3)"
    for network in map(bench.network, (*names, "15 neighbours of 20,000 rows")):
        leiden = [peers.mean_leiden(network, each, 1) for each in resolutions]
        models = (HPMOCD(random_state=seed) for seed in range(3))
        fronts = (model.fit(network.adjacency).pareto_front_ for model in models)
        margins = np.array([_best_at(each, resolutions) for each in fronts]) - leiden
        yield {
            "graph": network.name,
            "on average": f"{margins.mean():+.4f}",
            "at worst": f"{margins.min():+.4f}",
        }


def hpmocd_records(bench: Bench) -> Iterator[Row]:
    for name, record in BEST_KNOWN.items():
        runs = []
        for seed in range(3):
            model = HPMOCD(
                max_iter=10**6,
                n_iter_no_change=None,
                max_time=55,
                callback=lambda _, f, q=record: 1 - f.sum(axis=1).min() > q - 5e-7,
                random_state=seed,
            )
            seconds, _ = timed(model.fit, bench.network(name).adjacency)
            runs.append((seconds, model.pareto_front_.modularity.max()))
        yield {
            "graph": name,
            "best known": f"{record:.6f}",
            "lowest of 3 runs": f"{min(value for _, value in runs):.6f}",
            "most seconds": f"{max(seconds for seconds, _ in runs):.2f}",
        }
