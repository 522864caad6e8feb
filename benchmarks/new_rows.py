"""Whether ``score_samples`` finds the rows of a class that the fit never saw."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from sklearn.metrics import roc_auc_score
from sklearn.neighbors import LocalOutlierFactor

import mocd
from benchmarks.datasets import stored_sets
from benchmarks.measuring import Bench, Row

FITTED_SHARE = 0.7
SMALLEST_CLASS = 10


def new_rows(bench: Bench) -> Iterator[Row]:
    sets = stored_sets(bench.labelled, "features")
    areas = {name: _areas(d["features"], d["labels"]) for name, d in sets.items()}
    for kind, are_cells in ("single cells", True), ("other tables", False):
        own = [a for name, a in areas.items() if name.startswith("sc_") == are_cells]
        ours, theirs = np.vstack(own).T
        yield {
            "data": kind,
            "classes": str(len(ours)),
            "score_samples": f"{np.median(ours):.2f}",
            "LocalOutlierFactor": f"{np.median(theirs):.2f}",
        }


def _areas(X: np.ndarray, classes: np.ndarray) -> np.ndarray:
    """Return our AUC and the peer's, with each class held out in turn."""
    is_drawn = np.random.default_rng(0).random(len(X)) < FITTED_SHARE
    models = (
        mocd.HPMOCD(affinity="nearest_neighbors", random_state=0),
        LocalOutlierFactor(novelty=True),
    )
    areas = []
    for name, size in zip(*np.unique(classes, return_counts=True), strict=True):
        if name >= 0 and size >= SMALLEST_CLASS:
            is_fitted = is_drawn & (classes != name)
            is_known = classes[~is_fitted] != name
            scores = (m.fit(X[is_fitted]).score_samples(X[~is_fitted]) for m in models)
            areas.append([roc_auc_score(is_known, each) for each in scores])
    return np.array(areas)
