"""The default search beside igraph's Leiden, and beside the best modularities known."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from benchmarks import peers
from benchmarks.datasets import LABELLED, UNLABELLED, Network
from benchmarks.measuring import SEEDS, Bench, Row, timed
from mocd import HPMOCD, ParetoFront
from mocd._core import modularities

GENERATED = (
    *("LFR(10,000, 0.3)", "LFR(10,000, 0.6)", "LFR(100,000, 0.3)"),
    *("neighbours(30,000)", "hubs(30,000)"),
)
USUAL_RESOLUTIONS = np.geomspace(0.25, 16, 8)
HIGH_RESOLUTIONS = 2 ** np.arange(4.5, 14)  # a front is weakest between two octaves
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


def _leads(
    network: Network, fronts: list[ParetoFront], resolutions: np.ndarray, n_runs: int
) -> np.ndarray:
    """Return each front's best modularity at each resolution, less Leiden's mean."""
    theirs = [peers.mean_leiden(network, each, n_runs) for each in resolutions]
    ours = [modularities(front.objectives, resolutions).max(axis=0) for front in fronts]
    return np.subtract(ours, theirs)


def _beside_leiden(network: Network) -> Row:
    adjacency, times, fronts = network.adjacency, [], []
    seeds = SEEDS if adjacency.nnz < 10**6 else SEEDS[:3]
    for seed in seeds:  # in turns, since a machine's speed drifts
        two, model = timed(HPMOCD(random_state=seed, n_threads=2).fit, adjacency)
        one = timed(HPMOCD(random_state=seed, n_threads=1).fit, adjacency)[0]
        times.append([two, one, peers.leiden(network, seed).seconds])
        fronts.append(model.pareto_front_)
    two, one, leiden = np.median(times, axis=0)
    usual = _leads(network, fronts, USUAL_RESOLUTIONS, len(seeds))
    return {
        "graph": network.name,
        "nodes": f"{adjacency.shape[0]:,}",
        "seconds": f"{two:.2f}",
        "Leiden runs": f"{two / leiden:.1f}",
        "one thread": f"{one / leiden:.1f}",
        "mean lead": f"{usual.mean():+.4f}",
        "worst": f"{usual.min():+.4f}",
        "above 16": f"{_leads(network, fronts, HIGH_RESOLUTIONS, 1).min():+.4f}",
    }


def beside_leiden(bench: Bench) -> Iterator[Row]:
    real = bench.at_hand(LABELLED + UNLABELLED)
    real.sort(key=lambda network: network.adjacency.shape[0])
    return map(_beside_leiden, real + bench.at_hand(GENERATED))


def records(bench: Bench) -> Iterator[Row]:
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
        seconds, values = np.transpose(runs)
        yield {
            "graph": name,
            "best known": f"{record:.6f}",
            "worst run": f"{values.min():.6f}",
            "most seconds": f"{seconds.max():.2f}",
        }
