"""The generation loop: one search, from its seeds until it stops."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from mocd._search.search import Outcome, Run, Search, Snapshot
from mocd._utils import progress

Callback = Callable[[int, np.ndarray], Any]


@dataclass(frozen=True)
class Stopping:
    """When a search ends, if its time does not run out first."""

    max_iter: int
    n_iter_no_change: int | None
    tol: float
    callback: Callback | None


def run_generations(
    start: Callable[[Run], Search], run: Run, stopping: Stopping, title: str | None
) -> Outcome:
    """Every look at the deadline also raises a pending Ctrl-C."""
    began, callback = time.perf_counter(), stopping.callback
    with progress(title, stopping.max_iter, "generation") as advance:
        search = start(run)
        is_seeded = not run.deadline.check()
        best_progress = search.progress()
        generation = last_gain = 0
        history = [_snapshot(search, run, began)]
        while not run.deadline.check() and generation < stopping.max_iter:
            generation += 1
            search.step(generation)
            run.deadline.check()
            history.append(_snapshot(search, run, began))
            advance()
            if callback and callback(generation, search.objectives.copy()):
                break
            if (reached := search.progress()) > best_progress + stopping.tol:
                best_progress, last_gain = reached, generation
            if generation - last_gain == stopping.n_iter_no_change:
                break
        population = search.finish()
        run.deadline.check()
    return Outcome(population, history, generation, is_seeded, run.evaluations.count)


def _snapshot(search: Search, run: Run, began: float) -> Snapshot:
    return Snapshot(
        seconds=time.perf_counter() - began,
        modularity=search.best_modularity(),
        objectives=search.objectives.copy(),
        evaluations=run.evaluations.count,
    )
