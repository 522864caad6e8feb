"""The generation loop: one search, from its seeds until it stops."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from mocd._search.search import Outcome, Run, Search
from mocd._utils import progress


@dataclass(frozen=True)
class Generations:
    """How to start a search, and when to stop it. Workers get a copy."""

    start: Callable[[Run], Search]
    max_iter: int
    n_iter_no_change: int | None
    tol: float
    callback: Callable[[int, np.ndarray], Any] | None
    title: str | None

    def run(self, run: Run) -> Outcome:
        """Every look at the deadline also raises a pending Ctrl-C."""
        start, history = time.monotonic(), []
        with progress(self.title, self.max_iter, "generation") as advance:
            search = self.start(run)
            is_seeded = not run.deadline.check()
            record, record_generation, generation = search.progress(), 0, 0
            history.append(search.snapshot(start))
            while not run.deadline.check() and generation < self.max_iter:
                generation += 1
                search.step(generation)
                run.deadline.check()
                history.append(search.snapshot(start))
                advance()
                if self.callback and self.callback(
                    generation, search.objectives.copy()
                ):
                    break
                if (reached := search.progress()) > record + self.tol:
                    record, record_generation = reached, generation
                if generation - record_generation == self.n_iter_no_change:
                    break
            population = search.finish()
            run.deadline.check()
        return Outcome(population, history, generation, is_seeded)
