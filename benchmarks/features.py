"""Edges and features together, beside each alone and beside peers; and their cost."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.metrics import adjusted_rand_score as ari
from sklearn.metrics import normalized_mutual_info_score as nmi
from sklearn.neighbors import NearestNeighbors
from sklearn.preprocessing import normalize

from benchmarks.datasets import neighbor_network, planted_groups, stored_sets, symmetric
from benchmarks.measuring import Bench, Row, gigabytes, in_own_process, timed
from mocd import HPMOCD
from mocd._neighbors import join_nearest
from mocd._utils import usable_threads

SEEDS = range(3)
TISSUES = "dlpfc", "olfactory", "starmap"


def _sets(bench: Bench) -> Iterator[tuple[str, Any, np.ndarray, np.ndarray]]:
    for name, data in stored_sets(bench.labelled, "attributed").items():
        edges = symmetric(data["edges"], int(data["n"]), data.get("weights"))
        yield name, edges, data["features"].astype(np.float32), data["labels"]


def _fits(edges: Any, rows: Any = None, **options: Any) -> list[np.ndarray]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        models = (HPMOCD(random_state=seed, **options) for seed in SEEDS)
        return [model.fit_predict(edges, features=rows) for model in models]


def _mean(measure: Any, classes: np.ndarray, runs: list[np.ndarray]) -> float:
    known = classes >= 0
    return float(np.mean([measure(classes[known], labels[known]) for labels in runs]))


def _spatialleiden(edges: Any, rows: np.ndarray) -> list[np.ndarray]:
    import scanpy
    from spatialleiden import spatialleiden

    data, runs = scanpy.AnnData(rows), []
    scanpy.pp.neighbors(data, use_rep="X")
    for seed in SEEDS:
        spatialleiden(data, spatial_neighbors=edges, random_state=seed)
        runs.append(data.obs["spatialleiden"].cat.codes.to_numpy())
    return runs


def features_pick(bench: Bench) -> Iterator[Row]:
    columns = "both", "edges alone", "features alone", "features shuffled"
    scores = []
    for name, edges, rows, classes in _sets(bench):
        alone = neighbor_network(name, normalize(rows - rows.mean(axis=0)), classes)
        shuffled = np.random.default_rng(0).permutation(rows)
        runs = [_fits(edges, rows), _fits(edges), _fits(alone.adjacency)]
        runs.append(_fits(edges, shuffled))
        runs += [_spatialleiden(edges, rows)] if name.startswith(TISSUES) else []
        pairs = [[_mean(each, classes, run) for each in (ami, ari)] for run in runs]
        scores.append(pairs[: len(columns)])
        cells = zip([*columns, "SpatialLeiden"], pairs, strict=False)
        yield {"set": name} | {key: f"{a:.3f} / {b:.3f}" for key, (a, b) in cells}
    cells = zip(columns, np.mean(scores, axis=0), strict=True)
    yield {"set": "mean"} | {key: f"{a:.3f} / {b:.3f}" for key, (a, b) in cells}


def features_count(bench: Bench) -> Iterator[Row]:
    for name, edges, rows, classes in _sets(bench):
        count = classes.max() + 1
        walk = normalize(edges + sparse.eye_array(len(rows)), "l1")
        rows_alone = normalize(rows - rows.mean(axis=0))
        smoothed = normalize(rows_alone + walk @ (rows_alone + walk @ rows_alone))
        runs = {
            "both": _fits(edges, rows, n_clusters=count),
            "edges alone": _fits(edges, n_clusters=count),
        }
        for title, points in ("k-means", rows_alone), ("k-means, smoothed", smoothed):
            models = (KMeans(count, n_init=10, random_state=seed) for seed in SEEDS)
            runs[title] = [model.fit_predict(points) for model in models]
        scores = {key: f"{_mean(nmi, classes, run):.3f}" for key, run in runs.items()}
        yield {"set": name, "classes": str(count)} | scores


def features_planted(bench: Bench) -> Iterator[Row]:
    classes = np.arange(3000) % 4
    for inside, distance in (0.5, 1.9), (0.55, 1.5), (0.55, 1.9), (0.57, 1.9):
        rng = np.random.default_rng(0)
        chances = np.where(classes[:, None] == classes, inside, (1 - inside) / 3) / 75
        pairs = np.argwhere(np.triu(rng.random(chances.shape) < chances, 1))
        edges = symmetric(pairs, len(classes))
        rows = distance * np.eye(4, 16)[classes] + rng.normal(size=(len(classes), 16))
        runs = {
            "edges alone": _fits(edges),
            "features alone": _fits(rows, affinity="nearest_neighbors"),
            "both": _fits(edges, rows),
        }
        scores = {key: f"{_mean(ari, classes, run):.2f}" for key, run in runs.items()}
        yield {"edges inside": f"{inside:.0%}", "signal": str(distance)} | scores


def _planted(n_nodes: int, n_columns: int) -> tuple[Any, np.ndarray, np.ndarray]:
    network, rng = planted_groups(n_nodes, 5 * n_nodes), np.random.default_rng(0)
    centres = 0.5 * rng.standard_normal((n_nodes // 100, n_columns), np.float32)
    rows = rng.standard_normal((n_nodes, n_columns), np.float32)
    return network.adjacency, rows + centres[network.classes], network.classes


def _single_features(classes: np.ndarray, seed: int) -> dict[str, Any]:
    noise = np.random.default_rng(seed).normal(size=len(classes))
    guesses = np.where(
        noise > 0, classes, np.random.default_rng(0).permutation(classes)
    )
    return {
        "telling": classes + 0.1 * noise,
        "noisy": classes + classes.std() * noise,
        "only noise": noise,
        "constant": np.ones(len(classes)),
        "one far value": np.append(classes[:-1] + 0.1 * noise[:-1], -9999),
        "coarse": classes % 2,
        "category": pd.Series(guesses, dtype="category"),
    }


def features_single(bench: Bench) -> Iterator[Row]:
    for n_groups, size, degree in (
        (20, 50, 10),
        (4, 250, 10),
        (100, 50, 6),
        (20, 100, 5),
    ):
        alone, changes = [], []
        for seed in SEEDS:
            n_nodes, model = n_groups * size, HPMOCD(random_state=seed)
            network = planted_groups(n_nodes, n_nodes * degree // 2, size, seed)
            alone.append(ari(network.classes, model.fit_predict(network.adjacency)))
            features = _single_features(network.classes, seed)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                runs = [
                    model.fit_predict(network.adjacency, features=each)
                    for each in features.values()
                ]
            changes.append([ari(network.classes, run) - alone[-1] for run in runs])
        cells = zip(features, np.mean(changes, axis=0), strict=True)
        yield {
            "groups": f"{n_groups} of {size}, degree {degree}",
            "edges alone": f"{np.mean(alone):.3f}",
        } | {name: f"{change:+.3f}" for name, change in cells}


def _categories(classes: np.ndarray, n_columns: int) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    usual = rng.integers(100, size=(classes.max() + 1, n_columns))[classes]
    answers = np.where(rng.random(usual.shape) < 0.5, usual, rng.permutation(usual))
    return pd.DataFrame(answers).add_prefix("question ").astype("category")


def _words(classes: np.ndarray, n_columns: int) -> sparse.csr_array:
    rng, rows = np.random.default_rng(0), np.arange(len(classes)).repeat(100)
    topical = 30 * classes[rows] + rng.integers(30, size=len(rows))
    stray = rng.integers(n_columns, size=len(rows))
    words = np.where(rng.random(len(rows)) < 0.3, topical, stray)
    return sparse.csr_array(
        (np.ones(len(rows)), (rows, words)), (len(classes), n_columns)
    )


def _cost(n_nodes: int, n_columns: int, kind: str, weight: Any) -> Row:
    if kind == "numbers":
        edges, rows, classes = _planted(n_nodes, n_columns)
    else:
        edges, _, classes = _planted(n_nodes, 1)
        rows = (_categories if kind == "categories" else _words)(classes, n_columns)
    plain = timed(HPMOCD(random_state=0).fit, edges)[0]
    model = HPMOCD(feature_weight=weight, random_state=0)
    seconds = timed(model.fit, edges, features=rows)[0]
    return {
        "nodes": f"{n_nodes:,}",
        "features": f"{n_columns:,} {kind}",
        "weight": str(weight),
        "seconds": f"{seconds:.1f}",
        "plain fits": f"{seconds / plain:.1f}",
        "peak GB": f"{gigabytes():.2f}",
        "ARI": f"{ari(classes, model.labels_):.3f}",
    }


def features_scale(bench: Bench) -> Iterator[Row]:
    cases = [(20_000, 100, "categories"), (20_000, 2**24, "sparse")]
    cases += [(size, 50, "numbers") for size in (20_000, 125_000, 500_000)]
    for case in cases:
        for weight in "auto", 0.5:
            yield in_own_process(_cost, *case, weight)


def _faiss(rows: np.ndarray) -> np.ndarray:
    found = join_nearest(rows, 15, approximate_from=0, n_threads=usable_threads(None))
    return found.links.tolil().rows


def _hnswlib(rows: np.ndarray) -> np.ndarray:
    import hnswlib

    index = hnswlib.Index("l2", rows.shape[1])
    index.init_index(len(rows), ef_construction=64)
    index.add_items(rows, num_threads=1)  # on more, a seed does not repeat
    return index.knn_query(rows, 16)[0]


def _pynndescent(rows: np.ndarray) -> np.ndarray:
    from pynndescent import NNDescent

    return NNDescent(rows, n_neighbors=16, random_state=0).neighbor_graph[0]


def features_neighbours(bench: Bench) -> Iterator[Row]:
    edges, rows, _ = _planted(50_000, 50)
    rows = normalize(rows + normalize(edges, "l1") @ rows).astype(np.float32)
    exact = NearestNeighbors().fit(rows).kneighbors(rows[:1000], 16)[1][:, 1:]
    searches = {
        "Faiss": _faiss,
        "hnswlib": _hnswlib,
        "PyNNDescent": _pynndescent,
    }
    for name, search in searches.items():
        seconds, found = timed(search, rows)
        recall = np.mean([np.isin(*pair) for pair in zip(exact, found, strict=False)])
        yield {"library": name, "seconds": f"{seconds:.1f}", "recall": f"{recall:.3f}"}
