"""Edges and features together, beside each alone and beside peers."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.preprocessing import normalize

from benchmarks import peers
from benchmarks.datasets import Network, neighbor_network, stored_sets, symmetric
from benchmarks.measuring import Bench, Row
from mocd import HPMOCD

SEEDS = range(3)
TISSUES = "dlpfc", "olfactory", "starmap"
# Two other graphs have these names in the other tables.
RENAMED = {"cora": "cora_words", "citeseer": "citeseer_words"}


def _fits(edges: Any, rows: Any = None) -> list[np.ndarray]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        models = (HPMOCD(random_state=seed) for seed in SEEDS)
        return [model.fit_predict(edges, features=rows) for model in models]


def _plain_leiden(edges: Any, neighbors: Any) -> list[np.ndarray]:
    """Run Leiden on the sum of both graphs, each scaled to the same total weight."""
    both = Network("", edges + neighbors * (edges.sum() / neighbors.sum()), None)
    return [peers.leiden(both, seed).labels for seed in SEEDS]


def _spatialleiden(edges: Any, rows: np.ndarray) -> list[np.ndarray]:
    import scanpy
    from spatialleiden import spatialleiden

    data, runs = scanpy.AnnData(rows), []
    scanpy.pp.neighbors(data, use_rep="X")
    for seed in SEEDS:
        spatialleiden(data, spatial_neighbors=edges, random_state=seed)
        runs.append(data.obs["spatialleiden"].cat.codes.to_numpy())
    return runs


def _scores(name: str, data: dict[str, np.ndarray]) -> dict[str, float]:
    edges = symmetric(data["edges"], int(data["n"]), data.get("weights"))
    rows, classes = data["features"].astype(np.float32), data["labels"]
    neighbors = neighbor_network(name, normalize(rows - rows.mean(axis=0)), classes)
    runs = {
        "both": _fits(edges, rows),
        "edges": _fits(edges),
        "features": _fits(neighbors.adjacency),
        "Leiden on both": _plain_leiden(edges, neighbors.adjacency),
    }
    if name.startswith(TISSUES):
        runs["SpatialLeiden"] = _spatialleiden(edges, rows)
    known = classes >= 0
    return {
        column: np.mean([ami(classes[known], labels[known]) for labels in partitions])
        for column, partitions in runs.items()
    }


def features(bench: Bench) -> Iterator[Row]:
    sets = stored_sets(bench.labelled, "attributed")
    table = pd.DataFrame({name: _scores(name, data) for name, data in sets.items()}).T
    table.loc["mean"] = table.mean(skipna=False)
    for name, scores in table.rename(RENAMED).iterrows():
        yield {"set": name} | dict(scores.dropna().map("{:.2f}".format))
