"""The longest chain of dependent work in a fit, which bounds what more cores gain."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any
from unittest.mock import patch

import numpy as np

from benchmarks.measuring import Bench, Row, timed
from mocd import HPMOCD
from mocd._core import fill_from_ladder


class TaskByTask:
    """Runs the ladder's tasks one at a time, and notes the seconds of each phase's."""

    def __init__(self) -> None:
        self.phases: list[list[float]] = []

    def fill(self, population: Any, resolutions: Any, local_search: Any) -> None:
        self.search, self.graph = local_search, local_search.graph
        fill_from_ladder(population, resolutions, self)

    def _run(self, call: Any, tasks: list[tuple[Any, ...]]) -> list[Any]:
        seconds, results = zip(*(timed(call, *task) for task in tasks), strict=True)
        self.phases.append(list(seconds))
        return list(results)

    def anneal(self, rungs: Any, resolutions: Any, rows: Any, n_chains: int) -> Any:
        chains = [rows[chain::n_chains].copy() for chain in range(n_chains)]
        tasks = [(rungs, resolutions, chain, 1) for chain in chains]
        return np.any(self._run(self.search.anneal, tasks), axis=0)

    def polish(self, rungs: Any, resolutions: Any, rows: Any, is_final: Any) -> None:
        pairs = zip(rows[:, None], is_final[:, None], strict=True)
        self._run(self.search.polish, [(rungs, resolutions, *pair) for pair in pairs])

    def cross(self, *arguments: Any) -> None:
        rungs, resolutions, rows, drafts, parents, length = arguments
        runs = [slice(start, start + length) for start in range(0, len(rows), length)]
        tasks = [
            (rungs, resolutions, rows[r], drafts, parents[r], length) for r in runs
        ]
        self._run(self.search.cross, tasks)


def longest_chain(bench: Bench) -> Iterator[Row]:
    for name in "cora", "github", "LFR(1,000,000, 0.3)":
        tasks, model = TaskByTask(), HPMOCD(random_state=0, n_threads=1)
        with patch("mocd._hpmocd.nsga2.fill_from_ladder", tasks.fill):
            work = timed(model.fit, bench.network(name).adjacency)[0]
        outside = work - sum(map(sum, tasks.phases))
        chain = outside + sum(map(max, tasks.phases))
        row = {"graph": name, "seconds on one thread": f"{work:.2f}"}
        row["longest chain"] = f"{chain / work:.0%}"
        for n_cores in 8, 32:
            seconds = chain + (work - chain) / n_cores
            row[f"{n_cores} cores gain at least"] = f"{work / seconds:.1f}×"
        yield row
