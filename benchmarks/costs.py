"""What an option of the fit, or a later step, costs beside a plain fit."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from benchmarks.measuring import Bench, Row, timed
from mocd import HPMOCD, metrics, plot


def costs(bench: Bench) -> Iterator[Row]:
    network, rng = bench.network("LFR(100,000, 0.3)"), np.random.default_rng(0)
    graph, classes = network.adjacency, network.classes
    centres = 0.5 * rng.standard_normal((classes.max() + 1, 50), np.float32)
    rows = centres[classes] + rng.standard_normal((len(classes), 50), np.float32)
    model = HPMOCD(random_state=0).fit(graph)
    front = model.pareto_front_

    def fit(features: np.ndarray | None = None, **options: object) -> HPMOCD:
        return HPMOCD(random_state=0, **options).fit(graph, features=features)

    def report() -> None:
        with tempfile.TemporaryDirectory() as folder:
            plot.report(model, Path(folder) / "report.html")

    calls: dict[str, Callable[[], object]] = {
        "a fit with n_clusters=10": lambda: fit(n_clusters=10),
        "a fit with features": lambda: fit(rows),
        "the same, with feature_weight=0.5": lambda: fit(rows, feature_weight=0.5),
        "describe": lambda: metrics.describe(graph, model),
        "significance": lambda: metrics.significance(graph, model),
        "memberships": front.memberships,
        "confidence": lambda: front.confidence(random_state=0),
        "stability": lambda: front.stability(random_state=0),
        "report": report,
    }
    for name, call in calls.items():
        ours, plain = np.median(
            [(timed(call)[0], timed(fit)[0]) for _ in range(3)], axis=0
        )
        yield {"call": name, "plain fits": f"{ours / plain:.1f}"}
