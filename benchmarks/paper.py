"""The experiments of HP-MOCD's paper, as pictures with error bars."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from sklearn.metrics import adjusted_mutual_info_score as ami

from benchmarks import peers
from benchmarks.datasets import Network, lfr
from benchmarks.measuring import SEEDS, timed
from mocd import HPMOCD

SEARCHES: dict[str, Callable[..., HPMOCD]] = {
    "default": HPMOCD,
    "as published": HPMOCD.published,
}


def _axes(x_label: str, y_label: str, **settings: Any) -> Any:
    from matplotlib.figure import Figure

    ax = Figure(figsize=(6, 3.4), layout="constrained").subplots()
    ax.set(xlabel=x_label, ylabel=y_label, **settings)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _curve(ax: Any, label: str, x: Sequence[float], runs: Any) -> None:
    """``runs`` has a row for each x; bars are one standard deviation."""
    means, deviations = np.mean(runs, axis=1), np.std(runs, axis=1, ddof=1)
    ax.errorbar(x, means, deviations, marker="o", ms=3, capsize=3, label=label)
    ax.legend(frameon=False)


def _run(name: str, network: Network, seed: int, **options: Any) -> tuple[float, Any]:
    """Return seconds and labels."""
    if name == "Leiden":
        return peers.leiden(network, seed)[::2]
    model = SEARCHES[name](random_state=seed, **options)
    return timed(model.fit_predict, network.adjacency)


def accuracy_by_mixing() -> Any:
    ax, mixings = _axes("mixing μ", "AMI"), np.arange(1, 9) / 10
    networks = [[lfr(1_000, mu, seed + 1) for seed in SEEDS] for mu in mixings]
    for name in *SEARCHES, "Leiden":
        scores = [
            [ami(n.classes, _run(name, n, 0)[1]) for n in row] for row in networks
        ]
        _curve(ax, name, mixings, scores)
    return ax.figure


def time_by_size() -> Any:
    ax = _axes("nodes", "seconds", xscale="log", yscale="log")
    sizes = 3_000, 10_000, 30_000, 100_000
    for name in *SEARCHES, "Leiden":
        runs = [[_run(name, lfr(n, 0.3), seed)[0] for seed in range(3)] for n in sizes]
        _curve(ax, name, sizes, runs)
    return ax.figure


def time_by_threads() -> Any:
    from joblib import cpu_count

    counts, network = range(1, cpu_count() + 1), lfr(30_000, 0.3)
    ax = _axes("threads", "seconds", xticks=counts, yscale="log")
    for name in SEARCHES:
        runs = [
            [_run(name, network, seed, n_threads=count)[0] for seed in range(3)]
            for count in counts
        ]
        _curve(ax, name, counts, runs)
    return ax.figure


def convergence() -> Any:
    ax, generations = _axes("generation", "best modularity"), range(0, 101, 5)
    adjacency = lfr(10_000, 0.3).adjacency
    for name, kind in SEARCHES.items():
        fits = [
            kind(random_state=seed, n_iter_no_change=None).fit(adjacency)
            for seed in SEEDS
        ]
        runs = [fit.history_.modularity[list(generations)] for fit in fits]
        _curve(ax, name, generations, np.transpose(runs))
    return ax.figure


FIGURES: dict[str, Callable[[], Any]] = {
    figure.__name__: figure
    for figure in (accuracy_by_mixing, time_by_size, time_by_threads, convergence)
}
