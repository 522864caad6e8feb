"""The reduced-cost search beside Asunder's."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks import peers
from benchmarks.measuring import Bench, Row, timed
from mocd import ReducedCostSearch
from mocd.reduced_cost import search_partition_by_reduced_cost as search

N_SEEDS = 20


def _mixed_duals(adjacency: np.ndarray) -> dict[str, Any]:
    i, total = np.arange(len(adjacency)), adjacency.sum()
    pairs = np.cos(i**2 + i[:, None] ** 2 + i * i[:, None]) / (4 * total)
    return {"scalar": 0.1, "vector": np.sin(i) / (20 * total), "matrix": pairs}


def _beside_asunder(bench: Bench, adjacency: np.ndarray, duals: Any) -> np.ndarray:
    """For the default and the preset: our seconds, theirs, and the seeds as good."""
    their_seconds, their_value = peers.asunder(bench, adjacency, duals)
    figures = []
    for model in ReducedCostSearch(), ReducedCostSearch.published():
        runs = [
            timed(search, adjacency, duals, random_seed=42 + seed, method=model.method)
            for seed in range(N_SEEDS)
        ]
        n_as_good = sum(r["best_reduced_cost"] > their_value - 1e-9 for _, r in runs)
        figures.append([np.median([s for s, _ in runs]), their_seconds, n_as_good])
    return np.array(figures)


def pricing(bench: Bench) -> Iterator[Row]:
    for name in "karate", "dolphins", "polbooks", "football", "jazz":
        adjacency, row = bench.network(name).adjacency.toarray(), {"graph": name}
        problems = {}, _mixed_duals(adjacency)
        totals = sum(_beside_asunder(bench, adjacency, duals) for duals in problems)
        for column, (ours, theirs, n_as_good) in zip(
            ["default", "preset"], totals, strict=True
        ):
            share = n_as_good / (N_SEEDS * len(problems))
            row[column] = f"{theirs / ours:.0f}×, {share:.0%}"
        yield row
