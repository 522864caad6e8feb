"""How often `metrics.significance` is fooled, and what it finds."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import mocd
from benchmarks.datasets import stored_sets
from benchmarks.measuring import SEEDS, Bench, Row
from mocd.metrics import modularity_test, significance

LEVEL = 0.05
SIZES = 40, 80, 150, 300, 1000
DIMENSIONS = 2, 3, 5, 10, 20, 50
Generator = np.random.Generator


def _mirrored(matrix: np.ndarray) -> np.ndarray:
    return np.triu(matrix, 1) + np.triu(matrix, 1).T


def _random(rng: Generator, size: int, chance: Any) -> np.ndarray:
    return _mirrored(1.0 * (rng.random((size, size)) < chance))


def _heavy_tailed(rng: Generator, size: int) -> np.ndarray:
    fitness = rng.pareto(1.5, size) + 1
    chances = 8 * np.outer(fitness, fitness) / fitness.sum() / fitness.mean()
    return _random(rng, size, chances)


def _weighted(rng: Generator, size: int) -> np.ndarray:
    return _random(rng, size, 8 / size) * _mirrored(rng.lognormal(0, 2, (size, size)))


def _counts(rng: Generator, size: int) -> np.ndarray:
    activity = rng.lognormal(0, 1, size)
    rates = np.outer(activity, activity) * rng.gamma(0.3, 3, (size, size)) * 30 / size
    return _mirrored(1.0 * rng.poisson(rates))


def _directed(rng: Generator, size: int) -> mocd.Graph:
    arcs = (rng.random((size, size)) < 4 / size) * (1 - np.eye(size))
    return mocd.Graph(arcs, directed=True)


def _correlations(rng: Generator, size: int, length: int) -> mocd.Graph:
    series = rng.normal(size=(size, length))
    return mocd.Graph(_mirrored(np.corrcoef(series)), signed=True)


def _thresholded(rng: Generator, size: int, length: int) -> np.ndarray:
    series = rng.normal(size=(size, length))
    return _mirrored(1.0 * (np.corrcoef(series) > 1.5 / np.sqrt(length)))


RANDOM: dict[str, Callable[[Generator, int], Any]] = {
    "sparse": lambda rng, size: _random(rng, size, 3 / size),
    "dense": lambda rng, size: _random(rng, size, 0.3),
    "heavy-tailed degrees": _heavy_tailed,
    "log-normal weights": _weighted,
    "unequal counts": _counts,
    "directed": _directed,
    "correlations, 500 values": partial(_correlations, length=500),
    "correlations, 50 values": partial(_correlations, length=50),
    "thresholded, 50 values": partial(_thresholded, length=50),
    "correlations, 10 values": partial(_correlations, length=10),
    "thresholded, 10 values": partial(_thresholded, length=10),
}


def noise(bench: Bench) -> Iterator[Row]:
    rng = np.random.default_rng(2027)
    for name, draw in RANDOM.items():
        passed = []
        for size in SIZES * 5:
            graph = draw(rng, size)
            table = significance(graph, mocd.HPMOCD(random_state=0).fit(graph))
            whole = modularity_test(graph, 19, 0).pvalue
            passed.append(
                [*(table[["p_value", "p_split"]] < LEVEL).any(), whole <= LEVEL]
            )
        counts = map(str, np.sum(passed, axis=0))
        tests = "p_value", "p_split", "modularity_test"
        yield {"noise": name} | dict(zip(tests, counts, strict=True))


def planted_in_noise(bench: Bench) -> Iterator[Row]:
    """Five groups of 40 nodes among 800 others, where all have a mean degree of 8."""
    groups = np.minimum(np.arange(1000) // 40, 5)
    is_inner = (groups[:, None] == groups) & (groups < 5)
    for density in 0.2, 0.3, 0.5:
        n_found = n_false = n_others = 0
        for seed in SEEDS:
            chances = np.where(is_inner, density, 0.008)
            graph = _random(np.random.default_rng(seed), len(groups), chances)
            labels = mocd.HPMOCD(random_state=0).fit_predict(graph)
            passes = (significance(graph, labels)["p_value"] < LEVEL).to_numpy()
            holders = [np.bincount(labels[groups == g]).argmax() for g in range(5)]
            others = np.delete(passes, holders)
            n_found += passes[holders].sum()
            n_false += others.sum()
            n_others += len(others)
        yield {
            "density": str(density),
            "groups": f"{n_found} of {5 * len(SEEDS)}",
            "others": f"{n_false} of {n_others}",
        }


CLOUDS: dict[str, Callable[[Generator, tuple[int, int]], np.ndarray]] = {
    "round": lambda rng, shape: rng.normal(size=shape),
    "stretched": lambda rng, shape: rng.normal(0, np.geomspace(10, 1, shape[1]), shape),
    "uniform": lambda rng, shape: rng.random(shape),
    "heavy-tailed": lambda rng, shape: (
        rng.normal(size=shape) / np.sqrt(rng.chisquare(3, (shape[0], 1)))
    ),
}


def valleys(bench: Bench) -> Iterator[Row]:
    rng = np.random.default_rng(2027)
    shapes = [
        (size, width) for size in (300, 1000, 3000, 10_000) for width in DIMENSIONS
    ]
    for name, draw in CLOUDS.items():
        yield _row(f"{name} cloud", [_splits(draw(rng, each)) for each in shapes])
    with bench.optional("the labelled sets"):
        sets = stored_sets(bench.labelled, "features").values()
        found = [_splits(each["features"], each["labels"]) for each in sets]
        yield _row("different classes", found)


def _splits(rows: np.ndarray, classes: np.ndarray | None = None) -> np.ndarray:
    """Return whether each split of the default pick passes."""
    model = mocd.HPMOCD(affinity="nearest_neighbors", random_state=0).fit(rows)
    table = significance(rows, model).dropna()
    if classes is not None:
        members = (classes[model.labels_ == c] for c in range(model.n_clusters_))
        usual = np.array([np.bincount(own + 1).argmax() for own in members])
        table = table[usual[table.index] != usual[table["nearest"].to_numpy(int)]]
    return (table["p_split"] < LEVEL).to_numpy()


def _row(name: str, splits: list[np.ndarray]) -> Row:
    return {"splits of": name, "pass": f"{np.concatenate(splits).mean():.1%}"}
